"""What the methods share: their registry, and the request that they hand to C++."""

from .accuracy import Mesh, request, thread_count
from .registry import METHODS, HoldsMethod, Method, MethodName, find, method, recorded

__all__ = [
    "METHODS",
    "HoldsMethod",
    "Mesh",
    "Method",
    "MethodName",
    "find",
    "method",
    "recorded",
    "request",
    "thread_count",
]
