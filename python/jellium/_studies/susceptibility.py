"""The spin susceptibility, from the energy's curvature in the polarisation."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from .._base.errors import ConvergenceError, warn
from .._input.form_factor import FormFactor
from .._results.result import coulomb_rs_of, form_factor_of, ideal_gas_of
from .._results.state import State
from .._solve import METHODS
from .._solver.registry import methods_that_take
from .batches import Batch
from .derivatives import Solver

#: In each dimension: the polarisations at which the energy is solved for, and weights that give a
#: multiple of its curvature at the first. They cancel the term in zeta^4, and in a plane that in
#: |zeta|^3 too.
_DIFFERENCES = {
    3: ((0.0, 0.05, 0.1), (-15, 16, -1)),
    2: ((0.0, 0.05, 0.1, 0.15), (-85, 108, -27, 4)),
}
#: This keeps the solves' errors out of the third digit.
_RTOL = 1e-6
#: The result cannot be trusted from these couplings, as the rs of a Coulomb gas in each dimension,
#: or from this size.
_STRONG, _LARGE = {3: 10, 2: 5}, 4


def _options(state: State) -> dict[str, Any]:
    options = state.options | {"rtol": min(state.options["rtol"], _RTOL)}
    if samples := form_factor_of(state):
        options["interaction"] = FormFactor(state.interaction, samples)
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
    zetas, weights = _DIFFERENCES[states[0].dimension if states else 3]
    batches = [Batch(s.method, _options(s) | {"zeta": z}, [s.rs]) for s in states for z in zetas]
    outcomes, found = iter(solve(batches)), {}
    for state in states:
        own = [next(outcomes) for _ in zetas]
        solved = [outcome for outcome in own if isinstance(outcome, State)]
        if len(solved) == len(own):
            ideal = np.dot(weights, [ideal_gas_of(s).kinetic_energy for s in solved])
            found[state.rs] = float(ideal / np.dot(weights, [s.total_energy for s in solved]))
        elif isinstance(
            error := next(o for o in own if not isinstance(o, State)), ConvergenceError
        ):
            warn(f"no spin susceptibility at rs = {state.rs:g}: {error}")
        else:
            raise error or KeyboardInterrupt
    return found


def warn_if_spoiled(states: Sequence[State], found: dict[float, float]) -> None:
    """Once, by the gas's coupling and by the result."""
    for state in sorted(states, key=lambda state: found.get(state.rs, 1) > 0):  # the worst first
        chi, strong = found.get(state.rs, 1.0), coulomb_rs_of(state) >= _STRONG[state.dimension]
        if strong or not 0 < chi < _LARGE:
            verdict = "negative, so this theory's gas is unstable" if chi < 0 else "not reliable"
            warn(
                f"the spin susceptibility at rs = {state.rs:g} is {verdict}. At this coupling it "
                "rests on a small difference of energies, which the theory's own error spoils, as "
                "in the false ferromagnet of beyond-jastrow"
            )
            return
