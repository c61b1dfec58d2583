"""Users' functions: their checks and their long-range tails."""

from collections.abc import Callable
from typing import Any

import numpy as np

from .._base.checks import Array, real_array
from .._results.curve import Function


def checked(
    function: Callable[[Any], Any], name: str, variable: str, *, hard: bool = False
) -> Function:
    """`function` for arrays, even if it takes only scalars. If `hard`, it may be +inf."""

    def evaluate(x: Array) -> Array:
        with np.errstate(all="ignore"):
            try:
                result = function(x.copy())
            except (TypeError, ValueError):
                result = [_at_scalar(function, point) for point in x.tolist()]
        values = real_array(f"{name}({variable})", result)
        if values.shape not in (x.shape, ()):
            raise ValueError(
                f"{name} must return one value for each {variable}, not {values.shape}"
            )
        if values.ndim and np.isfinite(values).all():
            return values
        values = np.broadcast_to(values, x.shape)
        bad = ~(np.isfinite(values) | (hard & (values > 0)))
        if bad.any():
            first = np.flatnonzero(bad)[x[bad].argmin()]
            raise ValueError(
                f"{name} is not finite at {variable} = {x[first]:.6g}: it is {values[first]}"
            )
        return values

    return evaluate


def _at_scalar(function: Callable[[Any], Any], point: float) -> Any:
    try:
        return function(point)
    except ArithmeticError:
        return np.nan


def long_range(function: Function, name: str) -> tuple[float, float]:
    """(a, c) such that the function ends as a/r + c/r^2."""
    r = np.array([1e4, 2e4, 4e4, 1e7])
    one, two, four, farthest = r * function(r)
    a, c = (one - 6 * two + 8 * four) / 3, (-2 * one + 10 * two - 8 * four) * r[0]
    if abs(farthest - a - c / r[-1]) > 1e-6 * max(abs(a), 1):
        raise ValueError(
            f"{name} does not decay as a/r or faster: r {name}(r) is {one:.6g} at r = 1e4 "
            f"and {farthest:.6g} at r = 1e7"
        )
    if a < -1e-9:
        raise ValueError(f"{name} ends as {a:.6g}/r at large r, but its 1/r tail must be repulsive")
    return float(a) if a > 1e-9 else 0.0, float(c) if abs(c) > 1e-8 * (1 + abs(a)) else 0.0
