from . import classical, methods, transforms
from ._archive import load
from ._errors import ConvergenceError
from ._solve import solve

__all__ = ["ConvergenceError", "classical", "load", "methods", "solve", "transforms"]
