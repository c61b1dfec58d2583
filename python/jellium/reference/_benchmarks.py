"""The published Monte Carlo energies of one gas, interpolated between the published points."""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from .. import reference
from .._core import Gas
from .._results import State

#: Either describes a gas.
AnyGas = Gas | State
#: The fit to Monte Carlo in each dimension: its name, its function and its year.
FITS = {
    3: ("Perdew-Wang", reference.perdew_wang, 1992),
    2: ("Attaccalite", reference.attaccalite, 2002),
}


class Benchmark(NamedTuple):
    """An energy to compare. Only one of our own has a time, and only a published one a note."""

    label: str
    energy: float
    #: None if the energy is interpolated, or the source gives none.
    error: float | None
    note: str = ""
    milliseconds: float | None = None


def polarisation(gas: AnyGas) -> float | None:
    """That of Coulomb electrons, which are what the fit and the recent results describe."""
    if gas.interaction != "coulomb" or gas.nu not in (1, 2):
        return None
    return 1.0 if gas.nu == 1 else abs(gas.zeta)


def _between(points: dict[float, float], at: float) -> float | None:
    """None outside their range."""
    x = sorted(points)
    if at in points or not (x and x[0] < at < x[-1]):
        return points.get(at)
    from scipy.interpolate import PchipInterpolator

    return float(PchipInterpolator(x, [points[value] for value in x])(at))


def _benchmark(
    label: str, note: str, rows: list[dict[str, Any]], gas: AnyGas
) -> Iterator[Benchmark]:
    """What is interpolated is the ratio to a smooth curve, first in zeta and then in ln rs."""
    rs, zeta = gas.rs, polarisation(gas) or 0.0
    for row in rows:
        if row["rs"] == rs and abs(row["zeta"] - zeta) < 1e-6:
            error = None if math.isnan(row["error"]) else row["error"]
            yield Benchmark(label, row["correlation_energy"], error, note)
            return

    def smooth(radius: float, z: float) -> float:
        bosons = rows[0].get("nu") == math.inf
        return float(-(radius**-0.85) if bosons else FITS[gas.dimension][1](radius, zeta=z))

    ratios = {}
    for radius in {row["rs"] for row in rows}:
        here = [row for row in rows if row["rs"] == radius]
        known = {r["zeta"] ** 2: r["correlation_energy"] / smooth(radius, r["zeta"]) for r in here}
        if (ratio := _between(known, zeta**2)) is not None:
            ratios[float(np.log(radius))] = ratio
    if (ratio := _between(ratios, float(np.log(rs)))) is not None:
        yield Benchmark(f"{label} (interpolated)", ratio * smooth(rs, zeta), None, note)


def _classic(gas: AnyGas, kind: str) -> list[dict[str, Any]]:
    nu = 1 if polarisation(gas) == 1 else gas.nu
    if gas.dimension == 2 or gas.interaction != "coulomb" or 0 < abs(gas.zeta) < 1:
        return []
    rows = (row for row in reference.monte_carlo().rows if (row["kind"], row["nu"]) == (kind, nu))
    return [row | {"zeta": 1.0 if nu == 1 else 0.0} for row in rows]


def _recent(dimension: int) -> list[dict[str, Any]]:
    """Without the rows that `reference` advises against."""
    rows: list[dict[str, Any]] = reference.recent_monte_carlo(dimension).rows
    return [row for row in rows if not (row["source"] == "spink2013" and row["rs"] <= 1)]


def published(gas: AnyGas) -> list[list[dict[str, Any]]]:
    """The rows for this gas at any density: Ceperley and Alder's, variational, and recent ones."""
    zeta = polarisation(gas)
    rows = [
        row for row in _recent(gas.dimension) if zeta is not None and abs(row["zeta"] - zeta) < 2e-3
    ]
    return [_classic(gas, "DMC"), _classic(gas, "Slater-Jastrow VMC"), rows]


def ceperley_alder(gas: AnyGas) -> list[Benchmark]:
    """One, or none if they did not study this gas."""
    note = f"Monte Carlo: {reference._CITATIONS['ca1980']}."
    return list(_benchmark("Monte Carlo", note, _classic(gas, "DMC"), gas))


def fit(gas: AnyGas) -> list[Benchmark]:
    """One, or none if it does not cover this gas."""
    (name, function, year), zeta = FITS[gas.dimension], polarisation(gas)
    if zeta is None:
        return []
    note = f"{name}: their fit of {year} to Monte Carlo."
    return [Benchmark(name, float(function(gas.rs, zeta=zeta)), None, note)]


def recent(gas: AnyGas) -> list[Benchmark]:
    """Those that cover this gas, the most trustworthy first."""
    table = _recent(gas.dimension) if polarisation(gas) is not None else []
    return [
        benchmark
        for source, note in reference._SOURCES[gas.dimension].items()
        for benchmark in _benchmark(
            source, f"{source}: {note}", [row for row in table if row["source"] == source], gas
        )
    ]
