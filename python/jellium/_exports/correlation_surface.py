"""A theory's correlation energy at any density and polarisation, from a grid of solves.

It is in Ry, as a function of x = ln rs times powers of y = 1 - zeta^2. The powers are 0, 1, 4/3,
5/3, ..., as those of the minority's density are. A function of x comes as an array whose first
index is the order of its derivative, from 0 to 2, and whose second is the power of y.
"""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from numpy.polynomial import chebyshev

from .._base.checks import Array
from .._base.errors import ConvergenceError
from .._core import correlation_limits
from .._results.state import State
from .._solver.registry import MARGIN, Method
from .._studies.batches import Batch, solve_batches

#: In Ry: the accuracy of the interpolation.
ACCURACY = 1e-5
_POLARISATIONS = 9
#: A screened gas is solved for up to this mu rs, where its tested range ends.
_LARGEST_MU_RS = 5
#: Below this mu^2 rs, it follows its limit at high density.
_DENSE_LIMIT = 0.02

OfDensity = Callable[[Array], Array]


def _high_density(x: Array) -> Array:
    """ln rs, 1, rs and rs ln rs."""
    rs, one, zero = np.exp(x), np.ones_like(x), np.zeros_like(x)
    return np.array(
        [[x, one, rs, rs * x], [one, zero, rs, rs * (x + 1)], [zero, zero, rs, rs * (x + 2)]]
    )


def _powers_of_rs(powers: tuple[float, ...], x: Array) -> Array:
    column = np.array(powers)[:, None]
    return np.array([column**n * np.exp(column * x) for n in range(3)])


class _Continuation:
    """The sum of some `forms` that meets a function at an `end`, with two derivatives.

    Three of the forms are free. A fourth comes first, and has the coefficients `leading`.
    """

    def __init__(
        self, function: OfDensity, end: float, forms: OfDensity, leading: Array | None = None
    ) -> None:
        at_end, wanted = (f(np.array([end]))[..., 0] for f in (forms, function))
        known = np.zeros((0, wanted.shape[1])) if leading is None else leading[None]
        free = np.linalg.solve(at_end[:, -3:], wanted - at_end[:, :-3] @ known)
        self.forms, self.coefficients = forms, np.vstack([known, free])

    def __call__(self, x: Array) -> Array:
        return np.asarray(np.einsum("mfi,fp->mpi", self.forms(x), self.coefficients))


class Polarisations:
    """Those at which a method is solved."""

    def __init__(self, method: Method, progress: bool | None) -> None:
        self.method, self.progress, self.has_spin = method, progress, "zeta" in method.defaults
        y = np.sin(np.linspace(math.pi / 2, 0, _POLARISATIONS if self.has_spin else 1)) ** 3
        self.zetas, self.powers = (
            np.sqrt(1 - y).tolist(),
            np.append(0, np.arange(3, y.size + 2)) / 3,
        )
        #: From a row of values at the zetas to the coefficients of the powers.
        self.per_power = np.linalg.inv(y[:, None] ** self.powers).T

    def energies(self, x: Array, **gas: Any) -> Array:
        radii = np.exp(x).tolist()
        batches = [Batch(self.method.name, gas | {"zeta": zeta}, radii) for zeta in self.zetas]
        found = []
        for outcome in solve_batches(batches, None, None, self.progress):
            if not isinstance(outcome, State):
                raise outcome or KeyboardInterrupt
            found.append(outcome.correlation_energy)
        return np.reshape(found, (len(batches), -1)).T

    def in_zeta(self, in_x: Array, zeta: Array, y: Array) -> Array:
        """Element [m, n] is the energy's m-th derivative in x and n-th in zeta. It needs y > 0."""
        p = self.powers[:, None]
        value = y**p
        first, second = -2 * zeta * p * value / y, (4 * zeta**2 * (p - 1) / y - 2) * p * value / y
        return np.asarray(np.einsum("mpi,npi->mni", in_x, [value, first, second]))


class _Interpolant:
    """A Chebyshev series through `energies` between two rs. It is constant past them."""

    def __init__(
        self,
        spins: Polarisations,
        energies: OfDensity,
        radii: tuple[float, float],
        nodes_per_e_fold: float,
    ) -> None:
        self.ends = math.log(radii[0]), math.log(radii[1])
        self.centre, self.radius = sum(self.ends) / 2, (self.ends[1] - self.ends[0]) / 2
        nodes = chebyshev.chebpts2(6 + int(2 * nodes_per_e_fold * self.radius))
        series = chebyshev.chebfit(
            nodes, energies(self.centre + self.radius * nodes), nodes.size - 1
        )
        if abs(series[-1]).max() > ACCURACY / 2:
            raise ConvergenceError(
                f"the {spins.method.name} energy is too rough in rs to interpolate"
            )
        self.series = [
            chebyshev.chebder(series @ spins.per_power, n, 1 / self.radius) for n in range(3)
        ]

    def __call__(self, x: Array) -> Array:
        inside = (x.clip(*self.ends) - self.centre) / self.radius
        return np.array([chebyshev.chebval(inside, series) for series in self.series])


class Coulomb:
    """Past each end of the theory's range, the limiting form has its exact leading term."""

    def __init__(self, spins: Polarisations) -> None:
        self.inside = _Interpolant(
            spins, spins.energies, (spins.method.lowest, spins.method.highest), 1.5
        )
        logarithm, crystal = (
            np.transpose([correlation_limits(z) for z in spins.zetas]) @ spins.per_power
        )
        (first, last), low_density = self.inside.ends, partial(_powers_of_rs, (-1, -1.5, -2, -2.5))
        self.dense = _Continuation(self.inside, first, _high_density, logarithm)
        self.dilute = _Continuation(self.inside, last, low_density, crystal)

    def __call__(self, x: Array) -> Array:
        values, dense, dilute = self.inside(x), x < self.inside.ends[0], x > self.inside.ends[1]
        values[..., dense], values[..., dilute] = self.dense(x[dense]), self.dilute(x[dilute])
        return values


class RangePart:
    """The long-range or the short-range part of the Coulomb gas's energy, at a fixed mu.

    The long part is the erf gas's energy, or what a gas of short range lacks. It vanishes as rs at
    high density. The short part is the rest, and vanishes as the density at low density.
    """

    def __init__(self, spins: Polarisations, interaction: str, mu: float, long_range: bool) -> None:
        highest, densest = (
            min(spins.method.highest, _LARGEST_MU_RS / mu),
            spins.method.lowest / MARGIN,
        )
        if highest < 10 * densest:
            most = _LARGEST_MU_RS / (10 * densest)
            raise ValueError(f"mu must be at most {most:g}/bohr for this functional, not {mu:g}")
        lowest = max(min(spins.method.lowest, _DENSE_LIMIT / mu**2), 1.001 * densest)

        def long_part(x: Array) -> Array:
            own = spins.energies(x, interaction=interaction, mu=mu)
            return own if interaction == "erf" else spins.energies(x) - own

        self.long_range, self.coulomb = long_range, Coulomb(spins)
        self.inside = _Interpolant(spins, long_part, (lowest, highest), 3.2)
        first, last = self.inside.ends
        self.dense = _Continuation(self.inside, first, partial(_powers_of_rs, (1, 1.5, 2)))
        # With erf, the short part ends as the first-order energy of an empty hole, -3y / 8 mu^2
        # rs^3. A very small mu reaches that limit too far out to make use of it.
        known = interaction == "erf" and highest < spins.method.highest
        leading = (
            -3 / (8 * mu**2) * (1 - np.square(spins.zetas)) @ spins.per_power if known else None
        )
        forms = partial(_powers_of_rs, (-3, -4, -5, -6) if known else (-3, -4, -5))
        self.dilute = _Continuation(
            lambda x: self.coulomb(x) - self.inside(x), last, forms, leading
        )

    def __call__(self, x: Array) -> Array:
        long, dense, dilute = self.inside(x), x < self.inside.ends[0], x > self.inside.ends[1]
        long[..., dense] = self.dense(x[dense])
        whole = self.coulomb(x)
        short = whole - long
        short[..., dilute] = self.dilute(x[dilute])
        long[..., dilute] = whole[..., dilute] - short[..., dilute]
        return np.asarray(long if self.long_range else short)
