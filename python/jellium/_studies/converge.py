"""A convergence study: one method on ever finer grids or rules."""

import itertools
import math
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from .._base.checks import power_of_two
from .._base.gas import gas_of
from .._base.units import Units
from .._core import first_study_grid
from .._results.display import title
from .._results.result import resolution
from .._results.table import Column, Table, Value
from .._solve import find
from .._solver.request import MOST_POINTS

#: The least, and the default, for the largest grid of a study.
LEAST_MOST_POINTS, DEFAULT_MOST_POINTS = 2048, 65536
#: Relative differences below this are the iterations' noise, and show no order.
NOISE = 2e-11


class _Series(NamedTuple):
    rows: list[list[Value]]
    limit: float
    uncertainty: float
    energies: list[float]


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


def _series(name: str, settings: Sequence[dict[str, Any]], energy: Callable[..., float]) -> _Series:
    """Each setting doubles the resolution. The limit is Richardson's, at the last order seen."""
    energies = [energy(**setting) for setting in settings]
    noise = NOISE * abs(energies[-1])
    changes = [b - a for a, b in itertools.pairwise(energies)]
    orders: list[float | None] = [
        math.log2(abs(a / b)) if min(abs(a), abs(b)) > noise else None
        for a, b in itertools.pairwise(changes)
    ]
    limit, uncertainty = energies[-1], max(abs(changes[-1]), noise)
    if orders[-1] is not None and orders[-1] > 0.5 and changes[-1] * changes[-2] > 0:
        correction = changes[-1] / (2 ** orders[-1] - 1)
        limit, uncertainty = limit + correction, max(abs(correction), noise)
    rows: list[list[Value]] = []
    for setting, *found in zip(
        settings, energies, [None, *changes], [None, None, *orders], strict=True
    ):
        points, dr = setting.get("points"), setting.get("dr")
        rows.append([name, points, dr, points and points * dr, setting.get("order"), *found])
    return _Series(rows, limit, uncertainty, energies)


def converge(
    rs: float,
    method: str = "optimal",
    *,
    max_points: int | None = None,
    units: str = "Ry",
    **options: Any,
) -> Convergence:
    """Refine the step, the range and the quadrature order of a method, one at a time.

    The step is halved at a fixed range, and the range doubled at the papers' step, both from 512
    points to `max_points`. Their errors add, which gives the extrapolated energy. A large mu or nu
    starts from a finer step and more points.

    Args:
        rs: The Wigner-Seitz radius, in bohr.
        method: As for `solve`.
        max_points: The largest grid: a power of two, from 2048 to 2^22. By default it is 65536,
            or more if the gas needs that.
        units: "Ry", "Ha" or "eV".
        options: As for `solve`, other than points, dr and order.
    """
    entry, unit = find(method), Units.of(units)
    most = DEFAULT_MOST_POINTS if max_points is None else max_points
    most = power_of_two("max_points", most, LEAST_MOST_POINTS, MOST_POINTS)
    for name in ("points", "dr", "order"):
        if options.get(name) is not None:
            raise ValueError(f"converge varies {name} itself, so it cannot be given")
    default = entry.solve(rs, options)
    used = resolution(default.diagnostics)
    common: dict[str, Any] = {"order": used["order"]} if entry.orders else {}

    def energy(**setting: Any) -> float:
        state = entry.solve_quietly(rs, {"rtol": 1e-8} | options | setting)
        return state.correlation_energy * unit.per_rydberg

    # Each series passes through one shared setting, from which its limit is a correction.
    studies: list[tuple[_Series, float]] = []
    if "dr" in used:
        fewest, step = first_study_grid(gas_of(default))
        if 4 * fewest > most and max_points:
            raise ValueError(
                f"max_points must be at least {4 * fewest} to resolve this gas, not {most}"
            )
        doublings = max((most // fewest).bit_length(), 3)
        sizes = [fewest << n for n in range(doublings)]
        steps = [common | {"points": n, "dr": 4 * fewest * step / n} for n in sizes]
        ranges = [common | {"points": n, "dr": step} for n in sizes]
        for name, settings in (("step", steps), ("range", ranges)):
            series = _series(name, settings, energy)
            studies.append((series, series.energies[2]))
        common = steps[2]
    if entry.orders:
        series = _series("order", [common | {"order": order} for order in entry.orders], energy)
        studies.append((series, studies[0][1] if studies else series.limit))

    extrapolated = studies[0][1] + sum(series.limit - shared for series, shared in studies)
    error = sum(series.uncertainty for series, _ in studies)
    columns = [Column("refining"), Column("points", "", "d"), Column("dr", "1/kF", ".5g")]
    columns += [Column("range", "1/kF", ".5g"), Column("order", "", "d")]
    columns += [
        Column("correlation_energy", unit.energy, ".12f"),
        Column("difference", unit.energy, ".2e"),
    ]
    columns += [Column("observed_order", "", ".2f")]
    rows = [row for series, _ in studies for row in series.rows]
    shown = [i for i in range(len(columns)) if i > 4 or any(row[i] is not None for row in rows)]
    return Convergence(
        f"Convergence of {title(default)}",
        [columns[i] for i in shown],
        [[row[i] for i in shown] for row in rows],
        [
            f"Extrapolated: {extrapolated:.12f} +- {error:.1e} {unit.energy}",
            "No order is shown where the differences are at the level of rounding.",
        ],
        extrapolated=extrapolated,
        error=error,
    )
