"""The energy's first two derivatives in ln rs, from one interpolant for each run of densities."""

import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from .._base.checks import Array
from .._base.errors import warn
from .._core import interpolation_radii, thermodynamics
from .._results.result import gas_of, resolution
from .._results.state import State
from .._solver.registry import Method
from .batches import Batch, Outcome, states_of

#: In ln rs: the widest run, and the widest gap within one.
_WIDEST, _GAP = 1.6, 0.5

Solver = Callable[[Sequence[Batch]], list[Outcome | None]]
#: Neighbouring states, in ascending order.
_Run = Sequence[State]


def _batch(run: _Run, method: Method, options: dict[str, Any]) -> Batch:
    """All on one resolution, as good as each state's own, so that the energy is smooth."""
    used = [resolution(state.diagnostics) for state in run]
    fixed: dict[str, Any] = {}
    if grids := [own for own in used if "dr" in own]:
        dr = min(own["dr"] for own in grids)
        fixed = {"points": max(round(own["points"] * own["dr"] / dr) for own in grids), "dr": dr}
    elif "_mesh" in used[0]:
        fixed["_mesh"] = tuple(map(max, zip(*(own["_mesh"] for own in used), strict=True)))
    if "order" in used[0]:
        fixed["order"] = max(own["order"] for own in used)
    return Batch(method, options | fixed, interpolation_radii(run[0].rs, run[-1].rs))


def _halves(run: _Run) -> list[_Run]:
    lower = max(sum(state.rs**2 < run[0].rs * run[-1].rs for state in run), 1)
    return [run[:lower], run[lower:]]


def _runs(states: Sequence[State]) -> list[_Run]:
    ordered = sorted(states, key=lambda state: state.rs)
    x = np.log([state.rs for state in ordered])
    runs: list[_Run] = []
    for part in np.split(np.arange(x.size), np.flatnonzero(np.diff(x) > _GAP) + 1):
        width = x[part[-1]] - x[part[0]] + 1e-9
        place = ((x[part] - x[part[0]]) / width * math.ceil(width / _WIDEST)).astype(int)
        runs += [[ordered[i] for i in part[place == n]] for n in np.unique(place)]
    return runs


def differentiate(
    states: Sequence[State], method: Method, options: dict[str, Any], solve: Solver
) -> tuple[dict[float, list[float]], dict[float, Exception]]:
    """By rs: the numbers of cpp/gas/thermodynamics, or the error of a solve beside it."""
    found: dict[float, list[float]] = {}
    failures: dict[float, Exception] = {}
    runs = _runs(states) if states else []
    while runs:
        batches = [_batch(run, method, options) for run in runs]
        outcomes, retry = iter(solve(batches)), []
        for run, batch in zip(runs, batches, strict=True):
            radii, own = [state.rs for state in run], [next(outcomes) for _ in batch.densities]
            errors = [outcome for outcome in own if isinstance(outcome, Exception)]
            solved = states_of([outcome for outcome in own if outcome not in errors])
            energies = [state.correlation_energy for state in solved]
            if not errors and (rows := thermodynamics(radii, [*map(gas_of, solved)], energies)):
                found.update(zip(radii, rows, strict=True))
            elif len(run) > 1:
                retry += _halves(run)
            else:
                failures[run[0].rs] = errors[0]
        runs = retry
    return found, failures


def error_of_inverse(name: str, states: Sequence[State | None], values: Array) -> Array:
    """The errors of the `values`, from those of their inverses. They are the longer, upper side."""
    key = f"inverse_{name}_error"
    errors = np.array([state.diagnostics[key] if state else math.nan for state in states])
    share = errors * abs(values)
    if radii := [f"{s.rs:g}" for s, x in zip(states, share >= 1, strict=True) if s and x]:
        warn(
            f"the {name.replace('_', ' ')} has no finite error at rs = {', '.join(radii)}, since "
            "its inverse is zero within its own error. Not even its sign is known there"
        )
    with np.errstate(divide="ignore"):
        return np.asarray(share * abs(values) / np.maximum(1 - share, 0))
