"""The radial grids: which are allowed, which the solver picks, and a cache of their tables."""

import contextlib
import functools
import math
from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeVar

from .. import _core
from .._base.checks import positive, power_of_two
from .._base.errors import ConvergenceError
from .._base.gas import Gas
from .accuracy import Axis, Change, E, Exhausted, change, refine

T = TypeVar("T")

FEWEST_POINTS = 128
MOST_POINTS = 1 << 22
MOST_AUTOMATIC_POINTS = 1 << 20
_MOST_CACHED = 1 << 16
#: In 1/k_F. It just holds the correlation hole.
SHORTEST_RANGE = 10

#: Doubling the range cuts the error by 16, and halving the step by 8 or more.
SMOOTH = (Axis(8.0), Axis(4.0))
#: With two Fermi seas, no range is a whole number of periods of both tails of g.
UNEVEN = (Axis(1.5, 2), Axis(4.0))
#: For a user's function, which may have kinks or a slow tail.
ROUGH = (Axis(2.0, 2), Axis(1.0, 2))


class Shape(NamedTuple):
    points: int
    dr: float

    def refined(self, step: int, extent: int) -> "Shape":
        """With the step halved `step` times and the range doubled `extent` times."""
        return Shape(self.points << (step + extent), self.dr / (1 << step))

    def covering(self, dr: float, extent: float) -> "Shape":
        """Refined until its step is at most `dr`, and its range at least `extent`."""
        shortfalls = self.dr / dr, extent / (self.points * self.dr)
        return self.refined(*(math.ceil(math.log2(max(x, 1.0))) for x in shortfalls))


def fixed_shape(points: object, dr: object) -> Shape | None:
    if points is None and dr is None:
        return None
    if points is None or dr is None:
        raise ValueError("points and dr fix the grid together: give both or neither")
    return Shape(power_of_two("points", points, FEWEST_POINTS, MOST_POINTS), positive("dr", dr))


def fixed_gas_shape(gas: Gas, points: object, dr: object) -> Shape | None:
    """As `fixed_shape`, for a grid that must also resolve and contain the correlation hole."""
    shape = fixed_shape(points, dr)
    if shape is not None:
        if shape.dr > 0.5 / gas.scale:
            raise ValueError(f"dr must be at most {0.5 / gas.scale:.3g} (in 1/k_F), not {dr}")
        if (extent := shape.points * shape.dr) < SHORTEST_RANGE:
            raise ValueError(
                f"the range points * dr must be at least {SHORTEST_RANGE}/k_F, not {extent:g}"
            )
    return shape


def extra_halvings(gas: Gas) -> int:
    """Of the step, to resolve a mean spacing that is far below 1/k_F."""
    return max(0, round(math.log2(gas.scale)))


def shape_for(gas: Gas, rtol: float, range_error: float) -> Shape:
    """The grid to refine from, whose error is about `rtol`. `range_error` is that of the shortest.

    Its range is a multiple of pi, which puts the kink of S at 2 k_F on the edge of a cell and makes
    the error a clean fourth power of the range. The laws only save time, as `refine` measures the
    error.
    """
    extent = max(0, math.ceil(math.log2(range_error / (2 * rtol)) / 4))
    step = max(0, math.ceil(math.log2(5e-7 / rtol) / 6)) + extra_halvings(gas)
    return Shape(FEWEST_POINTS, math.pi / 16).refined(step, extent)


def first_shape(gas: Gas, rtol: float) -> Shape:
    """For a given u. At high density the range has to cover the screening length."""
    return shape_for(gas, rtol, 1e-6 + 2e-5 * gas.rs**-1.8)


@functools.lru_cache(maxsize=64)
def approaches(shape: Shape) -> tuple[tuple[Shape, float], ...]:
    """Smaller grids, coarsest first, whose solutions lead up to that on `shape`.

    Each has a step and a range no better than it needs, and at most a quarter of the next's points.
    It comes with the accuracy to which it is worth solving.
    """
    path = [(shape, 0.0)]
    for dr, extent, accuracy in ((0.05, 400, 1e-8), (0.1, 50, 1e-6)):
        step = max(0, round(math.log2(dr / shape.dr)))
        cut = max(0, round(math.log2(shape.points * shape.dr / extent)))
        points = shape.points >> (step + cut)
        if FEWEST_POINTS <= points <= path[0][0].points // 4:
            path.insert(0, (Shape(points, shape.dr * (1 << step)), accuracy))
    return tuple(path[:-1])


_cached_grid = functools.lru_cache(maxsize=24)(_core.Grid)
_cached_tables = functools.lru_cache(maxsize=24)(_core.GasTables)


def grid(shape: Shape) -> _core.Grid:
    return (_cached_grid if shape.points <= _MOST_CACHED else _core.Grid)(*shape)


def gas_tables(shape: Shape, gas: Gas) -> _core.GasTables:
    """The grid's tables. They are immutable, so sharing them changes no result."""
    build = _cached_tables if shape.points <= _MOST_CACHED else _core.GasTables
    return build(shape.points, shape.dr, gas.nu, gas.zeta)


def from_restart(
    solve: Callable[[_core.Restart | None, float], T],
    restart: _core.Restart | None,
    tolerance: float,
) -> T:
    """If that start fails, a cold one may still succeed."""
    if restart is not None:
        with contextlib.suppress(ConvergenceError):
            return solve(restart, tolerance)
    return solve(None, tolerance)


def can_refine(first: Shape, axes: Sequence[Axis]) -> bool:
    """Whether there is room for the fewest grids that give an error."""
    return first.points << sum(axis.levels for axis in axes) <= MOST_AUTOMATIC_POINTS


def refine_shape(
    solve: Callable[[Shape], E],
    first: Shape,
    axes: Sequence[Axis],
    rtol: float,
    measure: Change = change,
    atol: float = 0.0,
) -> tuple[E, float, Shape]:
    """`refine` over the range and then the step."""
    if not can_refine(first, axes):
        raise ConvergenceError(
            f"rtol = {rtol:g} is out of reach with {MOST_AUTOMATIC_POINTS} points. Try a larger "
            "rtol, or fix points and dr"
        )
    shape = first

    def at_levels(levels: Sequence[int]) -> E:
        nonlocal shape
        shape = first.refined(step=levels[1], extent=levels[0])
        if shape.points > MOST_AUTOMATIC_POINTS:
            raise Exhausted(f"{MOST_AUTOMATIC_POINTS} points")
        return solve(shape)

    return *refine(at_levels, axes, rtol, measure, atol), shape
