"""Families of trial functions u(r), each with named parameters."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any, ClassVar

import numpy as np

from .. import _core
from .._base.checks import Array, within
from .._input.functions import checked, long_range
from .._input.gate import UserTable
from .._input.interpolation import jastrow_function, jump_in_u
from .._results.curve import Curve, Function
from .tabulate import given_jastrow

Parameters = Mapping[str, float]


@dataclass(frozen=True, slots=True)
class Yukawa:
    """u = (a/r)(1 - exp(-b r)), whose transform the kernel has in closed form."""

    coulomb: float
    b: float
    roughness: ClassVar = _core.Roughness()

    def __call__(self, r: Array) -> Array:
        return -self.coulomb * np.expm1(-self.b * r) / r

    def on(self, tables: _core.GasTables) -> _core.Trial:
        return _core.Trial.yukawa(tables, self.coulomb, self.b)

    def curve(self) -> Curve:
        return Curve("r", partial(given_jastrow, self, self.coulomb, 0.0))


@dataclass(frozen=True, slots=True)
class Sampled:
    """Any u that ends as coulomb / r + inverse_square / r^2."""

    function: Function
    coulomb: float
    inverse_square: float
    roughness: _core.Roughness

    def on(self, tables: _core.GasTables) -> _core.Trial:
        return _core.Trial.sampled(
            tables, self.function, self.roughness, self.coulomb, self.inverse_square
        )

    def curve(self) -> Curve:
        """Tabulates at once. A user's function may depend on variables that change later."""
        return Curve(
            "r",
            given_jastrow(self.function, self.coulomb, self.inverse_square, self.roughness.breaks),
        )


Trial = Yukawa | Sampled

#: From the parameters to one function for all pairs, or those of like and unlike spins.
Family = Callable[[Parameters], list[Trial]]


def yukawa(values: Parameters) -> list[Trial]:
    return [Yukawa(values["a"], values["b"])]


def spin_yukawa(values: Parameters) -> list[Trial]:
    return [Yukawa(values["a"], values[name]) for name in ("b_parallel", "b_antiparallel")]


def four_parameter(values: Parameters) -> list[Trial]:
    core, c, d = Yukawa(values["a"], values["b"]), values["c"], values["d"]
    return [Sampled(lambda r: core(r) + c / (r * r + d * d), core.coulomb, c, _core.Roughness())]


def checked_parameter(name: str, value: object) -> float:
    """Of a built-in form. The limits are those that a grid can resolve."""
    return within(name, value, {"a": 0, "c": -1e3}.get(name, 1e-3), 1e3)


def starting_b(rs: float) -> float:
    """Near enough to the minimum for a search to start from. No result depends on it."""
    return 1.25 / (1 + 1.1 / math.sqrt(rs))


def from_callable(function: Callable[..., Any]) -> Family:
    def family(values: Parameters) -> list[Trial]:
        u = checked(partial(function, **values), "u", "r")
        nearest, near = u(np.array([1e-8, 1e-6]))
        if abs(nearest - near) > 1e-2 * (1 + abs(near)):
            raise ValueError(
                f"u is not finite at r = 0: it is {near:.6g} at r = 1e-6 and {nearest:.6g} at 1e-8"
            )
        tail, roughness = long_range(u, "u"), _core.survey(u, 1.0)
        if roughness.jumps.any():
            r = roughness.breaks[roughness.jumps.argmax()]
            raise jump_in_u(r)
        return [Sampled(u, *tail, roughness)]

    return family


def from_table(table: UserTable) -> Family:
    """Where the table meets its tail, there may be a kink."""
    trial = Sampled(*jastrow_function(table), _core.Roughness([table[0][-1]]))
    return lambda _: [trial]
