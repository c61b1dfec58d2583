"""The charged Bose gas with its optimal Jastrow factor."""

import math

from .. import _core
from .._accuracy import RTOL
from .._gas import Gas
from .._state import State
from . import _euler_lagrange
from ._registry import method


@method(0.1, 100)
def boson(
    rs: float,
    *,
    rtol: float = RTOL,
    points: int | None = None,
    dr: float | None = None,
    threads: int | None = None,
) -> State:
    """Charged bosons, with the Jackson-Feenberg energy minimised over u, for 0.1 <= rs <= 100.

    They have no Hartree-Fock energy, so the correlation energy is the total. Lengths are in the
    1/k_F of unpolarised electrons at the same density. `rtol`, `points`, `dr` and `threads` are
    as for `optimal`.
    """
    problem = _euler_lagrange.Problem(Gas(rs, math.inf), _core.Functional.jackson_feenberg)
    return _euler_lagrange.solve(problem, rtol, points, dr)
