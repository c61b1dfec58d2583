"""Accuracy control for every method: refine until the energy settles, and say by how much."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple, Protocol, TypeVar

from .._base.checks import integer, within
from .._base.cores import usable_cores
from .._base.errors import ConvergenceError

RTOL, LOOSEST_RTOL = 1e-6, 0.1
#: An energy below this is that of the ideal gas, to rounding.
_ZERO = 1e-9
_LEAST_SHARE = 0.05
#: A margin on an error that has been measured against a finer level.
_BACK_OFF = 2.0


class Estimate(Protocol):
    """The energy at one resolution, and its parts."""

    @property
    def energy(self) -> float: ...
    @property
    def terms(self) -> dict[str, float]: ...


E = TypeVar("E", bound=Estimate)
Change = Callable[[Estimate, Estimate], float]


class Parts(NamedTuple):
    """An Estimate that is just the sum of its terms."""

    energy: float
    terms: dict[str, float]

    @classmethod
    def of(cls, **terms: float) -> "Parts":
        return cls(sum(terms.values()), terms)


class Axis(NamedTuple):
    """One way of refining, such as the step of a grid."""

    #: Safely below the factor by which a level cuts the error.
    gain: float
    #: How many to take at least. An error that falls unevenly needs two.
    levels: int = 1


class Exhausted(Exception):
    """The resolution that was asked for is past the limit, which is the message."""


def check_rtol(rtol: object) -> float:
    return within("rtol", rtol, 1e-12, LOOSEST_RTOL)


def check_threads(threads: object) -> int | None:
    return None if threads is None else integer("threads", threads, 1, 4096)


def thread_count(threads: object) -> int:
    """The cap, or else the number of cores that this process may use."""
    return check_threads(threads) or usable_cores()


def change(coarse: Estimate, fine: Estimate, weight: float = 1 / 3, noise: float = 0.0) -> float:
    """The errors of the terms can cancel by accident in the energy, so they count with `weight`.

    `noise` is the relative error that a solver leaves in the terms, though not in the energy.
    """
    in_terms = max(abs(value - coarse.terms[name]) for name, value in fine.terms.items())
    return max(abs(fine.energy - coarse.energy), weight * in_terms - noise * abs(fine.energy))


def total_change(coarse: Estimate, fine: Estimate) -> float:
    """For terms that are separate integrals."""
    return sum(abs(value - coarse.terms[name]) for name, value in fine.terms.items())


def magnitude(estimate: Estimate) -> float:
    """What `rtol` is relative to: the energy, unless its terms all but cancel."""
    return max(abs(estimate.energy), 1e-3 * max(map(abs, estimate.terms.values())), _ZERO)


def _error_left(changes: Sequence[float], axis: Axis, wanted: float) -> float:
    """From the changes that refining has made so far.

    Two resolutions can agree by accident. So a lone change counts at least by half, and for no less
    than `_LEAST_SHARE` of what is wanted. A later one counts for what the one before it implies.
    """
    if len(changes) < axis.levels:
        return math.inf
    if len(changes) == 1:
        return max(changes[0] / max(axis.gain / 4, 1), _LEAST_SHARE * wanted)
    previous, last = changes[-2:]
    seen = max(previous / last - 1, 0.5) if last else axis.gain
    return max(last / min(axis.gain, seen), previous / (4 * axis.gain**2))


def refine(
    solve: Callable[[Sequence[int]], E],
    axes: Sequence[Axis],
    rtol: float,
    measure: Change = change,
    atol: float = 0.0,
) -> tuple[E, float]:
    """The estimate that meets `rtol` or `atol`, and its error.

    `solve` takes a level for each axis. Their errors add, so they are refined in turn.
    """
    levels = [0] * len(axes)
    best, total = solve(levels), 0.0
    for index, axis in enumerate(axes):
        changes: list[float] = []
        while True:
            wanted = max(rtol * magnitude(best), atol)
            error = _error_left(changes, axis, wanted)
            allowed = (wanted - total) / (len(axes) - index) * 0.98
            if error <= allowed:
                break
            levels[index] += 1
            try:
                finer = solve(levels)
            except Exhausted as limit:
                reached = (total + error) / magnitude(best) if error < math.inf else math.nan
                residual = f" (residual {reached:.1e})" if error < math.inf else ""
                raise ConvergenceError(
                    f"rtol = {rtol:g} is out of reach with {limit}{residual}. Try a larger rtol",
                    reached,
                ) from None
            changes.append(measure(best, finer))
            coarser, best = best, finer
        # If the last level only confirmed the one before it, the next axis starts from that.
        if (
            index + 1 < len(axes)
            and len(changes) > 1
            and _BACK_OFF * (error + changes[-1]) <= allowed
        ):
            levels[index] -= 1
            best, error = coarser, _BACK_OFF * (error + changes[-1])
        total += error
    # Below this floor the iterations' own tolerances matter, which the changes do not show.
    return best, max(total, max(2 * _LEAST_SHARE * rtol, 1e-13) * magnitude(best))


def refine_order(
    solve: Callable[[int], E], orders: Sequence[int], order: object, rtol: object, atol: float = 0.0
) -> tuple[E, float, int]:
    """`refine` for a quadrature. A given `order` is used as it is, with a NaN error.

    Each of `orders` must cut the error by 4 or more.
    """
    tolerance = check_rtol(rtol)
    if order is not None:
        fixed = integer("order", order, 3, orders[-1])
        return solve(fixed), math.nan, fixed
    used = []

    def at_level(levels: Sequence[int]) -> E:
        if levels[0] == len(orders):
            raise Exhausted(f"quadrature order {orders[-1]}")
        used.append(orders[levels[0]])
        return solve(used[-1])

    return *refine(at_level, [Axis(2.0)], tolerance, total_change, atol), used[-1]
