"""Minimisation over a few parameters, which returns a checked minimum or says that there is none.

SciPy does the search. It works in rounds, and each round first scales the parameters by the
energy's curvature. A point counts as a minimum once Newton's step from it would gain less than the
tolerance. Along a direction without curvature, the energy itself must show that none is lower.
"""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from .._base import Array, real_array
from .landscape import Landscape, Parabola, usual_scales

#: The name of a method of scipy.optimize.minimize, or a function that is called as that one is.
Minimizer = str | Callable[..., Any]

#: The slopes, curvatures and distances below are in units of the parameters' scales, and relative
#: to the energy. The differences cannot tell a smaller curvature than this from zero.
_FLAT = 2e-5
#: Where a search has stalled, a steeper slope than this shows that it has not reached a minimum.
_STEEPEST_MINIMUM = 1e-4
#: Newton's step is taken without a search if it would gain less than this.
_NEARLY_THERE = 1e-4
#: A search hands over to that step at this slope.
_SLOPE_FOR_NEWTON = 3e-3
#: How far the energy is tried along a direction without curvature.
_STRIDES = (0.01, 0.1, 0.5, 0.9, 3.0)
#: A search does not look beyond a rise of this size.
_VALLEY_WALL = 0.1
#: What a minimiser is told where there is no energy. Some of them cannot take infinity.
_OUT_OF_REACH = 1e6
_MOST_ROUNDS = 30
_TRUST_REGION = {"initial_trust_radius": 0.25, "max_trust_radius": 2, "maxiter": 15}
#: SciPy warns if a method is given derivatives that it does not use.
_WITHOUT_GRADIENT = ("nelder-mead", "powell", "cobyla", "cobyqa")
_WITH_HESSIAN = ("newton-cg", "dogleg", "trust-constr", "trust-exact", "trust-krylov", "trust-ncg")


class StillFalling(Exception):
    """The search ended at the point `x`, which is not a minimum."""

    def __init__(self, x: Array) -> None:
        self.x = x


class Minimum(NamedTuple):
    x: Array
    #: The parameters' scales there, from which a later search can start.
    scales: Array
    #: Whether the energy has a direction without curvature.
    is_flat: bool


class _Model(NamedTuple):
    """The energy to second order, along the axes of its curvature."""

    slopes: Array
    curvatures: Array
    axes: Array


class _ScaledEnergy:
    """The landscape as a minimiser sees it: y = 0 is the `origin`, and each unit of y is one scale.

    Past a limit the energy stays as it is on the limit. So a minimiser needs to know of none.
    """

    def __init__(self, landscape: Landscape, origin: Array, scales: Array) -> None:
        self._landscape, self._origin, self._scales = landscape, origin, scales
        self._models: dict[bytes, _Model | None] = {}

    def point(self, y: Array) -> Array:
        return self._landscape.inside(self._origin + self._scales * y)

    def energy(self, y: Array) -> float:
        return min(self._landscape(self.point(y)), _OUT_OF_REACH)

    def _free(self, y: Array, parabolas: list[Parabola]) -> list[bool]:
        """Whether each parameter can move. A limit holds it if the energy falls beyond."""
        free, wanted = [], (self._origin + self._scales * y).tolist()
        for value, (lower, upper), parabola in zip(
            wanted, self._landscape.limits, parabolas, strict=True
        ):
            held_below = value < lower or (value == lower and parabola.slope > 0)
            held_above = value > upper or (value == upper and parabola.slope < 0)
            free.append(not (held_below or held_above))
        return free

    def gradient(self, y: Array) -> Array:
        """It is zero where the energy ends."""
        parabolas = self._landscape.parabolas(self.point(y), self._scales)
        slopes = [parabola.slope for parabola in parabolas]
        if not math.isfinite(sum(slopes)):
            return np.zeros(y.size)
        return np.asarray(self._scales * slopes * self._free(y, parabolas))

    def model(self, y: Array) -> _Model | None:
        """None if the energy ends at that point, or right beside it."""
        key = y.tobytes()
        if key not in self._models:
            self._models[key] = self._new_model(y)
        return self._models[key]

    def _new_model(self, y: Array) -> _Model | None:
        x = self.point(y)
        if self._landscape(x) >= _OUT_OF_REACH:
            return None
        parabolas = self._landscape.parabolas(x, self._scales)
        hessian = self._landscape.hessian(x, parabolas)
        if not all(map(math.isfinite, hessian.flat)):
            return None
        free = self._free(y, parabolas)
        scales = self._scales * free
        hessian *= scales * scales[:, None]
        for index in range(y.size):
            if not free[index]:
                hessian[index, index] = 1  # which keeps it where it is
        curvatures, axes = np.linalg.eigh(hessian)
        return _Model(
            (scales * [parabola.slope for parabola in parabolas]) @ axes, curvatures, axes
        )

    def convex_hessian(self, y: Array) -> Array:
        """With every curvature made positive, so that Newton's step goes downhill."""
        if (model := self.model(y)) is None:
            return np.eye(y.size)
        return (model.axes * np.maximum(abs(model.curvatures), _FLAT)) @ model.axes.T


def checked_minimizer(minimizer: object) -> Minimizer | None:
    if minimizer is None or callable(minimizer):
        return minimizer
    allowed = 'a function, or the name of a method of scipy.optimize.minimize such as "Nelder-Mead"'
    if not isinstance(minimizer, str):
        raise TypeError(f"minimizer must be {allowed}, not {minimizer!r:.60}")
    from scipy.optimize import show_options

    try:
        show_options("minimize", minimizer, disp=False)
    except ValueError:
        raise ValueError(f"minimizer must be {allowed}, not {minimizer!r:.60}") from None
    return minimizer


def _search(scaled: _ScaledEnergy, count: int, method: str, options: dict[str, Any]) -> Array:
    """Downhill from the origin, with one of SciPy's methods."""
    from scipy.optimize import minimize

    # SciPy gets y + 1, since some methods take their first steps in proportion to the start.
    derivatives = {}
    if method.lower() not in _WITHOUT_GRADIENT:
        derivatives["jac"] = lambda z: scaled.gradient(z - 1)
    if method.lower() in _WITH_HESSIAN:
        derivatives["hess"] = lambda z: scaled.convex_hessian(z - 1)
    found = minimize(
        lambda z: scaled.energy(z - 1),
        np.ones(count),
        method=method,
        options=options,
        **derivatives,
    )
    return scaled.point(found.x - 1)


def _search_by_function(landscape: Landscape, start: Array, minimizer: Callable[..., Any]) -> Array:
    """A user's minimiser sees the parameters themselves, and the energy in Ry."""

    def energy(x: Any) -> float:
        point = landscape.inside(real_array("the minimizer's point", x).reshape(start.shape))
        return landscape.size * min(landscape(point), _OUT_OF_REACH)

    limits = [(lower, upper) for lower, upper in landscape.limits]
    keywords = {"bounds": limits} if np.isfinite(limits).any() else {}
    result = minimizer(energy, start.copy(), **keywords)
    if not hasattr(result, "x") or np.size(result.x) != start.size:
        raise TypeError(
            f"minimizer must return a result whose x has {start.size} values, as "
            f"scipy.optimize.minimize does, not {result!r:.60}"
        )
    return landscape.inside(real_array("the minimizer's x", result.x).reshape(start.shape))


def search_with(minimizer: Minimizer, landscape: Landscape, start: Array) -> Array:
    """Where a user's choice of minimiser leads. That point is yet to be checked."""
    if callable(minimizer):
        found = _search_by_function(landscape, start, minimizer)
    else:
        scaled = _ScaledEnergy(landscape, start, landscape.scales(start))
        found = _search(scaled, start.size, minimizer, {})
    return min(start, found, key=landscape) if np.isfinite(found).all() else start


def _lowest_further_off(landscape: Landscape, x: Array, scales: Array, model: _Model) -> Array:
    """Among x and some distant points, for where the slope and the curvature show no way down."""
    moves = []
    for axis in model.axes.T[model.curvatures < _FLAT]:  # a saddle or a plateau
        moves += [stride * scales * axis for stride in _STRIDES]
    points = [x]
    for move in moves:
        points += [landscape.inside(x + move), landscape.inside(x - move)]
    for index, usual in enumerate(usual_scales(x).tolist()):
        # A tiny scale belongs to a steep valley, or else to a small step in the energy.
        for sign in (1, -1) if scales[index] < _STRIDES[0] * usual else ():
            offset = sign * scales[index]
            while abs(offset) < usual and landscape.rise(x, {index: offset}) < _VALLEY_WALL:
                points.append(x + offset * np.eye(x.size)[index])
                offset *= 10
    return min(points, key=landscape)


def minimise(
    landscape: Landscape, x: Array, tolerance: float, scales: Array | None = None
) -> Minimum:
    """The minimum downhill from `x`, to a relative `tolerance` in the energy, or StillFalling."""
    for _ in range(_MOST_ROUNDS):
        scales = landscape.scales(x, scales)
        scaled, here = _ScaledEnergy(landscape, x, scales), landscape(x)
        if (model := scaled.model(np.zeros(x.size))) is None:
            break
        is_flat, steepest = bool(model.curvatures[0] < _FLAT), float(abs(model.slopes).max())

        # 1. Near a minimum, Newton's step will do. Anywhere else, SciPy searches.
        step = -model.slopes / np.maximum(model.curvatures, _FLAT)
        gain = math.inf if is_flat else -(step @ model.slopes) / 2
        lower = scaled.point(model.axes @ step) if gain < _NEARLY_THERE else x
        if gain > tolerance and not landscape(lower) < here - gain / 2:
            gtol = min(_SLOPE_FOR_NEWTON, steepest / 10 + tolerance)
            lower = _search(scaled, x.size, "trust-exact", _TRUST_REGION | {"gtol": gtol})
        if gain > tolerance and landscape(lower) < here - tolerance:
            x = lower
            continue

        # 2. Nothing nearby is lower. It is a minimum if nothing is further off, and it is level.
        further = _lowest_further_off(landscape, x, scales, model)
        if landscape(further) < here - tolerance:
            x, scales = further, None
        elif gain <= tolerance or steepest <= _STEEPEST_MINIMUM:
            return Minimum(lower if landscape(lower) <= here + tolerance else x, scales, is_flat)
        else:
            break
    raise StillFalling(x)


def is_unconfined(landscape: Landscape, minimum: Minimum, index: int, tolerance: float) -> bool:
    """Whether that parameter can move far, on one side at least, without raising the energy."""
    stride = max(minimum.scales[index], abs(minimum.x[index])) / 2
    for offset in (stride, -stride):
        if landscape.rise(minimum.x, {index: offset}) < tolerance:
            return True
    return False
