"""The library's exceptions and its warning."""

import math
import os
import sys
import warnings


class ConvergenceError(RuntimeError):
    """A solve did not reach its tolerance. `residual` is how far it got, or NaN."""

    __module__ = "jellium"

    def __init__(self, message: str, residual: float = math.nan) -> None:
        super().__init__(message)
        self.residual = residual

    @classmethod
    def of(cls, equation: str, residual: float) -> "ConvergenceError":
        """The error for an iteration that stopped short."""
        return cls(
            f"{equation} did not converge (residual {residual:.1e}); it may have no solution here. "
            "Try a weaker coupling, a larger rtol or a finer grid",
            residual,
        )


class NoMinimum(ConvergenceError, ValueError):
    """The energy has no minimum over the parameters that were left free."""


class PhysicsWarning(UserWarning):
    """The theory gives an unphysical result here, or is outside its range of validity."""

    __module__ = "jellium"


def warn(*messages: str | None) -> None:
    """A PhysicsWarning for each that is not None, at the first caller outside the package."""
    for message in filter(None, messages):
        package = os.path.dirname(os.path.dirname(__file__)) + os.sep
        frame, level = sys._getframe(), 1
        while frame.f_back and frame.f_code.co_filename.startswith(package):
            frame, level = frame.f_back, level + 1
        warnings.warn(message, PhysicsWarning, stacklevel=level)
