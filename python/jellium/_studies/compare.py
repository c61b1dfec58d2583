"""Every method that applies to a gas, beside the published benchmarks."""

import time
from collections.abc import Iterable
from typing import Any

from .. import reference
from .._base.checks import densities, positive
from .._base.errors import ConvergenceError
from .._base.units import Units
from .._core import Gas
from .._input.form_factor import sampled
from .._input.gas import Interaction, checked_gas
from .._results.display import GAS_OPTIONS, phrase
from .._results.table import Column, Table, Value
from .._solve import METHODS
from . import monte_carlo

_ORDER = (
    "kallio-piilo",
    "kallio-piilo-spin",
    "jastrow",
    "jastrow-spin",
    "wu-feenberg",
    "gaskell",
    "stls",
    "hubbard",
    "rpa",
    "bwf",
    "boson",
    "beyond-jastrow",
)


def _entries(gas: Gas, interaction: dict[str, Any]) -> Iterable[tuple[str, str, dict[str, Any]]]:
    """The label, name and options of each method that covers the gas."""
    seas: dict[str, Any] = {"nu": gas.nu} if gas.nu != 2 else {"zeta": gas.zeta} if gas.zeta else {}
    candidates = [(name, name, seas | interaction) for name in ("optimal", *_ORDER)]
    candidates.insert(1, ("optimal (ca)", "optimal", seas | interaction | {"functional": "ca"}))
    for label, name, given in candidates:
        method, given = METHODS[name], interaction if name == "boson" else given
        covers = given.keys() <= method.defaults.keys() and not (name == "boson" and gas.fermions)
        covers &= name != "kallio-piilo-spin" or gas.nu == 2
        on_uniform_grid = "dimension" not in method.defaults
        lowest, highest = method.tested_range(gas.dimension)
        if covers and lowest <= gas.rs <= highest and not (on_uniform_grid and gas.form_factor):
            yield label, name, given


def _rows(
    gas: Gas, interaction: dict[str, Any], factor: float, notes: list[str]
) -> list[list[Value]]:
    found: list[tuple[str, float, float | None, float | None]] = []
    for label, name, options in _entries(gas, interaction):
        try:
            METHODS[name].solve_quietly(gas.rs, options)  # so that the time leaves out any tables
            start = time.perf_counter()
            state = METHODS[name].solve_quietly(gas.rs, options)
        except ConvergenceError as error:
            notes.append(f"{label} failed at rs = {gas.rs:g}: {error}")
            continue
        found.append(
            (label, state.correlation_energy, state.error, 1e3 * (time.perf_counter() - start))
        )
        notes += [f"{label} at rs = {gas.rs:g}: {warning}" for warning in state.warnings]
    if not found:
        raise ValueError(f"no method covers rs = {gas.rs:g} at nu = {gas.nu:g}")

    classic, recent = monte_carlo.ceperley_alder(gas), monte_carlo.recent(gas)
    fit = monte_carlo.fit(gas)
    found += [(b.label, b.energy, b.error, None) for b in classic + fit + recent]
    notes += [b.note for b in classic + fit + recent]
    if recent:
        notes.append(reference._CAVEATS[gas.dimension])

    def against(energy: float, benchmarks: list[monte_carlo.Benchmark]) -> Value:
        return 100 * (1 - energy / benchmarks[0].energy) if benchmarks else None

    return [
        [
            *(label, energy * factor, error and error * factor),
            *(
                against(energy, classic or recent),
                against(energy, fit),
                took,
                against(energy, recent),
            ),
        ]
        for label, energy, error, took in found
    ]


def compare(
    rs: float | Iterable[float],
    *,
    nu: float = 2,
    zeta: float | None = None,
    interaction: Interaction = "coulomb",
    mu: float | None = None,
    dimension: int = 3,
    screening_length: float | None = None,
    units: str = "Ry",
) -> Table:
    """The correlation energy from every method that covers a gas, with its time.

    Deviations are in percent, and a positive one means that the method's energy is higher.
    `vs_recent` is from the first recent Monte Carlo source listed, and `vs_monte_carlo` from
    Ceperley and Alder's, or from that recent one where they have none. In two dimensions,
    `vs_attaccalite` takes the place of `vs_perdew_wang`.

    Args:
        rs: A Wigner-Seitz radius in bohr, or several. Several add a first column `rs`.
        nu, zeta, interaction, mu, dimension, screening_length: The gas, as for `kallio_piilo`.
        units: "Ry", "Ha" or "eV".
    """
    several = isinstance(rs, Iterable) and not isinstance(rs, str) and getattr(rs, "ndim", 1) > 0
    radii = [positive("rs", radius) for radius in (densities(rs).tolist() if several else [rs])]
    own: Any = sampled(interaction, min(radii), max(radii))
    gases = [checked_gas(r, nu, zeta, own, mu, dimension, screening_length) for r in radii]
    unit, first_gas = Units.of(units), gases[0]
    given = {
        "dimension": dimension,
        "interaction": first_gas.interaction,
        "mu": first_gas.mu,
        "screening_length": first_gas.screening_length,
    }
    screening = {
        n: v for n, v in given.items() if v not in (None, "coulomb") and (n, v) != ("dimension", 3)
    }
    options = screening | {"interaction": own} if first_gas.form_factor else screening
    notes: list[str] = []
    rows = [[gas.rs, *row] for gas in gases for row in _rows(gas, options, unit.per_rydberg, notes)]
    columns = [Column("rs", "bohr", "g"), Column("method")]
    columns += [
        Column("correlation_energy", unit.energy, ".7f"),
        Column("error", unit.energy, ".0e"),
    ]
    columns += [
        Column("vs_monte_carlo", "%", "+.1f"),
        Column("vs_perdew_wang" if dimension == 3 else "vs_attaccalite", "%", "+.1f"),
    ]
    columns += [Column("time", "ms", ".1f"), Column("vs_recent", "%", "+.1f")]

    inputs = {"rs": radii if several else radii[0], "nu": gases[0].nu}
    inputs |= {"zeta": gases[0].zeta} if zeta is not None else {}
    first = 0 if several else 1
    shown = [
        phrase(name, value) for name, value in (inputs | screening).items() if value is not radii
    ]
    return Table(
        f"Correlation energy at {', '.join(shown)}",
        columns[first:],
        [row[first:] for row in rows],
        dict.fromkeys(notes),
        {name: getattr(first_gas, name) for name in ("rs", *GAS_OPTIONS)},
        **inputs | screening,
    )
