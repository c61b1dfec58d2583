"""Users' tables of u(r) and S(k) as functions: their checks, their noise and their tails."""

import math

import numpy as np

from .._base.checks import Array
from .._base.gas import Gas
from .._results.curve import Function
from .gate import UserTable

#: A u has died out below this fraction of its largest size.
_DIED_OUT = 1e-3
#: A table of S that scatters less than this is joined as it is.
_CLEAN = 1e-5
#: In k_F: where a table of S must start, which admits a cube of 14 particles, and must reach. One
#: that starts above _WIDE_GAP is led to the origin by the plasmon limit.
_LATEST_START, _EARLIEST_END, _WIDE_GAP = 1.0, 2.0, 0.25
#: From k = 2 k_F on, the S of any boson fluid lies between these.
_SETTLED = 0.6, 1.6


def _joined(spline: Function, end: float, tail: Function) -> Function:
    return lambda x: np.where(x <= end, spline(np.minimum(x, end)), tail(np.maximum(x, end)))


def jump_in_u(r: float) -> ValueError:
    return ValueError(
        f"u jumps at r = {r:.6g}/k_F, and a jump has infinite kinetic energy: u must be "
        "continuous. To cut it off, bring it smoothly to zero; a table may just end on its a/r tail"
    )


def _refuse_jumps(r: Array, u: Array) -> None:
    """A step that is far steeper than those around it, and more than the table's rounding."""
    size, steps, widths = abs(u).max(), abs(np.diff(u)), np.diff(r)
    slopes = np.pad(steps / widths, 3)
    around = np.max([slopes[i : i + steps.size] for i in (0, 1, 2, 4, 5, 6)], axis=0)
    rounding = next((q for q in 10.0 ** -np.arange(8) if np.allclose(u / q, np.rint(u / q), 0)), 0)
    least = max(1e-4 * size, min(2.5 * rounding, 0.03 * size))
    steep = steps > 6 * around * widths
    if (
        2 <= (cut := np.flatnonzero(u).max(initial=0)) < steps.size
    ):  # a cut-off shows in a coarse table too
        steep[cut] |= slopes[cut + 3] > 2.5 * slopes[cut + 2]
    for i in np.flatnonzero(steep & (steps > least)):
        if i > 0:  # a steep core is no jump
            raise jump_in_u(r[i])


def _tail_of_u(r: Array, u: Array, spline: Function) -> tuple[Function, float, float]:
    """What follows the table, and the a and c with which it ends as a/r + c/r^2."""
    end, last = float(r[-1]), float(u[-1])
    x = end * np.array([0.5, 0.64, 0.8, 1.0])
    ru = x * spline(x)
    c = float((ru[2] - ru[3]) / (1 / x[2] - 1 / end))
    a = end * last - c / end
    if abs(a + c / x - ru).max() < 0.01 * abs(ru[0] - ru[3]) and a > -0.02 * abs(ru[3]):
        if a < 0.02 * abs(ru[3]):
            a, c = 0.0, last * end**2
    elif ru[3] > 0 and abs(ru[3] - ru[2]) <= 0.05 * ru[3]:
        a, c = end * last, 0.0
    elif abs(last) <= _DIED_OUT * abs(u).max():
        fall = u[-2] / last if last else 0.0
        rate = math.log(fall) / (end - r[-2]) if fall > 1 else 0.0
        return lambda at: last * np.exp(max(rate, 5 / end) * (end - at)), 0.0, 0.0
    else:
        raise ValueError(
            f"u does not decay as a/r with a >= 0 by the end of its table, nor die out: r u(r) is "
            f"{ru[2]:.6g} at r = {x[2]:.6g} and {ru[3]:.6g} at r = {end:.6g}"
        )
    return lambda at: a / at + c / at**2, a, c


def jastrow_function(table: UserTable) -> tuple[Function, float, float]:
    """u(r), and the a and c with which it ends as a/r + c/r^2."""
    from scipy.interpolate import CubicSpline

    r, u = table
    if r[0] > 0.5:
        raise ValueError(f"the table of u starts at r = {r[0]:.6g}, but must reach r <= 0.5/k_F")
    _refuse_jumps(r, u)
    spline = CubicSpline(r, u)
    tail, a, c = _tail_of_u(r, u, spline)
    return _joined(spline, r[-1], tail), a, c


def scatter(x: Array, y: Array) -> Array:
    """The noise of each value, from how far runs of seven points lie off a quintic."""
    if x.size < 12:
        return np.zeros(x.size)
    nodes, values = (np.lib.stride_tricks.sliding_window_view(row, 7) for row in (x, y))
    nodes = (nodes - nodes[:, :1]) / (nodes[:, -1:] - nodes[:, :1])
    weights = 1 / np.prod(nodes[:, :, None] - nodes[:, None, :] + np.eye(7), axis=2)
    squares = np.pad((weights * values).sum(axis=1) ** 2 / (weights**2).sum(axis=1), 8, "reflect")
    return np.asarray(np.convolve(squares, np.full(11, 1 / 11), "valid") ** 0.5)


def kinetic_cost_of_noise(gas: Gas, table: UserTable) -> float:
    """In Ry. Rounding or noise in a table gives u a slope everywhere."""
    r, u = table
    return (
        6.5 * gas.density * gas.rydbergs * float(np.sum((r * scatter(r, u)) ** 2 / np.gradient(r)))
    )


def refuse_other_limit(k: Array, S: Array, noise: float = 0.0) -> None:
    """S must be near 1 at the last k, or still be on its way there."""
    last = float(np.median(S[-3:]))
    still_to_move = 3 * np.ptp(S[k >= min(0.7 * k[-1], k[-3])])
    if not (_SETTLED[0] <= last <= _SETTLED[1] and abs(last - 1) <= 0.01 + noise + still_to_move):
        raise ValueError(
            f"structure_factor must tend to 1 at large k, but it is {last:.4g} at k = {k[-1]:.3g} "
            "k_F. Normalise it per particle, with all spins together, and check the unit of k"
        )


def refuse_negative(k: Array, S: Array, noise: float = 0.0) -> None:
    if S.min() < -1e-3 - noise:
        raise ValueError(
            f"structure_factor must not be negative, but is {S.min():.3g} at "
            f"k = {k[S.argmin()]:.3g}"
        )


def check_structure_function(structure: Function) -> None:
    """A function that interpolates a short table may be flat or wild past it. That is no limit."""
    near, far = np.linspace(0, _EARLIEST_END, 257)[1:], np.linspace(140, 200, 7)
    S, far_S = structure(near), structure(far)
    refuse_negative(near, S)
    if 0 < np.ptp(far_S) < 0.01 * abs(far_S[-1]) or abs(far_S - 1).max() < 0.01:
        near, S = far, far_S
    refuse_other_limit(near, S)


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


def structure_function(gas: Gas, table: UserTable) -> tuple[Function, Array, Array]:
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
    refuse_negative(k, S, 4 * uncertainty.max())
    refuse_other_limit(k, S, 4 * uncertainty[-1])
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
    structure = _joined(
        lambda at: model(at) * spline(at), end, lambda at: 1 + (last - 1) * (end / at) ** 4
    )
    return structure, k, uncertainty


def noise_warning(what: str, effect: str, advice: str) -> tuple[str, ...]:
    return (f"the noise in the table of {what}, not rtol, limits the result: {effect}. {advice}",)
