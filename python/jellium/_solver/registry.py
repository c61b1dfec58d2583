"""The list of methods, and the checks and bookkeeping that they share."""

import functools
import math
import os
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from typing import Any, TypeVar, cast

import numpy as np

from .._base.checks import choice, integer, positive, real
from .._base.errors import ConvergenceError, warn
from .._core import Gas, WarmStart
from .._input.functions import name_of
from .._input.gas import unresolved_screening, untested_screening
from .._results.state import State
from .._version import __version__
from .request import check_threads

F = TypeVar("F", bound=Callable[..., State])

#: A method refuses an rs that is this many times outside its tested range.
MARGIN = 10
#: The largest rs that any method is tested for in two dimensions.
HIGHEST_IN_A_PLANE = 50
#: There the real Coulomb gas freezes (Drummond and Needs 2009).
_FREEZING_IN_A_PLANE = 31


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
        return name_of(value)
    return os.fspath(value) if isinstance(value, os.PathLike) else str(value)


def _goes_without_saying(name: str, value: object) -> bool:
    if name == "zeta":
        return value is None or real(name, value) == 0
    return name == "dimension" and integer(name, value, 2, 3) == 3


@dataclass(frozen=True)
class Method:
    name: str
    function: Callable[..., State]
    lowest: float
    highest: float
    #: The quadrature orders of a convergence study, if it has a quadrature.
    orders: tuple[int, ...]
    #: It is not tested between this and full polarisation.
    highest_zeta: float

    @functools.cached_property
    def defaults(self) -> dict[str, Any]:
        defaults = self.function.__kwdefaults__ or {}
        return {name: value for name, value in defaults.items() if not name.startswith("_")}

    @functools.cached_property
    def _recorded_defaults(self) -> dict[str, Any]:
        return {name: value for name, value in self.defaults.items() if value is not None}

    @functools.cached_property
    def starts_warm(self) -> bool:
        """Whether a solve gains from those at neighbouring densities."""
        return "_warm" in (self.function.__kwdefaults__ or {})

    def tested_range(self, dimension: object) -> tuple[float, float]:
        limit = HIGHEST_IN_A_PLANE if dimension == 2 else math.inf
        return self.lowest, min(self.highest, limit)

    def known_options(self, options: Mapping[str, Any]) -> Mapping[str, Any]:
        """Refuses any other. A method that has only dimension=3 or zeta=0 may still be told so."""
        if options.keys() <= self.defaults.keys():
            return options
        known = {}
        for name, value in options.items():
            if name in (self.function.__kwdefaults__ or {}):
                known[name] = value
            elif not _goes_without_saying(name, value):
                raise self._unknown(name)
        return known

    def _unknown(self, option: str) -> Exception:
        able = methods_that_take(option)
        if option == "dimension":
            return ValueError(f"{self.name} is for three dimensions. For dimension=2, use {able}")
        problem = (
            f"{self.name} has no option {option!r}: its options are {', '.join(self.defaults)}"
        )
        return TypeError(
            f"{problem}. The methods that take {option} are {able}" if able else problem
        )

    def _doubts(self, rs: float, options: Mapping[str, Any]) -> tuple[str, ...]:
        """Where a gas, whose options have been checked, lies outside what is tested."""
        doubts = untested_screening(rs, options.get("mu"), options.get("screening_length"))
        if self.highest_zeta < abs(zeta := options.get("zeta") or 0) < 1:
            span = f"|zeta| <= {self.highest_zeta:g} or |zeta| = 1"
            doubts += (f"zeta = {zeta} is outside the tested range of {self.name}, {span}",)
        return doubts

    def _coupling_doubts(self, gas: Gas) -> tuple[str, ...]:
        """By the rs of the Coulomb gas that interacts as strongly, which is what counts."""
        (lowest, highest), doubts = self.tested_range(gas.dimension), []
        strength, most = gas.coulomb_rs, gas.rs * gas.largest_shape
        if gas.rs <= highest < strength / 1.001 or most * 1.001 < lowest <= gas.rs:
            doubts.append(
                f"the form factor gives the coupling of the Coulomb gas at rs = {strength:.3g}, "
                f"outside the tested range of {self.name}, {lowest:g} <= rs <= {highest:g}"
            )
        if gas.dimension == 2 and gas.fermions and strength > _FREEZING_IN_A_PLANE:
            doubts.append(
                f"the real Coulomb gas in a plane has frozen into a Wigner crystal above rs = "
                f"{_FREEZING_IN_A_PLANE}, and this gas has the coupling of rs = {strength:.3g}. "
                "The result is that of the fluid"
            )
        return tuple(doubts)

    def __reduce__(self) -> tuple[Any, ...]:
        return find, (self.name,)

    def solve_quietly(
        self, rs: object, options: Mapping[str, Any], warm: WarmStart | None = None
    ) -> State:
        """Solve, with any warnings only recorded in the state. A scan passes `warm`."""
        options = self.known_options(options)
        check_threads(options.get("threads"))
        radius, (lowest, highest) = positive("rs", rs), self.tested_range(options.get("dimension"))
        tested = lowest <= radius <= highest
        span = "" if tested else f"{lowest:g} <= rs <= {highest:g}"
        if not lowest / MARGIN <= radius <= highest * MARGIN:
            raise ValueError(f"rs = {radius:g} is far outside the range of {self.name}, {span}")

        private = {"_warm": warm} if warm and self.starts_warm else {}
        try:
            state = self.function(radius, **options, **private)
        except ConvergenceError as error:
            error.args = (". ".join([str(error), *self._doubts(radius, options)]),)
            raise
        if not math.isfinite(state.correlation_energy):
            raise ConvergenceError(f"{self.name} gave no finite energy. Try a finer grid or rule")
        state.method, state.version = self.name, __version__
        # A method records its own tables, and `threads` changes no digit.
        skipped = {"threads", "_mesh", "interaction", *state.options}
        given = {n: _recorded(v) for n, v in options.items() if v is not None and n not in skipped}
        if "interaction" in options:
            given["interaction"] = state.interaction
        state.options = self._recorded_defaults | given | state.options
        if options:
            state.warnings += self._doubts(radius, options) + self._coupling_doubts(state._gas)
        if options.get("mu"):
            state.warnings += unresolved_screening(
                options.get("dr") or 0, (state.mu or 0) / state.kf
            )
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


def methods_that_take(option: str) -> str:
    """Their names, for a message."""
    return ", ".join(sorted(name for name, entry in METHODS.items() if option in entry.defaults))


def find(name: object, among: Collection[str] = ()) -> Method:
    """By its own name or its function's, as in beyond_jastrow."""
    spelled = name.replace("_", "-") if isinstance(name, str) else ""
    if spelled not in (among or METHODS):
        choice("method", name, among or sorted(METHODS))
    return METHODS[spelled]


def method(
    lowest: float, highest: float, orders: tuple[int, ...] = (), highest_zeta: float = 1
) -> Callable[[F], F]:
    """Register a function as the method of its name, tested for lowest <= rs <= highest.

    One that gains from a neighbour's solution takes it as the private keyword `_warm`, and one
    on elements takes a fixed `_mesh`.
    """

    def register(function: F) -> F:
        name = function.__name__.replace("_", "-")
        entry = METHODS[name] = Method(name, function, lowest, highest, orders, highest_zeta)

        @functools.wraps(function)
        def public(rs: object, **options: Any) -> State:
            return entry.solve(rs, options)

        return cast(F, public)

    return register
