"""A convergence study: one method on ever finer grids or rules."""

from collections.abc import Sequence
from typing import Any

from .._base import Units, integer
from .._core import Extrapolation, hold_large_blocks, study_grids, study_meshes
from .._input import Options, Unpack
from .._results import Column, State, Table, Value, gas_of, inputs, resolution, title
from .._solver import find


class Convergence(Table):
    """The table of a convergence study."""

    __module__ = "jellium"

    @property
    def extrapolated(self) -> float:
        """The correlation energy in the limit of every refinement."""
        return float(self._summary["extrapolated"])

    @property
    def error(self) -> float:
        """The estimated error of that."""
        return float(self._summary["error"])


def _series(name: str, states: Sequence[State]) -> tuple[Extrapolation, list[list[Value]]]:
    """The limit and the rows. A mesh's errors follow no power, and its degree is not doubled."""
    energies = [state.correlation_energy for state in states]
    end = Extrapolation(energies, "degree" not in states[0].diagnostics)
    orders = [None] * len(states) if name == "degree" else end.orders
    rows: list[list[Value]] = []
    for state, *found in zip(states, energies, end.changes, orders, strict=True):
        used = state.diagnostics
        points, dr = (used["points"], used["dr"]) if "dr" in used else (None, None)
        reach = used.get("range", points and points * dr)
        rows.append([name, points, dr, reach, used.get("degree"), used.get("order"), *found])
    return end, rows


def converge(
    rs: float,
    method: str = "optimal",
    *,
    min_points: int | None = None,
    max_points: int | None = None,
    units: str = "Ry",
    **options: Unpack[Options],
) -> Convergence:
    """Refine the radial resolution, the range and the quadrature order of a method, one at a time.

    On elements, the degree is raised and the range doubled. On a uniform grid, the step is halved
    at a fixed range, and the range doubled at the papers' step, both from `min_points` to
    `max_points`. A large mu or nu starts from a finer step. The extrapolated energy
    adds up what each refinement leaves.

    Args:
        rs: The Wigner-Seitz radius, in bohr.
        method: As for `solve`.
        min_points: The smallest grid: a power of two, up to a quarter of `max_points`. By default
            it is 512, or more if the gas needs that.
        max_points: The largest grid: a power of two, from 2048 to 2^22. By default it is 65536,
            or more if the gas needs that. Giving either chooses a uniform grid, if there is one.
        units: "Ry", "Ha", "eV" or "meV".
        options: As for `solve`, other than points, dr and order.

    Example:
        >>> import jellium
        >>> round(jellium.converge(4, max_points=4096).extrapolated, 7)
        -0.0616965
    """
    entry, unit = find(method), Units.of(units)
    entry.require_smooth("a convergence study")
    if entry.calibrated:
        raise ValueError("a calibration's error is statistical. Study beyond-jastrow instead")
    least = None if min_points is None else integer("min_points", min_points)
    most = None if max_points is None else integer("max_points", max_points)
    for name in ("points", "dr", "order"):
        if options.get(name) is not None:
            raise ValueError(f"converge varies {name} itself, so it cannot be given")
    default = entry.solve(rs, options)
    used = resolution(default.diagnostics)
    common: dict[str, Any] = {"order": used["order"]} if entry.orders else {}

    radial = study_grids(gas_of(default), least, most)
    if "dr" not in used and not ((least or most) and radial and entry.takes("dr")):
        radial = study_meshes(used["_mesh"]) if "_mesh" in used else {}

    # Every series passes through the third range, and its limit corrects the energy there.
    # Within a series the finest solve comes first, so that the others can use its memory.
    shared = {"rtol": 1e-8, **options, **common, **(radial["range"][2] if radial else {})}
    orders = {"order": [{"order": order} for order in entry.orders]} if entry.orders else {}
    hold_large_blocks(True)
    try:
        solved = {
            name: [entry.solve_quietly(rs, shared | s).in_units(*unit) for s in series[::-1]][::-1]
            for name, series in (radial | orders).items()
        }
    finally:
        hold_large_blocks(False)
    ends, blocks = zip(*(_series(*item) for item in solved.items()), strict=True)
    at_shared = solved["range"][2].correlation_energy if radial else ends[0].limit
    extrapolated = at_shared + sum(end.limit - at_shared for end in ends)
    error = sum(end.uncertainty for end in ends)

    columns = [
        Column("refining"),
        Column("points", "", "d"),
        Column("dr", "1/kF", ".5g", dispensable=True),
        Column("range", "1/kF", ".5g"),
        Column("degree", "", "d"),
        Column("order", "", "d"),
        Column("correlation_energy", unit.energy, ".12f"),
        Column("difference", unit.energy, ".2e"),
        Column("observed_order", "", ".2f"),
    ]
    rows = [row for block in blocks for row in block]
    shown = [i for i in range(len(columns)) if i > 5 or any(row[i] is not None for row in rows)]
    return Convergence(
        f"Convergence of {title(default)}",
        [columns[i] for i in shown],
        [[row[i] for i in shown] for row in rows],
        [
            f"Extrapolated: {extrapolated:.12f} +- {error:.1e} {unit.energy}",
            "No order is shown where the differences are at the level of rounding.",
        ],
        inputs(default),
        extrapolated=extrapolated,
        error=error,
        options=default.options | {"min_points": min_points, "max_points": max_points},
    )
