"""Filon's quadrature of oscillatory integrals."""

from __future__ import annotations

from typing import Any

from . import _core
from ._base import ArrayLike, choice, positive, real_array

__all__ = ["filon"]


def filon(f: ArrayLike, dr: float, k: ArrayLike, kind: str = "sin") -> Any:
    """The integral of f(r) sin(kr) or f(r) cos(kr) from r = 0 to the last sample.

    Parabolas through the samples are integrated exactly, so the error is O(dr^4) and does not
    grow with k dr. Consecutive points of a conjugate grid, k_j = j pi / (N dr) with j <= N for any
    N, take O(N log N) together. Any other k takes O(len(f)).

    Args:
        f: Three or more samples at r = 0, dr, 2 dr, ... Their number may be even or odd.
        dr: The spacing of the samples.
        k: A number, or an array of any shape.
        kind: "sin" or "cos".

    Returns:
        A float, or an array of the shape of `k`.

    Example:
        >>> import jellium
        >>> samples = [2.0**-(i / 100) for i in range(4001)]
        >>> round(jellium.transforms.filon(samples, 0.01, 2.0, "sin"), 6)
        0.446383
    """
    sine = choice("kind", kind, ("sin", "cos")) == "sin"
    return _core.filon(real_array("f", f), positive("dr", dr), real_array("k", k), sine)
