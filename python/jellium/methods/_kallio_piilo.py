"""Kallio and Piilo's theory: the boson equation with a fixed Pauli potential."""

from .. import _core
from .._accuracy import RTOL
from .._gas import Gas
from .._state import State
from . import _euler_lagrange
from ._registry import method


@method(0.1, 50)
def kallio_piilo(
    rs: float,
    *,
    rtol: float = RTOL,
    points: int | None = None,
    dr: float | None = None,
    threads: int | None = None,
) -> State:
    """Unpolarised electrons as bosons in a Pauli potential, for 0.1 <= rs <= 50.

    That potential makes the ideal gas the solution at zero coupling. `rtol`, `points`, `dr` and
    `threads` are as for `optimal`.
    """
    problem = _euler_lagrange.Problem(Gas(rs), _core.Functional.jackson_feenberg)
    return _euler_lagrange.solve(problem, rtol, points, dr)
