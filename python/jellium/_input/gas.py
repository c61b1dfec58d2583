"""The options that describe a gas, and their ranges. Its physics is in cpp/gas."""

import math
from collections.abc import Callable
from typing import Any

import numpy.typing as npt

from .._base.checks import choice, integer, positive, real, within
from .._core import Gas
from .form_factor import FormFactor, sampled

#: A name, or the form factor v(k) / v_Coulomb(k) as a function of k in 1/bohr or a table (k, f).
Interaction = str | Callable[[Any], Any] | tuple[npt.ArrayLike, npt.ArrayLike]

#: The screened interactions of each dimension, and the option that gives their length.
_SCREENED = {3: ("erf", "erfc", "yukawa"), 2: ("double-gate", "single-gate", "keldysh")}
_PARAMETERS = {3: ("mu", "1/bohr"), 2: ("screening_length", "bohr")}
#: One grid has to span the mean spacing, 1/k_F and the screening length. That limits nu, and these.
LARGEST_FINITE_NU = 1e8
_ALLOWED = {"mu * rs": (1e-9, 1e4), "screening_length / rs": (1e-4, 1e9)}
_TESTED = {"mu * rs": (0.1, 5.0), "screening_length / rs": (0.2, 50.0)}
#: At a step of this many 1/mu, the energy is off by 1e-4 of itself, and at 2 its sign can be wrong.
_COARSEST_STEP = 0.3


def _seas(nu: object, zeta: object) -> tuple[float, float]:
    degeneracy = real("nu", nu, infinite=True)
    if not (1 <= degeneracy <= LARGEST_FINITE_NU or degeneracy == math.inf):
        raise ValueError(f"nu must be from 1 to {LARGEST_FINITE_NU:g}, or inf for bosons, not {nu}")
    polarisation = 0.0 if zeta is None else within("zeta", zeta, -1, 1)
    if polarisation and degeneracy != 2:
        raise ValueError(f"zeta is the polarisation of two spins, so it needs nu = 2, not {nu}")
    return degeneracy, polarisation


def _reduced(rs: float, mu: float | None, screening_length: float | None) -> dict[str, float]:
    """The screening, if there is any, in units of the density."""
    if mu:
        return {"mu * rs": mu * rs}
    return {"screening_length / rs": screening_length / rs} if screening_length else {}


def _screening(interaction: object, dimension: int, given: dict[str, object]) -> float | None:
    """The value of the one option in `given` that the interaction takes, if it takes any."""
    own, other = _SCREENED[dimension], 5 - dimension
    if isinstance(interaction, str) and interaction in _SCREENED[other]:
        raise ValueError(
            f"the {interaction} interaction needs dimension={other}. With dimension={dimension}, "
            f"use coulomb, {', '.join(own)} or a form factor of your own"
        )
    plain = (
        isinstance(interaction, FormFactor)
        or choice("interaction", interaction, ("coulomb", *own)) not in own
    )
    for users_dimension, (name, _) in _PARAMETERS.items():
        if given[name] is not None and (plain or users_dimension != dimension):
            users = ", ".join(_SCREENED[users_dimension])
            raise ValueError(
                f"{name} needs an interaction to screen: {users}, with dimension={users_dimension}"
            )
    name, unit = _PARAMETERS[dimension]
    if not plain and given[name] is None:
        raise ValueError(f"the {interaction} interaction needs {name}, in {unit}")
    return None if plain else positive(name, given[name])


def checked_gas(
    rs: float,
    nu: object = 2.0,
    zeta: object = None,
    interaction: Any = "coulomb",
    mu: object = None,
    dimension: object = 3,
    screening_length: object = None,
) -> Gas:
    """From a user's arguments."""
    seas, d = _seas(nu, zeta), integer("dimension", dimension, 2, 3)
    if (
        isinstance(interaction, str)
        and interaction == "coulomb"
        and mu is None
        and screening_length is None
    ):
        return Gas(rs, *seas, "coulomb", None, d)
    interaction = sampled(interaction, rs, rs)
    value = _screening(interaction, d, {"mu": mu, "screening_length": screening_length})
    if isinstance(interaction, FormFactor):
        return Gas(rs, *seas, interaction.name, None, d, None, interaction.samples)
    wavenumber, length = (value, None) if d == 3 else (None, value)
    for name, reduced in _reduced(rs, wavenumber, length).items():
        within(name, reduced, *_ALLOWED[name])
    return Gas(rs, *seas, interaction, wavenumber, d, length)


def untested_screening(rs: float, mu: float | None, length: float | None) -> tuple[str, ...]:
    """The warning, if there is one."""
    for name, value in _reduced(rs, mu, length).items():
        lowest, highest = _TESTED[name]
        if not lowest <= round(value, 9) <= highest:
            span = f"{lowest:g} <= {name} <= {highest:g}"
            return (f"{name} = {value:g} is outside the tested range, {span}",)
    return ()


def unresolved_screening(dr: float, mu: float) -> tuple[str, ...]:
    """The warning for a fixed grid, if there is one. Both arguments are in k_F units."""
    if dr * mu <= _COARSEST_STEP:
        return ()
    return (
        f"dr = {dr:g} does not resolve the length 1/mu, so the energy may be far off. Use "
        f"dr <= {_COARSEST_STEP / mu:.2g}, or leave the grid to the solver",
    )
