"""The exchange energy plus a theory's correlation, as PySCF calls a functional. In Ha and bohr."""

from typing import Any

import numpy as np

from .._base import Array, ArrayLike, methods_that, real_array, warn
from .._core import Gas, LocalDensity
from .._solver import Method
from .._studies.batches import Batch, solve_batches, states_of

#: The correlation energies for some radii and polarisations, of the Coulomb or the screened gas.
Solved = dict[tuple[tuple[float, ...], tuple[float, ...], bool], list[float]]

#: Rounding takes a density no further below zero.
_ROUNDING = 1e-12
#: In 1/bohr^3. No grid's result depends on points below this.
_NEGLIGIBLE_DENSITY = 1e-12
#: Of the sum of the densities: spin-unstable points that hold more can change a ground state.
_NOTABLE_SHARE = 1e-3


def _spin_densities(rho: ArrayLike, by_spin: bool) -> Array:
    """The rows up and down, from any of PySCF's layouts. Its gradients follow the density."""
    given = np.atleast_1d(real_array("rho", rho))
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
    def __init__(
        self, method: Method, gas: Gas, complement: bool, progress: bool | None, solved: Solved
    ) -> None:
        """Only the interaction of the `gas` counts. What is not yet `solved` is added to that."""

        def energies(radii: Any, zetas: Any, screened: bool) -> list[float]:
            if (key := (radii, zetas, screened)) not in solved:
                given = gas.options if screened else {}
                batches = [Batch(method, given | {"zeta": zeta}, radii) for zeta in zetas]
                states = states_of(solve_batches(batches, None, None, progress))
                solved[key] = [state.correlation_energy for state in states]
            return solved[key]

        self._method, self._gas, self._complement, self._solved = method, gas, complement, solved
        self._kernel = LocalDensity(energies, method.tested, method.takes("zeta"), gas, complement)

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self._method, self._gas, self._complement, False, self._solved)

    def __repr__(self) -> str:
        part, mu = "the complement of " if self._complement else "", self._gas.settings["mu"]
        gas = f"the {self._gas.interaction} gas" + (f" at mu = {mu:g}" if mu else "")
        return f"<LDA for {part}{gas}, with the correlation of jellium's {self._method.name}>"

    def _warn_if_uncovered(self, density: Array) -> None:
        lowest, highest = self._method.covered_rs
        if (lowest, highest) == (0, np.inf):  # a theory covers every density
            return
        with np.errstate(divide="ignore"):
            rs = np.cbrt(3 / (4 * np.pi * density))
        if np.any((rs < lowest * (1 - 1e-9)) | (rs > highest * (1 + 1e-9))):
            warn(
                f"some densities lie outside the calibrated range, {lowest:g} <= rs <= "
                f"{highest:g}. There the functional returns to the bare theory's"
            )

    def _warn_if_ferromagnetic(self, density: Array, deriv: int) -> None:
        """Where the uniform gas of this functional would polarise by itself."""
        n = density[density > _NEGLIGIBLE_DENSITY]
        even, polarised = (
            self._kernel(*spins).reshape(6, n.size) for spins in ((n / 2, n / 2), (n, 0 * n))
        )
        kinetic = 0.3 * (3 * np.pi**2 * n) ** (2 / 3)  # per particle of the unpolarised ideal gas
        stiffness = 20 / 9 * kinetic / n + even[3] - even[4]
        cost_of_polarising = (2 ** (2 / 3) - 1) * kinetic + polarised[0] - even[0]
        unstable = n[(stiffness < 0) | (cost_of_polarising < 0)]
        # Every atom's tail is that dilute. It counts for little, except in second derivatives.
        if unstable.size and (deriv == 2 or unstable.sum() > _NOTABLE_SHARE * n.sum()):
            warn(
                f"at low density this functional, from {self._method.name}, is a false "
                "ferromagnet: its uniform gas would polarise by itself, which that of Monte Carlo "
                "does not. Some of these densities are that low, so distrust a magnetic moment or "
                "a spin response that comes from them"
            )

    def __call__(
        self,
        xc_code: object,
        rho: ArrayLike,
        spin: int = 0,
        relativity: int = 0,
        deriv: int = 1,
        omega: float | None = None,
        verbose: object = None,
    ) -> tuple[Any, ...]:
        if deriv > 2:
            raise ValueError(f"deriv must be at most 2, not {deriv}")
        if omega and omega != (mu := self._gas.settings["mu"]):
            own = f"has mu = {mu:g}" if mu else "is not range-separated"
            raise ValueError(f"this functional {own}, but omega is {omega}")
        up, down = _spin_densities(rho, bool(spin))
        if spin and not self._method.takes("zeta"):
            lack = f"{self._method.name} has no spin polarisation"
            able = methods_that(lambda method: method.takes("zeta") and method.smooth)
            if not np.allclose(up, down, 1e-9, 1e-14):
                raise ValueError(f"{lack}: use {able}")
            if deriv == 2:  # PySCF asks for these for singlets too, which need only the sum
                warn(
                    f"{lack}, so its second derivatives by spin are right only in the sum uu + ud. "
                    f"For triplets and spin stability, use {able}"
                )
        self._warn_if_uncovered(up + down)
        rows = self._kernel(up, down).reshape(6, up.size)
        if spin and self._method.takes("zeta") and not self._complement:
            self._warn_if_ferromagnetic(up + down, deriv)
        first, second = (rows[1:3], rows[3:]) if spin else (rows[1], (rows[3] + rows[4]) / 2)
        first, second = np.ascontiguousarray(first.T), np.ascontiguousarray(second.T)
        return rows[0], (first, None, None, None), (second,), None
