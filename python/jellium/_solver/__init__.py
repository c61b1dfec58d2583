"""What the methods share: their registry, and the request that they hand to C++."""

from .accuracy import Mesh, cores_counted_on, request, thread_count
from .registry import (
    DEFAULT_METHOD,
    METHODS,
    NOT_INPUTS,
    HoldsMethod,
    Method,
    MethodName,
    find,
    method,
    method_for,
    recorded,
)

__all__ = [
    "DEFAULT_METHOD",
    "METHODS",
    "NOT_INPUTS",
    "HoldsMethod",
    "Mesh",
    "Method",
    "MethodName",
    "cores_counted_on",
    "find",
    "method",
    "method_for",
    "recorded",
    "request",
    "thread_count",
]
