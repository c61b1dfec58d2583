"""The HNC for classical fluids, on the kernel that the quantum theories use."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ._base import ArrayLike, distances, positive, warn, within
from ._core import RTOL, Curve, classical_fluid
from ._input import checked, refuse_mixing
from ._solver import request

__all__ = ["Fluid", "hnc", "one_component_plasma"]


@dataclass(frozen=True)
class Fluid:
    """A classical fluid in the HNC approximation. Lengths are those of the potential.

    Attributes:
        density: The number density.
        excess_energy: beta U / N.
        pressure: beta p, by the virial route.
        chemical_potential: The excess beta mu.
        error: The estimated numerical error of beta U / N, beta p / density and beta mu. It is
            NaN on a fixed grid.
        diagnostics: The grid and the iterations on it.
    """

    density: float
    excess_energy: float
    pressure: float
    chemical_potential: float
    error: float
    diagnostics: dict[str, float]
    _g: Curve = field(repr=False, compare=False)
    _S: Curve = field(repr=False, compare=False)

    def g(self, r: ArrayLike) -> Any:
        """The pair distribution function."""
        return np.maximum(self._g(distances("r", r)), 0)[()]

    def S(self, k: ArrayLike) -> Any:
        """The static structure factor."""
        return np.maximum(self._S(distances("k", k)), 0)[()]


def hnc(
    potential: Callable[[Any], Any],
    density: float,
    *,
    rtol: float = RTOL,
    points: int | None = None,
    dr: float | None = None,
) -> Fluid:
    """Solve the HNC for a fluid with any pair potential.

    Args:
        potential: beta v(r), for r > 0. It may have jumps and kinks, and be inf inside a hard
            core. A 1/r tail gets a neutralising background. Any other must fall faster than
            1/r^3, or oscillate within that.
        density: The number density.
        rtol: The relative accuracy.
        points: With `dr`, a grid to use instead of one that meets `rtol`.
        dr: The step of that grid.

    Example:
        >>> import jellium
        >>> fluid = jellium.classical.hnc(lambda r: 2 / (1 + r**8), density=0.5)
        >>> round(fluid.pressure, 4)
        1.6537
    """
    if not callable(potential):
        raise TypeError(f"potential must be a function of r, not {potential!r:.60}")
    density, accuracy = positive("density", density), request(None, rtol, points, dr)
    refuse_mixing(potential, "potential", "r", density ** (-1 / 3))
    report = classical_fluid(checked(potential, "potential", "r", hard=True), density, accuracy)
    warn(*report["warnings"])
    return Fluid(
        density,
        **report["terms"],
        error=report["error"],
        diagnostics=report["diagnostics"],
        _g=report["curves"]["g"],
        _S=report["curves"]["S"],
    )


def one_component_plasma(
    gamma: float, *, rtol: float = RTOL, points: int | None = None, dr: float | None = None
) -> Fluid:
    """The classical plasma, beta v = gamma / r, with lengths in ion-sphere radii.

    It is tested for 0.01 <= gamma <= 200. The other arguments are those of `hnc`.

    Example:
        >>> import jellium
        >>> round(jellium.classical.one_component_plasma(100).excess_energy, 3)
        -86.973
    """
    gamma = within("gamma", gamma, 1e-3, 1e3)
    return hnc(lambda r: gamma / r, 3 / (4 * math.pi), rtol=rtol, points=points, dr=dr)
