"""The HNC for classical fluids, on the kernel that the quantum theories use."""

import contextlib
import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import numpy.typing as npt

from . import _core
from ._base.checks import Array, distances, positive, within
from ._base.errors import ConvergenceError, warn
from ._input.functions import checked
from ._numerics import grids
from ._numerics.accuracy import RTOL, check_rtol, total_change
from ._numerics.grids import Shape
from ._results.curve import Curve, Samples

__all__ = ["Fluid", "hnc", "one_component_plasma"]


class _Solution(NamedTuple):
    energy: float  # the sum of the terms' sizes, since any one of them may be zero
    terms: dict[str, float]
    grid: _core.Grid
    raw: _core.ClassicalSolution


@dataclass(frozen=True)
class Fluid:
    """A classical fluid in the HNC approximation. Lengths are those of the potential.

    Attributes:
        density: The number density.
        excess_energy: beta U / N.
        pressure: beta p, by the virial route.
        chemical_potential: The excess beta mu.
        error: The estimated numerical error of beta U / N, beta p / density and beta mu. It is
            NaN on a fixed grid.
        diagnostics: The grid and the iterations on it.
    """

    density: float
    excess_energy: float
    pressure: float
    chemical_potential: float
    error: float
    diagnostics: dict[str, float]
    _g: Curve = field(repr=False, compare=False)
    _S: Curve = field(repr=False, compare=False)

    def g(self, r: npt.ArrayLike) -> Any:
        """The pair distribution function."""
        return np.maximum(self._g(distances("r", r)), 0)[()]

    def S(self, k: npt.ArrayLike) -> Any:
        """The static structure factor."""
        return np.maximum(self._S(distances("k", k)), 0)[()]


def _curve(variable: str, x: Array, f: Array, breaks: Array) -> Curve:
    """From the lower half of the samples, which the end of the grid leaves alone."""
    half = x.size // 2
    return Curve(variable, partial(Samples.from_origin, x[:half], f[:half], (1.0,), breaks=breaks))


def hnc(
    potential: Callable[[Any], Any],
    density: float,
    *,
    rtol: float = RTOL,
    points: int | None = None,
    dr: float | None = None,
) -> Fluid:
    """Solve the HNC for a fluid with any pair potential.

    Args:
        potential: beta v(r), for r > 0. It may have jumps and kinks, and be inf inside a hard
            core. A 1/r tail gets a neutralising background. Any other must fall faster than
            1/r^3, or oscillate within that.
        density: The number density.
        rtol: The relative accuracy.
        points: With `dr`, a grid to use instead of one that meets `rtol`.
        dr: The step of that grid.
    """
    if not callable(potential):
        raise TypeError(f"potential must be a function of r, not {potential!r:.60}")
    density, rtol = positive("density", density), check_rtol(rtol)
    fixed = grids.fixed_shape(points, dr)
    function = checked(potential, "potential", "r", hard=True)
    surveyed = _core.PairPotential(function, density)
    length, extent, rough = surveyed.length, surveyed.extent, surveyed.roughness
    unit = min(density * surveyed.size**3, 1.0)  # a dilute fluid's terms are all of this order
    last: _Solution | None = None

    def solve(shape: Shape, tolerance: float = 1e-11) -> _Solution:
        nonlocal last
        grid = grids.grid(shape)
        run = partial(_core.solve_classical, grid, surveyed, function)
        raw = grids.from_restart(run, last.raw.restart if last else None, tolerance)
        terms = {name: getattr(raw, name) / unit for name in ("energy", "virial", "chemical")}
        last = _Solution(sum(map(abs, terms.values())), terms, grid, raw)
        return last

    if fixed:
        thinnest = np.diff(rough.breaks[rough.jumps > 0], prepend=0).min(initial=math.inf)
        if fixed.dr > thinnest / 2:
            warn(f"dr = {fixed.dr:g} is too coarse for jumps that lie {thinnest:.2g} apart")
        coarse = Shape(grids.FEWEST_POINTS, length / 8).covering(rough.step, extent)
        if 4 * coarse.points <= fixed.points:
            with contextlib.suppress(ConvergenceError):
                solve(coarse, 1e-4)
        best, error = solve(fixed), math.nan
    else:
        # With the first jump on the edge of a cell, its error falls evenly.
        step = float(rough.breaks[rough.jumps > 0].min(initial=2 * length))
        first = Shape(512, step / 32).covering(
            min(rough.step, length / 16), max(extent, rough.extent(length))
        )
        if first.points > 1 << 18:
            raise ConvergenceError(
                "the potential's scales span too much for one grid: fix points and dr"
            )
        best, error, _ = grids.refine_shape(solve, first, grids.ROUGH, rtol, total_change)
    grid, raw = best.grid, best.raw
    diagnostics = {"points": grid.points, "dr": grid.dr, "iterations": raw.iterations}
    g, S = _curve("r", grid.r, raw.g, rough.breaks), _curve("k", grid.k, raw.S, np.empty(0))
    pressure = density * (1 + raw.virial)
    return Fluid(density, raw.energy, pressure, raw.chemical, error * unit, diagnostics, g, S)


def one_component_plasma(
    gamma: float, *, rtol: float = RTOL, points: int | None = None, dr: float | None = None
) -> Fluid:
    """The classical plasma, beta v = gamma / r, with lengths in ion-sphere radii.

    It is tested for 0.01 <= gamma <= 200. The other arguments are those of `hnc`.
    """
    gamma = within("gamma", gamma, 1e-3, 1e3)
    return hnc(lambda r: gamma / r, 3 / (4 * math.pi), rtol=rtol, points=points, dr=dr)
