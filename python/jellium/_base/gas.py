"""The options that describe a gas, and their ranges. Its physics is in cpp/gas."""

import math
from typing import Any

from .._core import Gas
from .checks import choice, positive, real, within

INTERACTIONS = ("coulomb", "erf", "erfc", "yukawa")
#: One grid has to span the mean spacing, 1/k_F and 1/mu. That limits nu, and mu rs.
LARGEST_FINITE_NU = 1e8
SCREENINGS, TESTED_SCREENINGS = (1e-9, 1e4), (0.1, 5.0)
#: At a step of this many 1/mu, the energy is off by 1e-4 of itself, and at 2 its sign can be wrong.
_COARSEST_STEP = 0.3


def checked_gas(
    rs: float,
    nu: object = 2.0,
    zeta: object = None,
    interaction: object = "coulomb",
    mu: object = None,
) -> Gas:
    """From a user's arguments."""
    degeneracy = real("nu", nu, infinite=True)
    if not (1 <= degeneracy <= LARGEST_FINITE_NU or degeneracy == math.inf):
        raise ValueError(f"nu must be from 1 to {LARGEST_FINITE_NU:g}, or inf for bosons, not {nu}")
    if zeta is not None and degeneracy != 2:
        raise ValueError(f"zeta is the polarisation of two spins, so it needs nu = 2, not {nu}")
    polarisation = 0.0 if zeta is None else within("zeta", zeta, -1, 1)
    kind = choice("interaction", interaction, INTERACTIONS)
    if kind == "coulomb":
        if mu is not None:
            raise ValueError("mu needs an interaction to screen: erf, erfc or yukawa")
        return Gas(rs, degeneracy, polarisation)
    if mu is None:
        raise ValueError(f"the {kind} interaction needs mu, in 1/bohr")
    screening = positive("mu", mu)
    within("mu * rs", screening * rs, *SCREENINGS)
    return Gas(rs, degeneracy, polarisation, kind, screening)


def gas_of(state: Any) -> Gas:
    """The one that a State describes."""
    return Gas(state.rs, state.nu, state.zeta, state.interaction, state.mu)


def untested_screening(rs: float, mu: float) -> tuple[str, ...]:
    """The warning, if there is one."""
    lowest, highest = TESTED_SCREENINGS
    if lowest <= round(mu * rs, 9) <= highest:
        return ()
    return (
        f"mu * rs = {mu * rs:g} is outside the tested range, {lowest:g} <= mu * rs <= {highest:g}",
    )


def unresolved_screening(dr: float, mu: float) -> tuple[str, ...]:
    """The warning for a fixed grid, if there is one. Both arguments are in k_F units."""
    if dr * mu <= _COARSEST_STEP:
        return ()
    return (
        f"dr = {dr:g} does not resolve the length 1/mu, so the energy may be far off. Use "
        f"dr <= {_COARSEST_STEP / mu:.2g}, or leave the grid to the solver",
    )
