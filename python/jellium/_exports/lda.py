"""The exchange energy plus a theory's correlation, as PySCF calls a functional. In Ha and bohr."""

import math
from typing import Any

import numpy as np
import numpy.typing as npt

from .._base.checks import Array, real_array
from .._base.errors import warn
from .._core import Gas, local_exchange
from .._solver.registry import Method
from .correlation_surface import Coulomb, OfDensity, Polarisations, RangePart

#: A density below this counts as none. A spin's share counts as at least _LEAST_SHARE, since the
#: second derivatives diverge at full polarisation.
_EMPTY, _LEAST_SHARE = 1e-30, 1e-20
#: Rounding takes a density no further below zero.
_ROUNDING = 1e-12


def _spin_densities(rho: npt.ArrayLike, by_spin: bool) -> Array:
    """The rows up and down, from any of PySCF's layouts. Its gradients follow the density."""
    given = np.atleast_1d(real_array("rho", rho))
    if not np.isfinite(given).all():
        raise ValueError("rho must be finite")
    spins = given if by_spin else np.array([given / 2, given / 2])
    # Further densities are told from gradients by their sign.
    if spins.ndim == 3 and (
        spins.shape[1] == 1 or (spins.shape[1] in (4, 5, 6) and (spins[:, 1:4] < -_ROUNDING).any())
    ):
        spins = spins[:, 0]
    if spins.ndim != 2 or len(spins) != 2:
        raise ValueError(
            f"rho must have the shape (n,), or (2, n) with spin=1, not {given.shape} with "
            f"spin={int(by_spin)}. Flatten the points into one axis"
        )
    return spins.clip(0)


class LocalDensityFunctional:
    def __init__(self, method: Method, gas: Gas, complement: bool, progress: bool | None) -> None:
        """Only the interaction of the `gas` counts."""
        self._name, self._gas, self._spins = method.name, gas, Polarisations(method, progress)
        self._complement, self._long_range = complement, (gas.interaction == "erf") != complement
        self._correlation: OfDensity = (
            RangePart(self._spins, gas.interaction, gas.mu, self._long_range)
            if gas.mu
            else Coulomb(self._spins)
        )

    def __repr__(self) -> str:
        part = "the complement of " if self._complement else ""
        gas = f"the {self._gas.interaction} gas" + (
            f" at mu = {self._gas.mu:g}" if self._gas.mu else ""
        )
        return f"<LDA for {part}{gas}, with the correlation of jellium's {self._name}>"

    def __call__(
        self,
        xc_code: object,
        rho: npt.ArrayLike,
        spin: int = 0,
        relativity: int = 0,
        deriv: int = 1,
        omega: float | None = None,
        verbose: object = None,
    ) -> tuple[Any, ...]:
        if deriv > 2:
            raise ValueError(f"deriv must be at most 2, not {deriv}")
        if omega and omega != self._gas.mu:
            own = f"has mu = {self._gas.mu:g}" if self._gas.mu else "is not range-separated"
            raise ValueError(f"this functional {own}, but omega is {omega}")
        up, down = _spin_densities(rho, bool(spin))
        if spin and not self._spins.has_spin:
            lack = f"{self._name} has no spin polarisation"
            if not np.allclose(up, down, 1e-9, 1e-14):
                raise ValueError(f"{lack}: use beyond-jastrow or optimal")
            if deriv == 2:  # PySCF asks for these for singlets too, which need only the sum
                warn(
                    f"{lack}, so its second derivatives by spin are right only in the sum uu + ud. "
                    "For triplets and spin stability, use beyond-jastrow or optimal"
                )
        present = up + down > _EMPTY
        n = np.where(present, up + down, 1.0)
        shares = np.where(present, np.maximum([up / n, down / n], _LEAST_SHARE), 0.5)

        x, zeta = np.log(3 / (4 * math.pi * n)) / 3, shares[0] - shares[1]
        e = self._spins.in_zeta(self._correlation(x), zeta, 4 * shares[0] * shares[1]) / 2
        # n d/dn_s = -(1/3) d/dx + lever_s d/d(zeta).
        lever = 2 * np.array([shares[1], -shares[0]])
        exchange = local_exchange(self._gas, self._long_range, (n * shares).ravel()).reshape(
            3, 2, n.size
        )
        energy = e[0, 0] + (shares * exchange[0]).sum(axis=0)
        first = e[0, 0] - e[1, 0] / 3 + lever * e[0, 1] + exchange[1]
        s, t = lever[[0, 0, 1]], lever[[0, 1, 1]]
        second = e[2, 0] / 9 - e[1, 0] / 3 - (s + t) * e[1, 1] / 3 + s * t * e[0, 2]
        second[[0, 2]] += exchange[2] / shares
        first, second = first * present, second * present / n
        if not spin:
            first, second = first[0], (second[0] + second[1]) / 2
        first, second = np.ascontiguousarray(first.T), np.ascontiguousarray(second.T)
        return energy * present, (first, None, None, None), (second,), None
