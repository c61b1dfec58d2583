"""The gas at one density, in the kernels' units: lengths in 1/k_F and hbar^2/2m = 1."""

import functools
import math

from .. import _core
from .checks import choice, positive, real, within

ALPHA: float = (4 / (9 * math.pi)) ** (1 / 3)
INTERACTIONS = dict(_core.Interaction.__members__)
#: One grid has to span the mean spacing, 1/k_F and 1/mu. That limits nu, and mu rs.
LARGEST_FINITE_NU = 1e8
SCREENINGS, TESTED_SCREENINGS = (1e-9, 1e4), (0.1, 5.0)
#: At a step of this many 1/mu, the energy is off by 1e-4 of itself, and at 2 its sign can be wrong.
_COARSEST_STEP = 0.3

_ideal_gas = functools.lru_cache(maxsize=64)(_core.IdealGas)


class Gas:
    """Its Fermi seas and its interaction. k_F is the majority's, or for bosons that of nu = 2."""

    __slots__ = (
        "density",
        "e2",
        "interaction",
        "kf",
        "mu",
        "nu",
        "rs",
        "rydbergs",
        "scale",
        "zeta",
    )

    def __init__(
        self,
        rs: float,
        nu: float = 2.0,
        zeta: float = 0.0,
        interaction: str = "coulomb",
        mu: float | None = None,
    ) -> None:
        self.rs, self.nu, self.zeta, self.interaction = rs, nu, zeta, interaction
        #: In 1/bohr, like kf.
        self.mu = mu
        #: The wavenumber of the mean spacing, which is k_F for nu = 2.
        self.scale: float = (nu / (1 + abs(zeta)) / 2) ** (1 / 3) if nu != math.inf else 1.0
        self.kf: float = 1 / (ALPHA * rs * self.scale)
        #: The unit of energy, in Ry.
        self.rydbergs: float = self.kf**2
        self.e2 = 2 / self.kf
        self.density = self.scale**3 / (3 * math.pi**2)

    @classmethod
    def of(
        cls,
        rs: float,
        nu: object = 2.0,
        zeta: object = None,
        interaction: object = "coulomb",
        mu: object = None,
    ) -> "Gas":
        """From a user's arguments."""
        degeneracy = real("nu", nu, infinite=True)
        if not (1 <= degeneracy <= LARGEST_FINITE_NU or degeneracy == math.inf):
            raise ValueError(
                f"nu must be from 1 to {LARGEST_FINITE_NU:g}, or inf for bosons, not {nu}"
            )
        if zeta is not None and degeneracy != 2:
            raise ValueError(f"zeta is the polarisation of two spins, so it needs nu = 2, not {nu}")
        polarisation = 0.0 if zeta is None else within("zeta", zeta, -1, 1)
        kind = choice("interaction", interaction, INTERACTIONS)
        if kind == "coulomb":
            if mu is not None:
                raise ValueError("mu needs an interaction to screen: erf, erfc or yukawa")
            return cls(rs, degeneracy, polarisation)
        if mu is None:
            raise ValueError(f"the {kind} interaction needs mu, in 1/bohr")
        screening = positive("mu", mu)
        within("mu * rs", screening * rs, *SCREENINGS)
        return cls(rs, degeneracy, polarisation, kind, screening)

    def doubts(self, dr: float | None) -> tuple[str, ...]:
        """The warnings for a solve of this gas, whose step was fixed at `dr` or else chosen."""
        found, (lowest, highest) = [], TESTED_SCREENINGS
        if self.mu and not lowest <= round(self.mu * self.rs, 9) <= highest:
            found.append(
                f"mu * rs = {self.mu * self.rs:g} is outside the tested range, "
                f"{lowest:g} <= mu * rs <= {highest:g}"
            )
        if dr and dr * self.screening > _COARSEST_STEP:
            found.append(
                f"dr = {dr:g} does not resolve the length 1/mu, so the energy may be far off. Use "
                f"dr <= {_COARSEST_STEP / self.screening:.2g}, or leave the grid to the solver"
            )
        return tuple(found)

    def at(self, rs: float) -> "Gas":
        return Gas(rs, self.nu, self.zeta, self.interaction, self.mu)

    @property
    def fermions(self) -> bool:
        return self.nu != math.inf

    @property
    def long_ranged(self) -> bool:
        return self.interaction in ("coulomb", "erf")

    @property
    def screening(self) -> float:
        """mu in k_F, or zero."""
        return self.mu / self.kf if self.mu else 0.0

    @property
    def ideal(self) -> _core.IdealGas:
        return _ideal_gas(self.nu, self.zeta)

    @property
    def kernel(self) -> _core.Gas:
        return _core.Gas(self.ideal, INTERACTIONS[self.interaction], self.e2, self.screening)

    @property
    def plasma_energy(self) -> float:
        return math.sqrt(8 * math.pi * self.density * self.e2)

    @property
    def plasmon_tail(self) -> float:
        """The a of u -> a/r that gives S -> k^2 / (hbar omega_p)."""
        return 2 * self.e2 / self.plasma_energy

    @property
    def kinetic_energy(self) -> float:
        """Of the ideal gas, in Ry."""
        up, down = 1 + abs(self.zeta), 1 - abs(self.zeta)
        return 0.3 * self.rydbergs * (up + down * (down / up) ** (2 / 3)) if self.fermions else 0.0

    @property
    def exchange_energy(self) -> float:
        """In Ry."""
        return -1.5 * self.kf / math.pi * self.kernel.exchange_factor()
