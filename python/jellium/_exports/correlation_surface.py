"""A theory's correlation energy at any density and polarisation, from a grid of solves."""

import math

import numpy as np
from numpy.polynomial import chebyshev

from .._base.checks import Array
from .._base.errors import ConvergenceError
from .._core import Gas
from .._results.state import State
from .._solver.registry import Method
from .._studies.batches import Batch, solve_batches

#: In Ry: the accuracy of the interpolation, the exact coefficient of ln rs at high density, and
#: rs times the energy of the Wigner crystal.
ACCURACY, _LOGARITHM, _MADELUNG = 1e-5, 2 * (1 - math.log(2)) / math.pi**2, -1.79186
_POLARISATIONS = 9


def _high_density(x: Array) -> Array:
    """ln rs, 1, rs and rs ln rs: their values, and two derivatives in x = ln rs."""
    rs, one, zero = np.exp(x), np.ones_like(x), np.zeros_like(x)
    return np.array(
        [[x, one, rs, rs * x], [one, zero, rs, rs * (x + 1)], [zero, zero, rs, rs * (x + 2)]]
    )


def _low_density(x: Array) -> Array:
    """The powers of rs from -1 to -5/2, likewise."""
    powers = -np.array([[1], [1.5], [2], [2.5]])
    return np.array([powers**n * np.exp(powers * x) for n in range(3)])


def _known_limits(zeta: float) -> tuple[float, float]:
    """The coefficients of ln rs at high density (Wang and Perdew 1991), and of 1/rs at low."""
    up, down = (1 + zeta) ** (1 / 3), (1 - zeta) ** (1 / 3)
    mixed = up * down * (up + down) - up**3 * math.log1p(down / up)
    mixed -= down**3 * math.log1p(up / down) if down else 0.0
    logarithm = _LOGARITHM * (0.5 + mixed / (4 * (1 - math.log(2))))
    return logarithm, _MADELUNG - Gas(1.0, 2, zeta).exchange_energy


class CorrelationSurface:
    """A Chebyshev series in x = ln rs, times powers of y = 1 - zeta^2, in Ry.

    The powers are 0, 1, 4/3, 5/3, ..., as those of the minority's density are. Past each end of the
    theory's range, the limiting form has its known leading term and matches two derivatives.
    """

    def __init__(self, method: Method, progress: bool | None) -> None:
        self.has_spin = "zeta" in method.defaults
        self.ends = math.log(method.lowest), math.log(method.highest)
        self.centre, self.radius = sum(self.ends) / 2, (self.ends[1] - self.ends[0]) / 2
        nodes = chebyshev.chebpts2(6 + int(3 * self.radius))
        radii = np.exp(self.centre + self.radius * nodes).tolist()
        y = np.sin(np.linspace(math.pi / 2, 0, _POLARISATIONS if self.has_spin else 1)) ** 3
        self.powers = np.append(0, np.arange(3, y.size + 2)) / 3
        zetas = np.sqrt(1 - y).tolist()

        batches = [Batch(method.name, {"zeta": z} if self.has_spin else {}, radii) for z in zetas]
        energies = []
        for outcome in solve_batches(batches, None, None, progress):
            if not isinstance(outcome, State):
                raise outcome or KeyboardInterrupt
            energies.append(outcome.correlation_energy)
        series = chebyshev.chebfit(nodes, np.reshape(energies, (y.size, -1)).T, nodes.size - 1)
        if abs(series[-1]).max() > ACCURACY / 2:
            raise ConvergenceError(f"the {method.name} energy is too rough in rs to interpolate")

        per_power = np.linalg.inv(y[:, None] ** self.powers).T
        self.series = [chebyshev.chebder(series @ per_power, n, 1 / self.radius) for n in range(3)]
        self.continuations = []
        limits = np.transpose([_known_limits(zeta) for zeta in zetas]) @ per_power
        for form, end, leading in zip(
            (_high_density, _low_density), self.ends, limits, strict=True
        ):
            at_end = form(np.array([end]))[..., 0]
            missing = self._inside(np.array([end]))[..., 0] - np.outer(at_end[:, 0], leading)
            self.continuations.append(np.vstack([leading, np.linalg.solve(at_end[:, 1:], missing)]))

    def _inside(self, x: Array) -> Array:
        return np.array(
            [chebyshev.chebval((x - self.centre) / self.radius, s) for s in self.series]
        )

    def __call__(self, x: Array, zeta: Array, y: Array) -> Array:
        """Element [m, n] is the energy's m-th derivative in x and n-th in zeta. It needs y > 0."""
        in_x = self._inside(np.clip(x, *self.ends))
        outside = x < self.ends[0], x > self.ends[1]
        for form, where, terms in zip(
            (_high_density, _low_density), outside, self.continuations, strict=True
        ):
            in_x[..., where] = np.einsum("mfi,fp->mpi", form(x[where]), terms)
        p = self.powers[:, None]
        value = y**p
        in_zeta = [
            value,
            -2 * zeta * p * value / y,
            (4 * zeta**2 * (p - 1) / y - 2) * p * value / y,
        ]
        return np.asarray(np.einsum("mpi,npi->mni", in_x, in_zeta))
