"""The list of methods, and the checks and bookkeeping that they share."""

import functools
import math
import os
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, TypeVar, cast

import numpy as np

from .._base.checks import choice, positive
from .._base.errors import ConvergenceError, warn
from .._base.gas import unresolved_screening, untested_screening
from .._core import WarmStart
from .._results.state import State
from .._version import __version__
from .request import check_threads

F = TypeVar("F", bound=Callable[..., State])

#: A method refuses an rs that is this many times outside its tested range.
MARGIN = 10


def _recorded(value: object) -> object:
    """An option as plain data. A function leaves only its name."""
    if type(value) in (str, int, float, bool):
        return value
    if isinstance(value, np.generic) or (isinstance(value, np.ndarray) and value.ndim == 0):
        return value.item()
    if isinstance(value, Mapping):
        return {name: _recorded(item) for name, item in value.items()}
    if isinstance(value, list | tuple | set):
        return [_recorded(item) for item in value]
    if callable(value):
        return f"function {getattr(value, '__qualname__', type(value).__name__)}"
    return os.fspath(value) if isinstance(value, os.PathLike) else str(value)


@dataclass(frozen=True)
class Method:
    name: str
    function: Callable[..., State]
    lowest: float
    highest: float
    #: The quadrature orders of a convergence study, if it has a quadrature.
    orders: tuple[int, ...]

    @functools.cached_property
    def defaults(self) -> dict[str, Any]:
        defaults = self.function.__kwdefaults__ or {}
        return {name: value for name, value in defaults.items() if name != "_warm"}

    @functools.cached_property
    def _recorded_defaults(self) -> dict[str, Any]:
        return {name: value for name, value in self.defaults.items() if value is not None}

    @functools.cached_property
    def starts_warm(self) -> bool:
        """Whether a solve gains from those at neighbouring densities."""
        return "_warm" in (self.function.__kwdefaults__ or {})

    def check_options(self, options: Mapping[str, object]) -> None:
        if not options.keys() <= self.defaults.keys():
            unknown = next(name for name in options if name not in self.defaults)
            problem = (
                f"{self.name} has no option {unknown!r}: its options are {', '.join(self.defaults)}"
            )
            if able := [name for name, other in METHODS.items() if unknown in other.defaults]:
                problem += f". The methods that take {unknown} are {', '.join(sorted(able))}"
            raise TypeError(problem)

    def solve_quietly(
        self, rs: object, options: Mapping[str, Any], warm: WarmStart | None = None
    ) -> State:
        """Solve, with any warnings only recorded in the state. A scan passes `warm`."""
        self.check_options(options)
        check_threads(options.get("threads"))
        radius = positive("rs", rs)
        tested = self.lowest <= radius <= self.highest
        span = "" if tested else f"{self.lowest:g} <= rs <= {self.highest:g}"
        if not self.lowest / MARGIN <= radius <= self.highest * MARGIN:
            raise ValueError(f"rs = {radius:g} is far outside the range of {self.name}, {span}")

        private = {"_warm": warm} if warm and self.starts_warm else {}
        try:
            state = self.function(radius, **options, **private)
        except ConvergenceError as error:
            if options.get("mu"):
                error.args = (". ".join([str(error), *untested_screening(radius, options["mu"])]),)
            raise
        if not math.isfinite(state.correlation_energy):
            raise ConvergenceError(f"{self.name} gave no finite energy. Try a finer grid or rule")
        state.method, state.version = self.name, __version__
        # A method records its own tables, and `threads` changes no digit.
        skipped = {"threads", *state.options}
        given = {n: _recorded(v) for n, v in options.items() if v is not None and n not in skipped}
        state.options = self._recorded_defaults | given | state.options
        if mu := state.mu:
            state.warnings += untested_screening(radius, mu)
            state.warnings += unresolved_screening(options.get("dr") or 0.0, mu / state.kf)
        if not tested:
            state.warnings += (
                f"rs = {radius:g} is outside the tested range of {self.name}, {span}",
            )
        return state

    def solve(self, rs: object, options: Mapping[str, Any]) -> State:
        state = self.solve_quietly(rs, options)
        for message in state.warnings:
            warn(message)
        return state


METHODS: dict[str, Method] = {}


def find(name: object) -> Method:
    if isinstance(name, str) and name in METHODS:
        return METHODS[name]
    return METHODS[choice("method", name, sorted(METHODS))]


def method(lowest: float, highest: float, orders: tuple[int, ...] = ()) -> Callable[[F], F]:
    """Register a function as the method of its name, tested for lowest <= rs <= highest.

    One that gains from a neighbour's solution takes it as the private keyword `_warm`.
    """

    def register(function: F) -> F:
        name = function.__name__.replace("_", "-")
        entry = METHODS[name] = Method(name, function, lowest, highest, orders)

        @functools.wraps(function)
        def public(rs: object, **options: Any) -> State:
            return entry.solve(rs, options)

        return cast(F, public)

    return register
