"""Minimisation over a few parameters, which returns a true interior minimum or says there is none.

The parameters are scaled so that a change of 1 is large. The energy raises ConvergenceError or
ValueError where it does not exist.
"""

import itertools
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from .._base.checks import Array
from .._base.errors import ConvergenceError

Energy = Callable[[Array], float]

_STEP = 1e-3  # of the finite differences
_FLAT = 1e-5  # a relative curvature that the differences cannot tell from zero


class Runaway(Exception):
    """The energy keeps falling at `args[0]`."""


class Model(NamedTuple):
    energy: float
    gradient: Array
    hessian: Array


def _model(energy: Energy, x: Array, hessian: Array | None = None) -> Model:
    """By central differences. A given `hessian` is kept."""
    steps = _STEP * np.eye(x.size)
    centre = energy(x)
    ahead = np.array([energy(x + step) for step in steps])
    behind = np.array([energy(x - step) for step in steps])
    if hessian is None:
        hessian = np.diag(ahead - 2 * centre + behind)
        for i, j in itertools.combinations(range(x.size), 2):
            both = energy(x + steps[i] + steps[j]) + energy(x - steps[i] - steps[j])
            sides = ahead[i] + behind[i] + ahead[j] + behind[j]
            hessian[i, j] = hessian[j, i] = (both - sides) / 2 + centre
        hessian /= _STEP**2
    return Model(centre, (ahead - behind) / (2 * _STEP), hessian)


def search(energy: Energy, start: Array, farthest: Array) -> tuple[Array, Array]:
    """The minimum downhill from `start`, and the Hessian there. It may move by `farthest`."""
    from scipy.optimize import minimize

    models = {start.tobytes(): _model(energy, start)}
    size = abs(models[start.tobytes()].energy) or 1.0

    def model(x: Array) -> Model:
        if x.tobytes() not in models:
            try:
                models[x.tobytes()] = _model(energy, x)
            except (ConvergenceError, ValueError):
                return Model(np.inf, np.ones(x.size), np.eye(x.size))
        return models[x.tobytes()]

    def stay_near(x: Array) -> None:
        if np.any(abs(x - start) > farthest):
            raise Runaway(x)

    options: Any = {
        "gtol": 2e-6,
        "initial_trust_radius": 0.25,
        "max_trust_radius": 1,
        "maxiter": 100,
    }
    x: Array = minimize(
        lambda x: model(x).energy / size,
        start,
        method="trust-exact",
        jac=lambda x: model(x).gradient / size,
        hess=lambda x: model(x).hessian / size,
        callback=stay_near,
        options=options,
    ).x
    if abs(model(x).gradient).max() > 1e-4 * size:
        raise Runaway(x)
    return x, model(x).hessian


def polish(energy: Energy, x: Array, hessian: Array | None, rtol: float) -> Array:
    """Newton's method from very near the minimum. It leaves flat directions alone."""
    for _ in range(12):
        centre, gradient, hessian = _model(energy, x, hessian)
        curvatures, axes = np.linalg.eigh(hessian)
        slopes = gradient @ axes
        if curvatures[0] < -100 * _FLAT * abs(centre):  # a saddle or a maximum
            break
        stiff = curvatures > _FLAT * abs(centre)
        moves = np.where(stiff, -slopes, 0) / np.where(stiff, curvatures, 1)
        if abs(moves).max() > 0.3 or np.any(abs(slopes[~stiff]) > 1e-4 * abs(centre)):
            break
        x = np.asarray(x + axes @ moves)
        # The step just taken leaves far less than it gained.
        if -(slopes @ moves) <= 1e-3 * rtol * abs(centre):
            return x
    raise Runaway(x)
