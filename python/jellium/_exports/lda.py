"""Slater's exchange plus a theory's correlation, as PySCF calls a functional. In Ha and bohr."""

import math
from typing import Any

import numpy as np
import numpy.typing as npt

from .._base.checks import Array, real_array
from .._base.errors import warn
from .correlation_surface import CorrelationSurface

#: A density below this counts as none. A spin's share counts as at least _LEAST_SHARE, since the
#: second derivatives diverge at full polarisation.
_EMPTY, _LEAST_SHARE = 1e-30, 1e-20
#: Rounding takes a density no further below zero.
_ROUNDING = 1e-12
_SLATER = -0.75 * (6 / math.pi) ** (1 / 3)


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
    def __init__(self, name: str, correlation: CorrelationSurface) -> None:
        self._name, self._correlation = name, correlation

    def __repr__(self) -> str:
        return f"<LDA with the correlation of jellium's {self._name}>"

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
        if omega:
            raise ValueError(f"this functional is not range-separated, but omega is {omega}")
        up, down = _spin_densities(rho, bool(spin))
        if spin and not self._correlation.has_spin:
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
        e = self._correlation(x, zeta, 4 * shares[0] * shares[1]) / 2
        # n d/dn_s = -(1/3) d/dx + lever_s d/d(zeta).
        lever, slater = 2 * np.array([shares[1], -shares[0]]), _SLATER * np.cbrt(n * shares)
        energy = e[0, 0] + (shares * slater).sum(axis=0)
        first = e[0, 0] - e[1, 0] / 3 + lever * e[0, 1] + 4 / 3 * slater
        s, t = lever[[0, 0, 1]], lever[[0, 1, 1]]
        second = e[2, 0] / 9 - e[1, 0] / 3 - (s + t) * e[1, 1] / 3 + s * t * e[0, 2]
        second[[0, 2]] += 4 / 9 * slater / shares
        first, second = first * present, second * present / n
        if not spin:
            first, second = first[0], (second[0] + second[1]) / 2
        first, second = np.ascontiguousarray(first.T), np.ascontiguousarray(second.T)
        return energy * present, (first, None, None, None), (second,), None
