"""The energy's first two derivatives in ln rs, from one interpolant for each run of densities."""

import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.polynomial import chebyshev

from .._base.checks import Array
from .._results.result import ideal_gas_of, resolution
from .._results.state import State
from .batches import Batch, Outcome

#: In ln rs: the widest run, the widest gap within one, and the margin on each side of it.
_WIDEST, _GAP, _MARGIN = 1.6, 0.5, 0.06

Solver = Callable[[Sequence[Batch]], list[Outcome | None]]


def _exchange_energy(state: State) -> float:
    return state.total_energy - ideal_gas_of(state).kinetic_energy - state.correlation_energy


class _Run:
    """Neighbouring states, and the Chebyshev nodes around them."""

    def __init__(self, states: Sequence[State]) -> None:
        self.states = states
        low, high = math.log(states[0].rs), math.log(states[-1].rs)
        self.centre, self.radius = (low + high) / 2, (high - low) / 2 + _MARGIN
        self.nodes = chebyshev.chebpts1(5 + math.ceil(4 * (high - low)))

    def halves(self) -> list["_Run"]:
        lower = max(sum(math.log(state.rs) < self.centre for state in self.states), 1)
        lower = min(lower, len(self.states) - 1)
        return [_Run(self.states[:lower]), _Run(self.states[lower:])]

    def batch(self, method: str, options: dict[str, Any]) -> Batch:
        """All on one resolution, as good as each state's own, so that the energy is smooth."""
        used = [resolution(state.diagnostics) for state in self.states]
        fixed: dict[str, Any] = {}
        if grids := [own for own in used if "dr" in own]:
            dr = min(own["dr"] for own in grids)
            fixed = {
                "points": max(round(own["points"] * own["dr"] / dr) for own in grids),
                "dr": dr,
            }
        elif "_mesh" in used[0]:
            fixed["_mesh"] = tuple(map(max, zip(*(own["_mesh"] for own in used), strict=True)))
        if "order" in used[0]:
            fixed["order"] = max(own["order"] for own in used)
        return Batch(
            method, options | fixed, np.exp(self.centre + self.radius * self.nodes).tolist()
        )

    def derivatives(self, solved: Sequence[State]) -> Array | None:
        """None if the interpolant of several states has not converged."""
        values = [(s.correlation_energy, s.rs * _exchange_energy(s)) for s in solved]
        series = chebyshev.chebfit(self.nodes, values, self.nodes.size - 1)
        if self.nodes.size > 6 and abs(series[-1, 0]) > 1e-7 * abs(series[:, 0]).max():
            return None
        rs = np.array([state.rs for state in self.states])
        x = (np.log(rs) - self.centre) / self.radius
        (_, exchange), first, second = (
            chebyshev.chebval(x, chebyshev.chebder(series, n, 1 / self.radius)) for n in range(3)
        )
        kinetic = ideal_gas_of(solved[0]).kinetic_energy * (solved[0].rs / rs) ** 2
        slope = first[0] + (first[1] - exchange) / rs - 2 * kinetic
        curvature = second[0] + (second[1] - 2 * first[1] + exchange) / rs + 4 * kinetic
        return np.column_stack([first[0], slope, curvature])


def _runs(states: Sequence[State]) -> list[_Run]:
    ordered = sorted(states, key=lambda state: state.rs)
    x = np.log([state.rs for state in ordered])
    runs = []
    for part in np.split(np.arange(x.size), np.flatnonzero(np.diff(x) > _GAP) + 1):
        width = x[part[-1]] - x[part[0]] + 1e-9
        place = ((x[part] - x[part[0]]) / width * math.ceil(width / _WIDEST)).astype(int)
        runs += [_Run([ordered[i] for i in part[place == n]]) for n in np.unique(place)]
    return runs


def differentiate(
    states: Sequence[State], method: str, options: dict[str, Any], solve: Solver
) -> tuple[dict[float, Array], dict[float, Exception]]:
    """By rs: the slope of the correlation energy, and the slope and curvature of the total, in Ry.

    Where a solve beside a density fails, there is its error instead.
    """
    found: dict[float, Array] = {}
    failures: dict[float, Exception] = {}
    runs = _runs(states) if states else []
    while runs:
        outcomes, retry = iter(solve([run.batch(method, options) for run in runs])), []
        for run in runs:
            own = [next(outcomes) for _ in run.nodes]
            if None in own:
                raise KeyboardInterrupt
            errors = [outcome for outcome in own if isinstance(outcome, Exception)]
            rows = None if errors else run.derivatives([s for s in own if isinstance(s, State)])
            if rows is not None:
                found.update(zip((state.rs for state in run.states), rows, strict=True))
            elif len(run.states) > 1:
                retry += run.halves()
            else:
                failures[run.states[0].rs] = errors[0]
        runs = retry
    return found, failures
