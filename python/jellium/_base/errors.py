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


class NoCrystal(ConvergenceError):
    """The gas has no stable phonons on this lattice."""


class FarOutsideRange(ValueError):
    """A method refuses an rs that is so far from the range in which it is tested."""


class Caveat(str):
    """The text of a warning about a result. Code asks for its `kind`, and never reads its words."""

    kind: str

    def __new__(cls, kind: str, text: str) -> "Caveat":
        caveat = super().__new__(cls, text)
        caveat.kind = kind
        return caveat

    def __getnewargs__(self) -> tuple[str, str]:  # type: ignore[override]
        return self.kind, str(self)


def kind_of(warning: str) -> str:
    """It is empty for a warning that an earlier release saved."""
    return warning.kind if isinstance(warning, Caveat) else ""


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
        warnings.warn(str(message), PhysicsWarning, stacklevel=level)
