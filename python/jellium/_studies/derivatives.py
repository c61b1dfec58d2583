"""The energy's derivatives by the density and by the polarisation, from solves beside a scan's."""

import itertools
import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from .. import _core
from .._base import Array, ConvergenceError, methods_that, warn
from .._input import options_of
from .._results import State, gas_of, resolution
from .._solver import Method
from .batches import Batch, Outcome, states_of

#: This keeps the solves' errors out of the susceptibility's third digit.
_SUSCEPTIBILITY_RTOL = 1e-6

Solver = Callable[[Sequence[Batch]], list[Outcome | None]]
#: Neighbouring states, in ascending order. One interpolant in ln rs serves them.
_Run = Sequence[State]


def _gases_and_energies(states: Sequence[State]) -> tuple[list[_core.Gas], list[float]]:
    return [gas_of(state) for state in states], [state.correlation_energy for state in states]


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
    return Batch(method, options | fixed, _core.interpolation_radii(run[0].rs, run[-1].rs))


def _halves(run: _Run) -> list[_Run]:
    lower = max(sum(state.rs**2 < run[0].rs * run[-1].rs for state in run), 1)
    return [run[:lower], run[lower:]]


def differentiate(
    states: Sequence[State], method: Method, options: dict[str, Any], solve: Solver
) -> tuple[dict[float, list[float]], dict[float, Exception]]:
    """By rs: the numbers of cpp/gas/thermodynamics, or the error of a solve beside it."""
    found: dict[float, list[float]] = {}
    failures: dict[float, Exception] = {}
    ordered = sorted(states, key=lambda state: state.rs)
    ends = itertools.accumulate(_core.run_lengths([state.rs for state in ordered]), initial=0)
    runs: list[_Run] = [ordered[first:end] for first, end in itertools.pairwise(ends)]
    while runs:
        batches = [_batch(run, method, options) for run in runs]
        outcomes, retry = iter(solve(batches)), []
        for run, batch in zip(runs, batches, strict=True):
            radii, own = [state.rs for state in run], [next(outcomes) for _ in batch.densities]
            errors = [outcome for outcome in own if isinstance(outcome, Exception)]
            solved = states_of([outcome for outcome in own if outcome not in errors])
            if not errors and (rows := _core.thermodynamics(radii, *_gases_and_energies(solved))):
                found.update(zip(radii, rows, strict=True))
            elif len(run) > 1:
                retry += _halves(run)
            else:
                failures[run[0].rs] = errors[0]
        runs = retry
    return found, failures


def _require_susceptibility(state: State, method: Method) -> None:
    lowest_zeta, highest_zeta = method.covered_zeta
    if lowest_zeta > 0 or highest_zeta == 0:
        raise ValueError(
            "the spin susceptibility needs a calibration over a range of zeta that starts at "
            "zero, as in zeta=(0, 1)"
        )
    if not method.takes("zeta") or method.phase != "fluid":
        able = methods_that(
            lambda method: method.takes("zeta") and method.smooth and method.phase == "fluid"
        )
        raise ValueError(
            f"{state.method} has no energy of polarisation, so no susceptibility: use {able}"
        )
    if state.nu % 2 != 0 or state.zeta != 0:
        raise ValueError(
            "the spin susceptibility is that of the unpolarised gas with an even nu, but this "
            f"scan has nu = {state.nu:g} and zeta = {state.zeta:g}"
        )


def susceptibilities(states: Sequence[State], method: Method, solve: Solver) -> dict[float, float]:
    """By rs, over Pauli's. A density at which a solve fails is left out, with a warning."""
    if not states:
        return {}
    _require_susceptibility(first := states[0], method)
    zetas = _core.susceptibility_polarisations(gas_of(first))
    rtol = min(first.options["rtol"], _SUSCEPTIBILITY_RTOL)
    options = first.options | options_of(gas_of(first)) | {"rtol": rtol}
    batches = [Batch(method, options | {"zeta": z}, [s.rs]) for s in states for z in zetas]
    outcomes, found = iter(solve(batches)), {}
    for state in states:
        try:
            solved = states_of([next(outcomes) for _ in zetas])
            found[state.rs] = _core.spin_susceptibility(*_gases_and_energies(solved))
        except ConvergenceError as error:
            warn(f"no spin susceptibility at rs = {state.rs:g}: {error}")
    return found


def interval_of_inverse(
    name: str, states: Sequence[State | None], values: Array
) -> tuple[Array, Array]:
    """The lowest and the highest of the `values`, from the errors of their inverses."""
    errors = [s.diagnostics[f"inverse_{name}_error"] if s else math.nan for s in states]
    share = errors * abs(values)
    with np.errstate(divide="ignore"):
        ends = values / (1 + share), values / np.maximum(1 - share, 0)
    return np.minimum(*ends), np.maximum(*ends)


def error_of_inverse(name: str, states: Sequence[State | None], values: Array) -> Array:
    """The longer side of each interval. It warns where that is infinite, or over half the value."""
    lowest, highest = interval_of_inverse(name, states, values)
    errors, quantity = np.maximum(highest - values, values - lowest), name.replace("_", " ")
    radii = np.array([state.rs if state else math.nan for state in states])
    if (unbounded := np.isinf(errors)).any():
        warn(
            f"the {quantity} has no finite error at rs = "
            f"{', '.join(f'{rs:g}' for rs in radii[unbounded])}, since its inverse is zero within "
            "its own error. Not even its sign is known there"
        )
    if (vague := np.flatnonzero((errors > abs(values) / 2) & ~unbounded)).size:
        ends = np.sort([lowest / values, highest / values], axis=0)
        ratios = (
            f"{ends[0, i]:.2g} to {ends[1, i]:.2g} times it at rs = {radii[i]:g}" for i in vague
        )
        warn(
            f"the error of the {quantity} exceeds half of its value. The errors allow "
            f"{', and '.join(ratios)}. Quote interval_of({name!r}), or calibrate to a smaller rtol"
        )
    return np.asarray(errors)
