"""The energy of a family of trial functions, minimised over its free parameters."""

import contextlib
import math
from functools import partial
from typing import NamedTuple

import numpy as np

from .._base import Array, Caveat, ConvergenceError, NoMinimum
from .._core import RTOL, Gas, Request, Variational
from .._results import State
from .family import Family, Range
from .landscape import Landscape
from .minimise import Minimizer, Minimum, StillFalling, is_unconfined, minimise, search_with

#: The energy may lie this share of rtol above its minimum. That is a hundredth of the least error.
_SHARE_OF_RTOL = 1e-3
_COARSE_TOLERANCE = _SHARE_OF_RTOL * RTOL
#: Two minima on the coarse grid are the same if their relative energies are this near. Up to the
#: second difference, a finer grid may reverse their order.
_SAME_VALLEY, _COARSE_GRID_ERROR = 1e-8, 1e-3
#: No smaller gain stands out from the energy's noise.
_TIGHTEST = 1e-13
#: Energies count against the correlation energy, or against this share of the exchange energy if
#: that is larger, as it is for a start far from the minimum.
_SHARE_OF_EXCHANGE = 0.02
#: If the minimum on a finer grid lies this much lower than the point at which that grid was chosen,
#: the grid is chosen again. That may happen so many times.
_MOVED, _MOST_GRIDS = 1e-4, 4
#: If it lies this much lower, u keeps sharpening, and only the coarser grid had stopped it.
_COLLAPSE = 0.2
#: A parameter that ends this many times further from zero than it began, and that nothing holds
#: there, has run away.
_RUN_AWAY = 10
#: These functionals fall without end as u grows at short range.
_UNBOUNDED = ("mrpa", "db")


class _Valley(NamedTuple):
    """A checked minimum, with the landscape of the grid on which it was found."""

    minimum: Minimum
    landscape: Landscape

    @property
    def energy(self) -> float:
        """In Ry."""
        return self.landscape.size * self.landscape(self.minimum.x)


class _Search:
    """Finds the minimum on a coarse grid, chooses the grid there, and follows the minimum to it."""

    def __init__(
        self, gas: Gas, family: Family, solver: Variational, minimizer: Minimizer | None
    ) -> None:
        self._family, self._solver, self._minimizer = family, solver, minimizer
        self._least_size = _SHARE_OF_EXCHANGE * abs(gas.exchange_energy)
        free = family.free.values()
        self._starts = list(np.column_stack([parameter.starts for parameter in free]))
        self._limits = [parameter.limits for parameter in free]

    def lowest_valley(self, rtol: float) -> _Valley:
        """The solver is left at its minimum, on the final grid."""
        refined, failures = [], []
        for valley in self._coarse_valleys():
            try:
                refined.append(self._refined(valley, rtol))
            except StillFalling as failure:
                failures.append(failure)
        if not refined:
            raise failures[-1]
        lowest = min(refined, key=lambda valley: valley.energy)
        if failures or lowest is not refined[-1]:
            lowest = self._refined(lowest, rtol)
        self._energy(lowest.minimum.x)
        return lowest

    def _energy(self, x: Array, floor: float = -math.inf) -> float:
        energy = self._solver.energy(self._family.trials(self._family.values_at(x)))
        if energy < floor:
            raise StillFalling(x)
        return energy

    def _landscape(self, start: Array, floor: float = -math.inf) -> Landscape:
        """On the solver's present grid. An energy below the `floor` ends the search."""
        return Landscape(partial(self._energy, floor=floor), start, self._limits, self._least_size)

    def _is_on_a_limit(self, x: Array) -> bool:
        """On one that is not a bound of the user's."""
        for value, parameter in zip(x.tolist(), self._family.free.values(), strict=True):
            if value in parameter.limits and value not in parameter.bounds:
                return True
        return False

    def _coarse_valley(self, start: Array) -> _Valley:
        """It may lie on a limit. Only a grid that suits that point can tell if the energy falls."""
        landscape = self._landscape(start)
        if self._minimizer is not None:
            start = search_with(self._minimizer, landscape, start)
        return _Valley(minimise(landscape, start, _COARSE_TOLERANCE), landscape)

    def _coarse_valleys(self) -> list[_Valley]:
        """The different ones that may prove to be the lowest on a finer grid."""
        if len(self._starts) == 1:
            return [self._only_coarse_valley()]
        found, failures = [], []
        for start in self._starts:
            try:
                found.append(self._coarse_valley(start))
            except (StillFalling, ConvergenceError) as failure:
                failures.append(failure)
        if not found:
            raise failures[0]
        kept: list[_Valley] = []
        for valley in sorted(found, key=lambda valley: valley.energy):
            excess = (valley.energy - kept[-1].energy) / valley.landscape.size if kept else None
            if excess is None or _SAME_VALLEY < excess < _COARSE_GRID_ERROR:
                kept.append(valley)
        return kept[::-1]  # the likeliest comes last, where the solver is then left

    def _only_coarse_valley(self) -> _Valley:
        """In a scan, the neighbouring densities suggest a better start."""
        guess, valley = self._solver.predict_parameters(), None
        if guess.size:
            with contextlib.suppress(StillFalling, ConvergenceError, ValueError):
                valley = self._coarse_valley(guess.clip(*np.transpose(self._limits)))
        valley = valley or self._coarse_valley(self._starts[0])
        self._solver.record_parameters(valley.minimum.x)
        return valley

    def _refined(self, valley: _Valley, rtol: float) -> _Valley:
        tolerance = min(max(_SHARE_OF_RTOL * rtol, _TIGHTEST), _COARSE_TOLERANCE)
        for _ in range(_MOST_GRIDS):
            chosen_at = valley.minimum.x
            self._solver.converge(self._family.trials(self._family.values_at(chosen_at)))
            landscape = self._landscape(
                chosen_at, valley.energy - _COLLAPSE * valley.landscape.size
            )
            minimum = minimise(landscape, chosen_at, tolerance, valley.minimum.scales)
            valley = _Valley(minimum, landscape)
            if self._is_on_a_limit(minimum.x):
                break
            if landscape(chosen_at) - landscape(minimum.x) < _MOVED:
                return valley
        raise StillFalling(valley.minimum.x)


def _caveats(family: Family, valley: _Valley) -> tuple[Caveat, ...]:
    """They say which parameters a bound holds, and which nothing holds."""
    caveats = []
    for index, (name, parameter) in enumerate(family.free.items()):
        value = float(valley.minimum.x[index])
        is_far = abs(value) > _RUN_AWAY * max(1, *map(abs, parameter.starts))
        may_be_loose = is_far or valley.minimum.is_flat
        if value in parameter.bounds:
            side = "lower" if value == parameter.bounds.lowest else "upper"
            text = (
                f"the minimum lies on the {side} bound of {name}, {value:g}. The energy may fall "
                "further beyond that bound"
            )
            caveats.append(Caveat("on_a_bound", text))
        elif may_be_loose and is_unconfined(valley.landscape, valley.minimum, index, RTOL):
            if is_far:
                raise StillFalling(valley.minimum.x)
            text = (
                f"the energy does not fix {name}, which can move far from {value:.3g} at no cost. "
                "Another starting value may find a lower energy"
            )
            caveats.append(Caveat("loose_parameter", text))
    return tuple(caveats)


def solve_family(
    gas: Gas,
    family: Family,
    functional: str,
    closure: str,
    request: Request,
    minimizer: Minimizer | None,
) -> State:
    """Raises NoMinimum if the energy keeps falling."""
    solver = Variational(gas, functional, closure, bool(family.free), request)
    if not family.free:
        solver.converge(family.trials(family.values))
        return State(gas, parameters=dict(family.values), **solver.report(True))

    names = " and ".join(family.free)
    if functional in _UNBOUNDED and all(p.bounds == Range() for p in family.free.values()):
        raise NoMinimum(f"the {functional} functional has no minimum: give a fixed {names}")
    try:
        valley = _Search(gas, family, solver, minimizer).lowest_valley(request.rtol)
        report, caveats = solver.report(True), _caveats(family, valley)
    except StillFalling as end:
        values = family.values_at(end.x)
        place = ", ".join(f"{name} = {values[name]:.3g}" for name in family.free)
        raise NoMinimum(
            f"the {functional} energy with the {closure} closure has no minimum in {names} at "
            f"rs = {gas.rs:g}: it is still falling at {place}. Give a fixed {names}, or bounds"
        ) from None
    state = State(gas, parameters=family.values_at(valley.minimum.x), **report)
    state.warnings += caveats
    return state
