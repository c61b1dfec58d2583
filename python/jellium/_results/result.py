"""What a solve found: its numbers and curves, in the units asked for."""

import copy
from collections.abc import Iterable
from typing import Any, TypeVar

import numpy.typing as npt

from .._base.checks import Array, choice, distances
from .._base.errors import warn
from .._base.units import FERMI_LENGTH, RYDBERG, Units
from .._core import Curve, Gas

SPINS = ("parallel", "antiparallel", "up-up", "up-down", "down-down")
#: What else a pairing is called in an unpolarised gas.
_SYNONYMS = {
    "parallel": "up-up",
    "antiparallel": "up-down",
    "up-up": "parallel",
    "up-down": "antiparallel",
    "down-down": "parallel",
}

R = TypeVar("R", bound="Result")


def resolution(diagnostics: dict[str, Any]) -> dict[str, Any]:
    """The options that fix another solve at the grid and the quadrature order of this one."""
    found = {"order": diagnostics["order"]} if "order" in diagnostics else {}
    if "degree" in diagnostics:
        names = ("degree", "range", "splits", "inner_elements")
        return found | {"_mesh": tuple(diagnostics[name] for name in names)}
    if "dr" in diagnostics:  # or else "points" are a quadrature's nodes
        return {"points": diagnostics["points"], "dr": diagnostics["dr"]} | found
    return found


def form_factor_of(state: "Result") -> tuple[Array, ...] | None:
    """The samples k and f, if its interaction was a user's function."""
    return state._gas.form_factor


def contact_of(state: "Result") -> float:
    """r v(r) at the origin, over e^2. The cusps are in proportion to it."""
    return state._gas.contact


def coulomb_rs_of(state: "Result") -> float:
    """The rs of the Coulomb gas that interacts as strongly."""
    return state._gas.coulomb_rs


def spins_of(state: "Result", name: str) -> list[str]:
    """The pairings of spins for which a state has that function."""
    return [spin for spin in SPINS if f"{name}_{spin}" in state.functions]


def ideal_gas_of(state: "Result") -> Gas:
    """One with its density and its Fermi seas, but not its interaction."""
    return Gas(state.rs, state.nu, state.zeta, dimension=state.dimension)


class Result:
    """The part of a State that neither shows nor saves it."""

    method = ""
    version = ""
    _units = Units()

    def __init__(
        self,
        gas: Gas,
        *,
        energy: float,
        error: float,
        terms: dict[str, float],
        diagnostics: dict[str, Any],
        curves: dict[str, Curve],
        warnings: tuple[str, ...],
        parameters: dict[str, float] | None = None,
    ) -> None:
        self._gas = gas
        self._energy = energy
        self._error = error
        self._terms = terms
        self._curves = curves
        self.options: dict[str, Any] = {}
        self.parameters = parameters or {}
        self.diagnostics = diagnostics
        self.warnings = warnings

    @property
    def rs(self) -> float:
        """The Wigner-Seitz radius, in bohr."""
        return self._gas.rs

    @property
    def nu(self) -> float:
        """The spin degeneracy, which is infinite for bosons."""
        return self._gas.nu

    @property
    def zeta(self) -> float:
        """The spin polarisation that was asked for, or zero."""
        return self._gas.zeta

    @property
    def interaction(self) -> str:
        """Its name, or "function NAME" or "table" for a form factor of your own."""
        return self._gas.interaction

    @property
    def mu(self) -> float | None:
        """The screening wavenumber of that interaction, in 1/bohr."""
        return self._gas.mu

    @property
    def dimension(self) -> int:
        return self._gas.dimension

    @property
    def screening_length(self) -> float | None:
        """That of a gated or Keldysh layer, in bohr."""
        return self._gas.screening_length

    @property
    def kf(self) -> float:
        """The Fermi wavenumber of the majority spin, in 1/bohr. For bosons it is that of nu = 2."""
        return self._gas.kf

    @property
    def units(self) -> dict[str, str]:
        """The units of "energy" and "length"."""
        return self._units._asdict()

    @property
    def correlation_energy(self) -> float:
        """The energy less the Hartree-Fock energy."""
        return self._energy * self._units.per_rydberg

    @property
    def total_energy(self) -> float:
        hartree_fock = self._gas.kinetic_energy + self._gas.exchange_energy
        return (hartree_fock + self._energy) * self._units.per_rydberg

    @property
    def error(self) -> float:
        """The estimated numerical error of the energy. It is NaN if the grid was fixed."""
        return self._error * self._units.per_rydberg

    @property
    def terms(self) -> dict[str, float]:
        """Named parts of the energy."""
        return {name: value * self._units.per_rydberg for name, value in self._terms.items()}

    @property
    def functions(self) -> tuple[str, ...]:
        """The names of those that it has, such as "g", "S" and "u_parallel"."""
        return tuple(self._curves)

    def in_units(self: R, energy: str = RYDBERG, length: str = FERMI_LENGTH) -> R:
        """This state with energies in Ry, Ha or eV, and lengths in 1/kF or bohr.

        A unit that is left out goes back to its default, with a warning if that changes it.
        """
        converted = object.__new__(type(self))
        vars(converted).update(vars(self), _units=self._units.changed_to(energy, length))
        for name in ("options", "parameters", "diagnostics"):
            setattr(converted, name, copy.copy(getattr(self, name)))
        return converted

    def g(self, r: npt.ArrayLike, spin: str | None = None) -> Any:
        """The pair distribution function, of all pairs or of those with one `spin`.

        That is "up-up", "up-down" or "down-down", where up is the majority. At zeta = 0 it
        may also be "parallel" or "antiparallel".
        """
        return self._evaluate("g", "r", r, spin)

    def S(self, k: npt.ArrayLike, spin: str | None = None) -> Any:
        """The static structure factor. The total is the sum of sqrt(x_a x_b) S_ab over the spins.

        x_a is the fraction of the particles with the spin a. So the parallel and antiparallel ones
        of an unpolarised gas add up to the total.
        """
        return self._evaluate("S", "k", k, spin)

    def u(self, r: npt.ArrayLike, spin: str | None = None) -> Any:
        """The Jastrow function, in Psi = D exp(-(1/2) sum_{i<j} u(r_ij)). QMCPACK's U is u / 2."""
        return self._evaluate("u", "r", r, spin)

    def phi(self, k: npt.ArrayLike, spin: str | None = None) -> Any:
        """The Fourier transform of `u`, int u(r) exp(i k.r) d^dr, in length to the power d."""
        u, at = self._curve("u", "r", spin), self._to_kf("k", distances("k", k))
        values = u.transform(at, self._gas) / self._units.length_in_kf(self.kf) ** self.dimension
        return float(values) if values.ndim == 0 else values

    @property
    def u_tail(self) -> float | None:
        """The a with which `u` ends as a/r in three dimensions, or as a/sqrt(r) in two.

        It is zero for a u that falls faster, and None if the theory has no u.
        """
        u = next((curve for name, curve in self._curves.items() if name.startswith("u")), None)
        power = (self.dimension - 1) / 2
        return u.tail_term(power) / self._units.length_in_kf(self.kf) ** power if u else None

    def local_field(self, k: npt.ArrayLike) -> Any:
        """The static local-field factor G(k) of a dielectric scheme."""
        return self._evaluate("local_field", "k", k, None)

    def _failures(self, names: Iterable[str], outcome: str) -> dict[str, str]:
        """Why any of these curves cannot be made. A warning says what the `outcome` is."""
        failed = {name: why for name in names if (why := self._curves[name].failure)}
        if failed:
            warn(f"{' and '.join(failed)} will be {outcome}: {next(iter(failed.values()))}")
        return failed

    def _to_kf(self, variable: str, at: Array) -> Array:
        if self._units.length == "bohr":
            return at * self.kf if variable == "r" else at / self.kf
        return at

    def _curve(self, name: str, variable: str, spin: str | None) -> Curve:
        key = name if spin is None else f"{name}_{choice('spin', spin, SPINS)}"
        if spin and key not in self._curves and self.zeta == 0:
            key = f"{name}_{_SYNONYMS[spin]}"
        if key not in self._curves:
            raise ValueError(self._why_not(name, variable, spin))
        return self._curves[key]

    def _evaluate(self, name: str, variable: str, at: npt.ArrayLike, spin: str | None) -> Any:
        values = self._curve(name, variable, spin)(self._to_kf(variable, distances(variable, at)))
        return float(values) if values.ndim == 0 else values

    def _why_not(self, name: str, variable: str, spin: str | None) -> str:
        if spins := spins_of(self, name):
            return f"{self.method} has a {name} for each spin: give spin={' or '.join(spins)}"
        if name in self._curves:
            able = "jastrow-spin or kallio-piilo-spin"
            return f"{self.method} does not give {name} for {spin} spins: use {able}"
        given = ", ".join(self._curves) or "only energies"
        return f"this {self.method} result does not give {name}({variable}): it has {given}"
