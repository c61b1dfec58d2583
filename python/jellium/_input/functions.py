"""A user's callable as a function of arrays, whose values are checked."""

from collections.abc import Callable
from typing import Any

import numpy as np

from .._base.checks import Array, Function, real_array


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


def name_of(function: object) -> str:
    """All that a result records of it."""
    return f"function {getattr(function, '__qualname__', type(function).__name__)}"
