"""The energy of a family of trial functions, minimised over its parameters."""

import contextlib
import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from .._base.checks import Array
from .._base.errors import ConvergenceError
from .._core import RTOL, Gas, Request, TrialFunction, Variational
from .._results.state import State
from .minimise import Runaway, polish, search

#: How far a search may move a parameter that is linear, and one that is logarithmic.
_FARTHEST_LINEAR, _FARTHEST_LOGARITHMIC = 50.0, 2.5


class NoMinimum(ConvergenceError, ValueError):
    """The energy has no minimum over the parameters that were left free."""


class Family(NamedTuple):
    """Trial functions with named parameters."""

    #: From the parameters to one function for all pairs, or those of like and unlike spins.
    trials: Callable[[dict[str, float]], list[TrialFunction]]
    #: The values of the fixed parameters, and the starting values of those that are `free`.
    start: dict[str, float]
    free: list[str]
    #: Those that may change sign. The others are varied in their logarithm.
    signed: tuple[str, ...] = ()

    def values(self, moves: Array) -> dict[str, float]:
        """A move of 1 is a large change of its parameter."""
        values = dict(self.start)
        for name, move in zip(self.free, moves.tolist(), strict=True):
            first, signed = values[name], name in self.signed
            values[name] = first + (abs(first) or 1.0) * move if signed else first * math.exp(move)
        return values


def _minimum(solver: Variational, family: Family, rtol: float) -> dict[str, float]:
    """Finds it on a coarse grid, chooses the grid there, and follows it to that."""

    def energy(moves: Array) -> float:
        return solver.energy(family.trials(family.values(moves)))

    moves, hessian = None, None
    if (guess := solver.predict_parameters()).size:
        with contextlib.suppress(Runaway, ConvergenceError):
            moves = polish(energy, guess, None, RTOL)
    if moves is None:
        signed = [name in family.signed for name in family.free]
        farthest = np.where(signed, _FARTHEST_LINEAR, _FARTHEST_LOGARITHMIC)
        moves, hessian = search(energy, np.zeros_like(farthest), farthest)
    solver.record_parameters(moves)

    solver.converge(family.trials(family.values(moves)))
    moves = polish(energy, moves, hessian, rtol)
    energy(moves)  # the solver reports its last evaluation
    return family.values(moves)


def solve(gas: Gas, family: Family, functional: str, closure: str, request: Request) -> State:
    solver = Variational(gas, closure, functional, bool(family.free), request)
    if not family.free:
        solver.converge(family.trials(family.start))
        return State(gas, parameters=family.start, **solver.report())
    try:
        values = _minimum(solver, family, request.rtol)
    except Runaway as runaway:
        values, names = family.values(runaway.args[0]), " and ".join(family.free)
        place = ", ".join(f"{name} = {values[name]:.3g}" for name in family.free)
        raise NoMinimum(
            f"the {functional} energy with the {closure} closure has no minimum in {names} at "
            f"rs = {gas.rs:g}: it is still falling at {place}. Give a fixed {names}"
        ) from None
    return State(gas, parameters=values, **solver.report())
