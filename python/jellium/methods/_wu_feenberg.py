"""The Wu-Feenberg expansion about the charged Bose gas (Lee and Ree)."""

from __future__ import annotations

from .. import _core
from .._base import real
from .._input import UserFunction, user_bosons
from .._results import State
from .._solver import method, request


@method(0.5, 50, row=6, orders=(4, 8, 16, 32, 64), consistent=False, splits_energy=False)
def wu_feenberg(
    rs: float,
    *,
    structure_factor: UserFunction | None = None,
    boson_energy: float | None = None,
    rtol: float = _core.RTOL,
    points: int | None = None,
    dr: float | None = None,
    order: int | None = None,
    threads: int | None = None,
    _warm: _core.WarmStart | None = None,
) -> State:
    """Electrons as charged bosons plus two- and three-body exchange, for 0.5 <= rs <= 50.

    diagnostics["legendre_terms"] lists the terms W_n of the three-body part, in Ry. The result's g
    and S are the fermions'. The expansion breaks the charge sum rule, so S(0) is not zero.

    Args:
        rs: The Wigner-Seitz radius in bohr.
        structure_factor: Your own boson S(k), with k in k_F: a function, a table (k, S) or a file.
            The energy needs it up to k = 2, and g(r) until it is within 0.01 of 1.
        boson_energy: The energy per particle of your bosons, in Ry.
        rtol: The relative accuracy of the correlation energy.
        points: With `dr`, a grid for the bosons to use instead of one that meets `rtol`.
        dr: The step of that grid, in 1/k_F.
        order: The nodes in each dimension, to use instead of a number that meets `rtol`.
        threads: A cap on the threads. This method uses one.

    Example:
        >>> import jellium
        >>> round(jellium.methods.wu_feenberg(5).correlation_energy, 5)
        -0.04955
    """
    gas = _core.Gas(rs)
    accuracy = request(gas, rtol, points, dr, order=order, warm=_warm)
    if (structure_factor is None) != (boson_energy is None):
        raise ValueError("structure_factor and boson_energy describe one gas: give both or neither")
    if structure_factor is None:
        return State(gas, **_core.wu_feenberg(gas, accuracy))
    if points is not None:
        raise ValueError(
            "points and dr fix the grid of the boson solve, which structure_factor replaces"
        )
    bosons, table = user_bosons(structure_factor, real("boson_energy", boson_energy), gas)
    state = State(gas, **_core.wu_feenberg_about(gas, bosons, accuracy))
    return table.recorded_in(state, "structure_factor") if table else state
