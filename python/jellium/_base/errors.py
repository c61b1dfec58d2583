"""The library's exception and warning."""

import math
import os
import sys
import warnings
from types import FrameType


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


class PhysicsWarning(UserWarning):
    """The theory gives an unphysical result here, or is outside its range of validity."""

    __module__ = "jellium"


def warn(message: str) -> None:
    """Issue a PhysicsWarning that points at the first caller outside the package."""
    package = os.path.dirname(os.path.dirname(__file__)) + os.sep
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame is not None and frame.f_code.co_filename.startswith(package):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, PhysicsWarning, stacklevel=level)
