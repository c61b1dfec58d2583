"""Lets each solve of a scan start from an extrapolation of the solves before it."""

import contextlib
import math
from collections.abc import Hashable, Iterator
from contextvars import ContextVar

from ._checks import Array

_DEPTH = 5
_LONGEST_STEP = 0.3  # in ln rs
_LARGEST_AMPLIFICATION = 40.0

_trail: ContextVar[dict[Hashable, list[tuple[float, Array]]] | None] = ContextVar(
    "trail", default=None
)


@contextlib.contextmanager
def following() -> Iterator[None]:
    """Within this block and thread, `record` keeps what it is given. Elsewhere it does nothing."""
    token = _trail.set({})
    try:
        yield
    finally:
        _trail.reset(token)


def record(key: Hashable, rs: float, values: Array) -> None:
    trail = _trail.get()
    if trail is not None:
        x = math.log(rs)
        earlier = [entry for entry in trail.get(key, ()) if abs(entry[0] - x) > 1e-9]
        trail[key] = [*earlier[1 - _DEPTH :], (x, values)]


def predict(key: Hashable, rs: float) -> Array | None:
    """The polynomial in ln rs through as many recent records as it can safely use."""
    known = (_trail.get() or {}).get(key)
    x = math.log(rs)
    if not known or abs(x - known[-1][0]) > _LONGEST_STEP:
        return None
    while True:
        nodes = [entry[0] for entry in known]
        weights = [math.prod([(x - b) / (a - b) for b in nodes if b != a]) for a in nodes]
        if sum(map(abs, weights)) <= _LARGEST_AMPLIFICATION:
            break
        known = known[1:]
    prediction = weights[0] * known[0][1]
    for weight, (_, values) in zip(weights[1:], known[1:], strict=True):
        prediction += weight * values
    return prediction
