"""Results for other codes: Jastrow factors for QMC, and a functional and its hole for DFT.

Our wave function is Psi = D exp(-(1/2) sum_{i<j} u(r_ij)). QMCPACK's U is half of that u, and
CASINO's u is minus half of it.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from . import _core
from ._base import ArrayLike, PathLike, choice, distances, flag, warn, write_atomically
from ._exports import casino as _casino, qmcpack as _qmcpack
from ._exports.lda import LocalDensityFunctional
from ._exports.periodic import fitted
from ._input import (
    Electrons,
    Options,
    Shape,
    Unpack,
    checked_gas,
    counts_of,
    options_of,
    shape_of,
    twist_of,
)
from ._results import State, gas_of
from ._solver import DEFAULT_METHOD, MethodName, find, method_for

__all__ = ["FiniteSize", "averaged_g", "casino", "finite_size", "lda", "qmcpack"]


def _deliver(text: str, path: PathLike | None) -> str | None:
    if path is None:
        return text
    write_atomically(path, lambda file: file.write(text.encode()))
    return None


def qmcpack(
    state: State,
    electrons: int | tuple[int, int],
    path: PathLike | None = None,
    *,
    cell: Shape = "cubic",
    long_range: bool = True,
) -> str | None:
    """Write QMCPACK's Jastrow factor for a periodic cell, or return it if there is no `path`.

    Its `jastrow` elements go into the `wavefunction` of an input whose species are u and d. They
    have Kato's cusps. docs/export.md compares them with an optimised factor.

    Args:
        state: Any that has a u, of which "kallio-piilo-spin" has the best. QMCPACK's U is u / 2.
        electrons: How many the cell holds, or (up, down). The state's rs then sets its size.
        path: The file to write.
        cell: "cubic", "fcc" or "bcc", or three lattice vectors, which fix only its shape.
        long_range: Whether to add a term in k to the B-splines. It lowers the variance, but
            QMCPACK's code for it biases every result but the total energy: see docs/export.md.
            Without it, the splines are fitted to stand alone.

    Example:
        >>> import jellium
        >>> jellium.export.qmcpack(jellium.solve(5), electrons=14, path="jastrow.xml")
    """
    return _deliver(_qmcpack.text(fitted("qmcpack", state, electrons, cell, long_range)), path)


def casino(
    state: State,
    electrons: int | tuple[int, int],
    path: PathLike | None = None,
    *,
    cell: Shape = "cubic",
    long_range: bool = False,
) -> str | None:
    """As `qmcpack`, for CASINO's correlation.data, whose u is minus half of ours.

    It has the U term, and with `long_range` the P term too. The normalisation of the P term has not
    been checked in CASINO.

    Example:
        >>> import jellium
        >>> jellium.export.casino(jellium.solve(5), electrons=14, path="correlation.data")
    """
    return _deliver(_casino.text(fitted("casino", state, electrons, cell, long_range)), path)


class FiniteSize(NamedTuple):
    """What to add to a periodic cell's energy per particle, in the state's unit of energy.

    Attributes:
        shell: The infinite ideal gas's kinetic energy less the cell's.
        long_waves: The zero-point energy of the long waves that the cell lacks.
        total: Their sum.
    """

    shell: float
    long_waves: float
    total: float


def finite_size(
    state: State,
    electrons: Electrons,
    *,
    cell: Shape = "cubic",
    twist: ArrayLike | None = None,
) -> FiniteSize:
    """The correction for the size of a cell that `dmc` uses, for the energies of other codes.

    The energies must have Ewald's interaction, with the Madelung term.

    Args:
        state: Any state. Only its gas and its unit of energy count.
        electrons: How many the cell holds: a total, or a count for each species.
        cell: "cubic", "fcc", "bcc" or three vectors. In two dimensions it is "cubic" for a square,
            "hexagonal" or two vectors. They fix only its shape.
        twist: In units of the reciprocal vectors, where 0 is the Gamma point. By default it is the
            average over all twists, at fixed numbers of particles.

    Example:
        >>> import jellium
        >>> round(jellium.export.finite_size(jellium.solve(5), electrons=54).total, 4)
        0.0024
    """
    layout = counts_of(electrons), shape_of(cell), twist_of(twist)
    *found, warning = _core.finite_size(gas_of(state), *layout)
    warn(warning)
    shell, long_waves = (part * state._units.per_rydberg for part in found)
    return FiniteSize(shell, long_waves, shell + long_waves)


def lda(
    method: MethodName = "beyond-jastrow",
    *,
    interaction: str = "coulomb",
    mu: float | None = None,
    complement: bool = False,
    progress: bool | None = None,
) -> Callable[..., Any]:
    """The local-density functional of a theory, for PySCF's `define_xc_(functional, "LDA")`.

    It is a gas's exchange energy plus the theory's correlation energy, with first and second
    derivatives, and with spin if the theory takes `zeta`.

    Args:
        method: As for `solve`. A calibration gives its own interaction, and the functional warns of
            densities outside the calibrated range.
        interaction: "coulomb", "erf", "erfc" or "yukawa".
        mu: The wavenumber of the screening, in 1/bohr.
        complement: Give the Coulomb gas's energy less the screened gas's. With "erf", this is the
            functional that goes with long-range Hartree-Fock exchange.
        progress: Whether to show a progress bar. By default it shows on a terminal.

    Example:
        >>> import jellium
        >>> energy, *derivatives = jellium.export.lda("kallio-piilo")("LDA", [0.01])
        >>> energy.round(4)  # in Ha
        array([-0.1958])
    """
    entry = find(method, lambda method: method.only_nu in (None, 2) and method.phase == "fluid")
    entry.require_smooth("a functional")
    if entry.own_gas:
        own = entry.known_options(
            {"interaction": None if interaction == "coulomb" else interaction, "mu": mu}
        )
        if complement or (own["dimension"], own["nu"]) != (3, 2):
            raise ValueError(
                "a calibrated functional needs three dimensions and nu = 2, and has no complement"
            )
        interaction, mu = own["interaction"], own["mu"]
    named = [name for name, kind in _core.INTERACTIONS.items() if kind.dimension in (0, 3)]
    gas = checked_gas(1.0, interaction=choice("interaction", interaction, named), mu=mu)
    if gas.options:
        entry.known_options({"interaction": interaction})
    if flag("complement", complement) and not gas.options:
        raise ValueError(
            f"complement needs an interaction to take off: {', '.join(named[1:])}, with mu"
        )
    return LocalDensityFunctional(entry, gas, complement, progress, {})


def averaged_g(
    rs: float, r: ArrayLike, method: str = DEFAULT_METHOD, **options: Unpack[Options]
) -> Any:
    """g(r) averaged over the coupling e^2 from zero, with r in 1/k_F.

    The exchange-correlation hole is the density times (this g - 1), and its potential energy is the
    exchange energy plus the correlation energy. The other arguments are those of `solve`.

    Example:
        >>> import jellium
        >>> jellium.export.averaged_g(4, [0, 2, 4]).round(3)
        array([0.194, 0.716, 1.002])
    """
    entry = find(method_for(method, options), lambda method: method.consistent)
    at = distances("r", r)
    full, given = entry.solve(rs, options), dict(entry.known_options(options))
    total, rule = np.zeros_like(at), _core.gauss_panels(12, np.array([0.0, 1.0]), clustering=2)
    for coupling, weight in zip(*rule, strict=True):
        gas = gas_of(full).at_coupling(coupling)
        weaker = {name: value for name, value in options_of(gas).items() if name in given}
        rtol = min(full.options["rtol"] / coupling, 1e-3)  # a weak coupling counts for less
        total += weight * entry.function(gas.rs, **given | weaker | {"rtol": rtol}).g(at)
    return float(total) if total.ndim == 0 else total
