"""A user's boson S(k). cpp/input/boson_structure checks it, and finds its noise and its tail."""

import numpy as np

from .._base import Array, Function
from .._core import Gas, GivenBosons
from .functions import checked, refuse_mixing
from .user_curves import UserTable, admit

#: Of a table with its noise drawn afresh, to find the noise's effect on the energy.
_REDRAWS = 32
#: No row counts as more precise than this, relative to the noisiest.
_LEAST_NOISE = 1e-3
#: A formula such as k^2 / sqrt(k^4 + w^2) may fail at k = 0 itself.
NEARLY_ZERO = 1e-12


def _spline(x: Array, y: Array, noise: Array, degree: int) -> Function:
    from scipy.interpolate import BSpline, make_interp_spline, splrep

    spline: Function = make_interp_spline(x, y, degree)
    if noise.size:
        weights = 1 / np.maximum(noise, _LEAST_NOISE * noise.max())
        spline = BSpline(*splrep(x, y, weights, k=degree, s=x.size, full_output=True)[0])
    return spline


def user_bosons(source: object, energy: float, gas: Gas) -> tuple[GivenBosons, UserTable | None]:
    """With their table, if they came as one."""
    given = admit(source, "structure_factor", gas)
    if callable(given):
        refuse_mixing(given, "structure_factor", "k")
        S = checked(given, "structure_factor", "k")
        return GivenBosons.from_function(energy, lambda k: S(np.maximum(k, NEARLY_ZERO))), None
    draws = np.random.default_rng(0).standard_normal((_REDRAWS, given.errors.size))
    return GivenBosons.from_table(gas, energy, *given, given.errors, _spline, [*draws]), given
