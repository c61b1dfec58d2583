"""The spin susceptibility, from the energy's curvature in the polarisation."""

import functools
from collections.abc import Sequence
from typing import Any

import numpy as np

from .._base.errors import ConvergenceError, warn
from .._results.result import form_factor_of, ideal_gas_of
from .._results.state import State
from .._solve import METHODS
from .._solver.registry import methods_that_take
from .batches import Batch
from .derivatives import Solver

#: The energy is solved for at these polarisations, and these weights give a multiple of its
#: curvature at the first, free of the term in zeta^4. The rtol keeps the solves' errors out of the
#: third digit.
_ZETAS, _WEIGHTS, _RTOL = (0.0, 0.05, 0.1), np.array([-15, 16, -1]), 1e-6
#: In each dimension: the rs from which the result cannot be trusted.
_SPOILED_FROM = {3: 10, 2: 5}


def _options(state: State) -> dict[str, Any]:
    options = state.options | {"rtol": min(state.options["rtol"], _RTOL)}
    if samples := form_factor_of(state):  # the user's function may have changed since
        options["interaction"] = functools.partial(np.interp, xp=samples[0], fp=samples[1])
    return options


def _check(state: State) -> None:
    if "zeta" not in METHODS[state.method].defaults:
        able = methods_that_take("zeta")
        raise ValueError(f"{state.method} takes no zeta, so it has no susceptibility: use {able}")
    if state.nu != 2 or state.zeta != 0:
        raise ValueError(
            "the spin susceptibility is that of the unpolarised gas with nu = 2, but this scan has "
            f"nu = {state.nu:g} and zeta = {state.zeta:g}"
        )


def susceptibilities(states: Sequence[State], solve: Solver) -> dict[float, float]:
    """By rs, over Pauli's. A density at which a solve fails is left out, with a warning."""
    for state in states:
        _check(state)
    batches = [Batch(s.method, _options(s) | {"zeta": z}, [s.rs]) for s in states for z in _ZETAS]
    outcomes, found = iter(solve(batches)), {}
    for state in states:
        own = [next(outcomes) for _ in _ZETAS]
        solved = [outcome for outcome in own if isinstance(outcome, State)]
        if len(solved) == len(own):
            ideal = _WEIGHTS @ [ideal_gas_of(s).kinetic_energy for s in solved]
            found[state.rs] = float(ideal / (_WEIGHTS @ [s.total_energy for s in solved]))
        elif isinstance(
            error := next(o for o in own if not isinstance(o, State)), ConvergenceError
        ):
            warn(f"no spin susceptibility at rs = {state.rs:g}: {error}")
        else:
            raise error or KeyboardInterrupt
    return found


def warn_if_spoiled(states: Sequence[State]) -> None:
    for limit in {_SPOILED_FROM[s.dimension] for s in states if s.rs >= _SPOILED_FROM[s.dimension]}:
        warn(
            f"the spin susceptibility is not reliable from rs = {limit}. "
            "It then rests on a small difference of energies, which the theory's own error spoils, "
            "as in the false ferromagnet of beyond-jastrow"
        )
