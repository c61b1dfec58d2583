"""The solvers' radial grid, and Filon's transform on it."""

import functools
from dataclasses import dataclass, field
from typing import Any

from .. import _core
from .._base import Array, ArrayLike, integer, positive, real, real_array


def _read_only(array: Array) -> Array:
    array.flags.writeable = False
    return array


@dataclass(frozen=True)
class Grid:
    """The radii r = (i + 1/2) dr and the wavenumbers k = (j + 1/2) dk, with dk = pi / (points dr).

    Neither holds the origin, so a function may diverge there.

    Attributes:
        points: A power of two, from 128 to 2^22.
        dr: The step in r.
    """

    __module__ = "jellium.kernels"

    points: int = 1024
    dr: float = 0.05
    _compiled: _core.Grid = field(init=False, repr=False, compare=False)

    def __post_init__(self) -> None:
        points, dr = integer("points", self.points), positive("dr", self.dr)
        vars(self).update(points=points, dr=dr, _compiled=_core.Grid(real("points", points), dr))

    def __reduce__(self) -> tuple[Any, ...]:
        return Grid, (self.points, self.dr)

    @property
    def dk(self) -> float:
        """The step in k."""
        return self._compiled.dk

    @functools.cached_property
    def r(self) -> Array:
        """The radii."""
        return _read_only(self._compiled.r)

    @functools.cached_property
    def k(self) -> Array:
        """The wavenumbers."""
        return _read_only(self._compiled.k)

    def to_k(self, f: ArrayLike) -> Array:
        """The transform int f(r) exp(i k.r) d^3r at each k, from f at each r.

        The error is of sixth order in dr, even if f has a cusp at the origin. f must have died out
        by the end of the grid, so take out any slow tail and transform that in closed form.

        Example:
            >>> import numpy as np
            >>> from jellium import kernels
            >>> grid = kernels.Grid(1024, 0.05)
            >>> exact = 8 * np.pi / (1 + grid.k**2) ** 2
            >>> bool(abs(grid.to_k(np.exp(-grid.r)) - exact).max() < 1e-8)
            True
        """
        return self._compiled.to_k(real_array("f", f))

    def to_r(self, f: ArrayLike) -> Array:
        """The inverse, int f(k) exp(-i k.r) d^3k / (2 pi)^3 at each r, from f at each k.

        Example:
            >>> import numpy as np
            >>> from jellium import kernels
            >>> grid = kernels.Grid(1024, 0.05)
            >>> f = np.exp(-grid.r**2)
            >>> bool(abs(grid.to_r(grid.to_k(f)) - f).max() < 1e-8)
            True
        """
        return self._compiled.to_r(real_array("f", f))
