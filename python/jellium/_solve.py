"""Picks a method by name."""

from typing import Any

from . import methods as methods  # which registers them
from ._results.state import State
from ._solver.registry import METHODS as METHODS
from ._solver.registry import find as find


def solve(rs: float, method: str = "optimal", **options: Any) -> State:
    """The ground state of the uniform electron gas.

    Args:
        rs: The Wigner-Seitz radius, in bohr.
        method: "optimal", "beyond-jastrow", "kallio-piilo", "kallio-piilo-spin", "boson",
            "jastrow", "jastrow-spin", "gaskell", "wu-feenberg", "bwf", "rpa", "hubbard", "stls",
            or "dmc" for diffusion Monte Carlo.
        options: Those of the function of that name in `jellium.methods`.

    Raises:
        ValueError, TypeError: An argument is not allowed.
        ConvergenceError: The solve did not reach its tolerance.
    """
    return find(method).solve(rs, options)
