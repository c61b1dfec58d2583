"""A user's callable as a function of arrays, whose values are checked."""

import contextlib
from collections.abc import Callable
from typing import Any

import numpy as np

from .._base import Array, Function, real_array

UserCallable = Callable[[Any], Any]


def _at_point(function: UserCallable, point: float, tolerated: type[Exception]) -> Any:
    """None if it raises a `tolerated` error."""
    with contextlib.suppress(tolerated):
        try:
            return function(point)
        except (TypeError, IndexError, AttributeError):  # it may take nothing but arrays
            return function(np.array([point]))
    return None


def values_of(
    function: UserCallable,
    x: Array,
    name: str,
    variable: str,
    tolerated: type[Exception] = ArithmeticError,
    mark: float = np.nan,
) -> Array:
    """At each x, and `mark` where it raises a `tolerated` error.

    One number for a whole array may be a constant, or a norm or a mean that was written for one
    point. Either is right if it is called point by point.
    """
    label = f"{name}({variable})"
    try:
        result = function(x.copy())
    except (TypeError, ValueError, tolerated):
        result = 0.0  # so it is called point by point
    if (values := real_array(label, result)).size == 1:
        found = [_at_point(function, point, tolerated) for point in x.tolist()]
        if x.size > 1 and all(value is None for value in found):  # then it is no matter of range
            real_array(label, function(float(x[x.size // 2])))
        values = np.concatenate([real_array(label, mark if v is None else v).flat for v in found])
    if values.shape != x.shape:
        raise ValueError(f"{name} must return one value for each {variable}, not {values.shape}")
    return values


def refuse_mixing(function: UserCallable, name: str, variable: str, unit: float = 1.0) -> None:
    """A norm or a mean within a formula mixes the points of an array. `unit` is a typical x."""
    with np.errstate(all="ignore"):
        try:
            first, _, _ = function(np.array([0.6 * unit, 0.3 * unit, 2.7 * unit]))
            together = float(first)
        except Exception:  # it takes only points, or its fault shows when it is used
            return
        _refuse_if_other_alone(function, 0.6 * unit, together, name, variable)


def _refuse_if_other_alone(
    function: UserCallable, point: float, together: float, name: str, variable: str
) -> None:
    """`together` is its value at that point within an array."""
    try:
        alone = float(function(point))
    except Exception:  # it takes only arrays
        return
    if abs(together - alone) > 1e-6 * (abs(together) + abs(alone)) + 1e-12:
        raise ValueError(
            f"{name} must give one value for each {variable}, from that {variable} alone, but its "
            "values differ between an array and single points. Give any sum or mean in it an axis, "
            "or wrap it in numpy.vectorize"
        )


def _refuse_unless_finite(
    x: Array, values: Array, name: str, variable: str, hard: bool = False
) -> None:
    if np.isfinite(values).all():
        return
    bad = ~(np.isfinite(values) | (hard & (values > 0)))
    if bad.any():
        first = np.flatnonzero(bad)[x[bad].argmin()]
        raise ValueError(
            f"{name} is not finite at {variable} = {x[first]:.6g}: it is {values[first]}"
        )


def checked(function: UserCallable, name: str, variable: str, *, hard: bool = False) -> Function:
    """`function` for arrays, with finite values. If `hard`, it may also be +inf."""

    def evaluate(x: Array) -> Array:
        with np.errstate(all="ignore"):
            values = values_of(function, x, name, variable)
        _refuse_unless_finite(x, values, name, variable, hard)
        return values

    return evaluate


def checked_samples(function: UserCallable, x: Array, name: str, variable: str) -> Array:
    """Both `checked` and `refuse_mixing`, for a function that is needed only at these points."""
    inner = x.size // 3
    with np.errstate(all="ignore"):
        values = values_of(function, x, name, variable)
        _refuse_if_other_alone(function, x.item(inner), values.item(inner), name, variable)
    _refuse_unless_finite(x, values, name, variable)
    return values


def name_of(function: object) -> str:
    """All that a result records of it."""
    return f"function {getattr(function, '__qualname__', type(function).__name__)}"
