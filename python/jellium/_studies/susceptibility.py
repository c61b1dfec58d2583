"""The spin susceptibility, from the energy's curvature in the polarisation."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from .._base.errors import ConvergenceError, warn
from .._input.form_factor import options_of
from .._results.result import gas_of
from .._results.state import State
from .._solver.registry import Method, methods_that
from .batches import Batch, states_of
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
    return state.options | options_of(gas_of(state)) | {"rtol": min(state.options["rtol"], _RTOL)}


def _check(state: State, method: Method) -> None:
    if (zeta := getattr(method, "zeta", (0, 1)))[0] > 0 or zeta[1] == 0:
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
    for state in states:
        _check(state, method)
    zetas, weights = _DIFFERENCES[states[0].dimension if states else 3]
    batches = [Batch(method, _options(s) | {"zeta": z}, [s.rs]) for s in states for z in zetas]
    outcomes, found = iter(solve(batches)), {}
    for state in states:
        try:
            solved = states_of([next(outcomes) for _ in zetas])
            ideal = np.dot(weights, [gas_of(s).kinetic_energy for s in solved])
            found[state.rs] = float(ideal / np.dot(weights, [s.total_energy for s in solved]))
        except ConvergenceError as error:
            warn(f"no spin susceptibility at rs = {state.rs:g}: {error}")
    return found


def warn_if_spoiled(states: Sequence[State], found: dict[float, float]) -> None:
    """Once, for all the densities at which the gas's coupling or the result gives cause."""
    spoiled = {
        state.rs: "negative, so this theory's gas is unstable," if chi < 0 else "not reliable"
        for state in sorted(states, key=lambda state: state.rs)
        if not 0 < (chi := found.get(state.rs, 1.0)) < _LARGE
        or gas_of(state).coulomb_rs >= _STRONG[state.dimension]
    }
    verdicts = [
        f"{verdict} at rs = {', '.join(f'{rs:g}' for rs in spoiled if spoiled[rs] == verdict)}"
        for verdict in dict.fromkeys(spoiled.values())
    ]
    if verdicts:
        warn(
            f"the spin susceptibility is {', and '.join(verdicts)}. At such couplings it rests on "
            "a small difference of energies, which the theory's own error spoils, as in the false "
            "ferromagnet of beyond-jastrow"
        )
