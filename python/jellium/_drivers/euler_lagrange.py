"""The driver of the theories whose Jastrow function is free."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import NamedTuple

from .. import _core
from .._base.errors import ConvergenceError
from .._base.gas import Gas
from .._numerics import grids
from .._numerics.accuracy import LOOSEST_RTOL, RTOL, E, change, check_rtol, total_change
from .._numerics.grids import Shape
from .._results.curve import Curve
from .._results.state import State
from . import optimal_curves
from .warm_start import REACH, WarmStart
from .work_count import WorkCount, energy_and_terms


def first_shape(gas: Gas, rtol: float) -> Shape:
    """As `grids.first_shape`. The kernel corrects for the range, so that can be much shorter."""
    range_error = 5e-7 + 1e-8 * (gas.scale**6 * gas.rs) ** -2 if gas.fermions else 2e-7
    shape = grids.shape_for(gas, rtol, range_error)
    if not (mu := gas.screening):
        return shape
    return shape.covering(0.2 / mu, min(3 * math.pi / mu, 3000))


class Solution(NamedTuple):
    energy: float
    terms: dict[str, float]
    tables: _core.GasTables
    raw: _core.Optimum


@dataclass(slots=True)
class Problem:
    """Each optimisation starts from the one before it, whatever its grid."""

    gas: Gas
    functional: _core.Functional
    warm: WarmStart
    shift: _core.Shift = _core.Shift.none
    #: Of the descent. The energy's error is its square, and that of S and the terms is like it.
    tolerance: float = RTOL / 2
    work: WorkCount = field(default_factory=WorkCount)
    last: Solution | None = None

    def _from_neighbours(self, shape: Shape, tables: _core.GasTables) -> _core.Optimum | None:
        """In a scan. A whole run of densities takes one call, so that threads seldom meet."""
        gas, warm = self.gas, self.warm
        if (shape, gas.rs) not in warm.ahead and shape in warm.histories:
            run, reach = ([gas.rs], REACH / 3) if self.last else (warm.run_from(gas.rs), REACH)
            gases, history = [gas.at(rs).kernel for rs in run], warm.histories[shape]
            found = _core.follow(
                tables, self.functional, gases, self.shift, history, reach, self.tolerance
            )
            warm.ahead.update(((shape, rs), raw) for rs, raw in zip(run, found, strict=False))
        return warm.ahead.pop((shape, gas.rs), None)

    def _afresh(self, shape: Shape, tables: _core.GasTables) -> _core.Optimum:
        solve = partial(_core.optimise, tables, self.functional, self.gas.kernel, self.shift)
        raw = grids.from_restart(
            solve, self.last.raw.restart if self.last else None, self.tolerance
        )
        if self.warm.upcoming:
            self.warm.histories[shape].record(math.log(self.gas.e2), raw.restart)
        return raw

    def optimise(self, shape: Shape) -> Solution:
        gas, tables = self.gas, grids.gas_tables(shape, self.gas)
        raw = self._from_neighbours(shape, tables) or self._afresh(shape, tables)
        self.work.add(raw)
        energy, terms = energy_and_terms(gas, raw)
        if self.shift != _core.Shift.none:
            terms["sc_shift"] = raw.sc_shift * gas.rydbergs
        self.last = Solution(energy, terms, tables, raw)
        return self.last

    def converge(
        self,
        estimate: Callable[[Solution], E],
        rtol: float,
        fixed: Shape | None,
        strict: bool = False,
    ) -> tuple[E, float]:
        """`estimate` of the optimum, on the fixed grid or on one where its energy meets `rtol`.

        `strict` is for an estimate that feels large k: it starts from half the step, and the change
        of every term counts in full.
        """
        if fixed:
            coarse = first_shape(self.gas, RTOL).refined(1, 0)
            if fixed.points >= 4 * coarse.points and fixed not in self.warm.histories:
                self.optimise(coarse)
            return estimate(self.optimise(fixed)), math.nan
        axes = grids.UNEVEN if len(self.gas.ideal.kinks) > 1 else grids.SMOOTH
        if not grids.can_refine(first_shape(self.gas, LOOSEST_RTOL).refined(int(strict), 0), axes):
            raise ValueError(
                f"mu * rs = {(self.gas.mu or 0) * self.gas.rs:g} is too large: no grid of up to "
                f"{grids.MOST_AUTOMATIC_POINTS} points resolves 1/mu. At such a mu, erf is all "
                "but the Coulomb interaction, and erfc and yukawa leave the gas all but ideal"
            )
        # The optimum's energy is stationary, so its terms have much larger errors than it has.
        measure = (
            total_change if strict else partial(change, weight=1 / 16, noise=self.tolerance / 4)
        )
        first = first_shape(self.gas, rtol).refined(int(strict), 0)
        try:
            return self.warm.refine(
                lambda shape: estimate(self.optimise(shape)),
                self.gas.rs,
                first,
                axes,
                rtol,
                measure,
            )
        except ConvergenceError as error:
            advice = ". ".join([str(error), *self.gas.doubts(None)])
            raise ConvergenceError(advice, error.residual) from None


def solve(problem: Problem, rtol: object, points: object, dr: object) -> State:
    gas, tolerance = problem.gas, check_rtol(rtol)
    # At low density, rounding in the empty core of g limits the descent sooner.
    problem.tolerance = min(max(tolerance / 2, 1e-8 * max(1, gas.rs)), 1e-4)
    fixed = grids.fixed_gas_shape(gas, points, dr)
    best, error = problem.converge(lambda solution: solution, tolerance, fixed)
    resolution, diagnostics = problem.work.report(best.tables.grid, best.raw)
    return State(
        gas, best.energy, error, best.terms, resolution, diagnostics, partial(curves, gas, best)
    )


def curves(gas: Gas, solution: Solution) -> dict[str, Curve]:
    return optimal_curves.curves(gas, solution.tables.grid, solution.raw)
