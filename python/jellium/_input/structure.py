"""A user's boson S(k) as a function: its checks, its noise and its tail."""

import math
from functools import partial
from typing import NamedTuple

import numpy as np

from .._base.checks import Array, Function
from .._core import Gas, rough_exchange_terms, scatter
from .functions import checked, refuse_mixing
from .gate import UserTable, admit

#: A table of S that scatters less than this is joined as it is.
_CLEAN = 1e-5
#: In k_F: where a table of S must start, which admits a cube of 14 particles, and must reach. One
#: that starts above _WIDE_GAP is led to the origin by the plasmon limit.
_LATEST_START, _EARLIEST_END, _WIDE_GAP = 1.0, 2.0, 0.25
#: From k = 2 k_F on, the S of any boson fluid lies between these.
_SETTLED = 0.6, 1.6
#: Of a table with its noise drawn afresh, to find the noise's effect on the energy.
_REDRAWS = 32


class UserStructure(NamedTuple):
    function: Function
    table: UserTable | None = None
    #: The last k of that table.
    known_up_to: float = math.inf
    #: In Ry: how uncertain the table leaves the electrons' energy.
    noise: float = 0.0


def _refuse_other_limit(k: Array, S: Array, noise: float = 0.0) -> None:
    """S must be near 1 at the last k, or still be on its way there."""
    last = float(np.median(S[-3:]))
    still_to_move = 3 * np.ptp(S[k >= min(0.7 * k[-1], k[-3])])
    if not (_SETTLED[0] <= last <= _SETTLED[1] and abs(last - 1) <= 0.01 + noise + still_to_move):
        raise ValueError(
            f"structure_factor must tend to 1 at large k, but it is {last:.4g} at k = {k[-1]:.3g} "
            "k_F. Normalise it per particle, with all spins together, and check the unit of k"
        )


def _refuse_negative(k: Array, S: Array, noise: float = 0.0) -> None:
    if S.min() < -1e-3 - noise:
        raise ValueError(
            f"structure_factor must not be negative, but is {S.min():.3g} at "
            f"k = {k[S.argmin()]:.3g}"
        )


def _check_function(structure: Function) -> None:
    """A function that interpolates a short table may be flat or wild past it. That is no limit."""
    near, far = np.linspace(0, _EARLIEST_END, 257)[1:], np.linspace(140, 200, 7)
    S, far_S = structure(near), structure(far)
    _refuse_negative(near, S)
    if 0 < np.ptp(far_S) < 0.01 * abs(far_S[-1]) or abs(far_S - 1).max() < 0.01:
        near, S = far, far_S
    _refuse_other_limit(near, S)


def _without_origin(table: UserTable) -> tuple[Array, Array, Array]:
    """Charged bosons have S(0) = 0. A whole number there is the forward scattering of a cell."""
    k, S = table
    if k[0] == 0 and S[0] > S[1] + 0.01 + 4 * table.errors[1] and abs(S[0] - round(S[0])) > 1e-6:
        raise ValueError(
            f"the first row has S(0) = {S[0]:.6g}, but for charged bosons it is 0. Correct that "
            "row, or leave it out"
        )
    forward = k[0] == 0 and S[0] > max(S[1], 0.5)
    used = slice(1 if forward or k[0] == S[0] == 0 else 0, None)
    return k[used], S[used], table.errors[used]


def _interpolated(gas: Gas, table: UserTable) -> tuple[Function, Array, Array]:
    """S(k), smoothed as far as its scatter allows, and the k and the uncertainty of its rows.

    It is zero at k = 0, and ends as 1 - C/k^4.
    """
    from scipy.interpolate import BSpline, CubicSpline, make_interp_spline, splrep

    k, S, errors = _without_origin(table)
    if k[0] > _LATEST_START or k[-1] < _EARLIEST_END:
        raise ValueError(
            f"the table of S covers k = {k[0]:.6g} to {k[-1]:.6g} k_F, but must cover "
            f"{_LATEST_START:g} to {_EARLIEST_END:g}"
        )
    sparse = k[0] > _WIDE_GAP

    def model(at: Array) -> Array:
        """Bogoliubov's S, which has the plasmon limit, where the table leaves that open."""
        return at**2 / np.hypot(at**2, gas.plasma_energy) if sparse else np.ones_like(at)

    x, y = k, S / model(k)
    noise = scatter(x, y)
    uncertainty = np.maximum(errors, noise * model(k))
    _refuse_negative(k, S, 4 * uncertainty.max())
    _refuse_other_limit(k, S, 4 * uncertainty[-1])
    if sparse:  # the ratio is even in k, and 1 at the origin
        x, y, noise = np.r_[-x[::-1], 0, x], np.r_[y[::-1], 1, y], np.r_[noise[::-1], 0, noise]
        # The choice of spline matters between such rows. That counts as an uncertainty of theirs.
        cubic, quintic = (make_interp_spline(x, y, degree) for degree in (3, 5))
        between = (k + np.append(0, k[:-1])) / 2
        doubt = model(between) * abs(cubic(between) - quintic(between))
        uncertainty = np.maximum(uncertainty, doubt)
    elif k[0] > 0:
        x, y, noise = np.r_[0, x], np.r_[0, y], np.r_[0, noise]
    spline = CubicSpline(x, y)
    if noise.max() > _CLEAN:
        weights = 1 / np.maximum(noise, 1e-3 * noise.max())
        spline = BSpline(*splrep(x, y, weights, s=x.size, full_output=True)[0])
    end, last = k[-1], float((model(k) * spline(k))[-1])

    def structure(at: Array) -> Array:
        near, far = np.minimum(at, end), np.maximum(at, end)
        tail = 1 + (last - 1) * (end / far) ** 4
        return np.asarray(np.where(at <= end, model(near) * spline(near), tail))

    return structure, k, uncertainty


def _effect_of_noise(gas: Gas, structure: Function, k: Array, errors: Array) -> float:
    """Three standard deviations of the energy, from those of S at the points k."""
    shifts = errors * np.random.default_rng(0).standard_normal((_REDRAWS, k.size))

    def redrawn(shift: Array, at: Array) -> Array:
        return structure(at) + np.interp(at, k, shift)

    energies = [rough_exchange_terms(gas, partial(redrawn, shift)) for shift in shifts]
    return 3 * float(np.std(energies, ddof=1))


def user_structure(source: object, gas: Gas) -> UserStructure:
    given = admit(source, "structure_factor", gas)
    if callable(given):
        refuse_mixing(given, "structure_factor", "k")
        function = checked(given, "structure_factor", "k")
        _check_function(function)
        return UserStructure(lambda k: function(np.maximum(k, 1e-12)))
    function, k, errors = _interpolated(gas, given)
    return UserStructure(function, given, k[-1], _effect_of_noise(gas, function, k, errors))
