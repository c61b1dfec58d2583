"""The options that say how well to solve: rtol, a fixed grid or order, and the threads."""

import math

from .._base.checks import integer, positive, power_of_two, within
from .._base.cores import usable_cores
from .._core import Gas, Request, WarmStart

#: The degree, the range, the splits and the inner elements of a mesh. Only the studies fix one.
Mesh = tuple[int, float, int, int]

RTOL = 1e-6
FEWEST_POINTS, MOST_POINTS = 128, 1 << 22
#: A gas's grid must resolve and hold its correlation hole. The step is in units of the mean
#: spacing, and the range in 1/k_F.
_LONGEST_STEP, _SHORTEST_RANGE = 0.5, 10


def check_threads(threads: object) -> int | None:
    return None if threads is None else integer("threads", threads, 1, 4096)


def thread_count(threads: object) -> int:
    """The cap, or else the number of cores that this process may use."""
    return check_threads(threads) or usable_cores()


def _balanced_step(points: int, gas: Gas | None) -> float:
    """More points go in equal measure to a finer step and to a longer range."""
    step = math.ldexp(math.pi, -((points.bit_length() + 1) // 2))
    if gas is None:
        return step
    finest = min(step / max(gas.scale, 1), 0.2 * gas.kf / gas.mu if gas.mu else step)
    return max(finest, 1.001 * _SHORTEST_RANGE / points)


def _fixed_grid(points: object, dr: object, gas: Gas | None) -> tuple[int, float] | None:
    if points is None and dr is None:
        return None
    if gas and (gas.dimension == 2 or gas.form_factor is not None):
        raise ValueError(
            "points and dr fix a uniform grid, which two dimensions and form factors do not have. "
            "Give rtol instead, or use converge"
        )
    together = "points and dr fix the grid together: give both or neither"
    if points is None:
        raise ValueError(together)
    count = power_of_two("points", points, FEWEST_POINTS, MOST_POINTS)
    if dr is None:
        hint = f"{_balanced_step(count, gas):.4g}"
        raise ValueError(f"{together}. With {count} points, try dr={hint} (--dr {hint})")
    step = positive("dr", dr)
    if gas and step > _LONGEST_STEP / gas.scale:
        raise ValueError(f"dr must be at most {_LONGEST_STEP / gas.scale:.3g} (in 1/k_F), not {dr}")
    if gas and count * step < _SHORTEST_RANGE:
        raise ValueError(
            f"the range points * dr must be at least {_SHORTEST_RANGE}/k_F, not {count * step:g}"
        )
    return count, step


def request(
    gas: Gas | None,
    rtol: object,
    points: object = None,
    dr: object = None,
    *,
    mesh: Mesh | None = None,
    order: object = None,
    threads: int = 1,
    warm: WarmStart | None = None,
) -> Request:
    """From a user's arguments. Each theory checks `order` against its own highest."""
    return Request(
        within("rtol", rtol, 1e-12, 0.1),
        _fixed_grid(points, dr, gas),
        mesh,
        None if order is None else integer("order", order),
        threads,
        warm,
    )
