"""The two- and three-body exchange integrals of Wu and Feenberg."""

from dataclasses import dataclass, field

from .. import _core
from .._base import Array, integer, real, warn
from .._input import UserFunction, UserTable, admit
from .._input.functions import checked_samples
from .._input.structure import NEARLY_ZERO

#: In k_F. Below a table's first row S is extrapolated, and up to here it has almost no weight.
_LATEST_START = 0.25
#: Where the kernel needs S.
_WAVENUMBERS = _core.SPHERE_WAVENUMBERS.clip(NEARLY_ZERO)


@dataclass(frozen=True, eq=False)
class WuFeenbergSeries:
    """The exchange energies per particle, in units of the Fermi energy. `wu_feenberg` makes these.

    Attributes:
        two_body: The two-body integral.
        three_body: The three-body integral.
        error: The estimated error of either, and of their sum. It is NaN if the order was fixed.
        order: The nodes in each dimension of the three-body integral.
        legendre_terms: The terms W_0, W_1, ... that add up to `three_body`.
    """

    __module__ = "jellium.kernels"

    two_body: float
    three_body: float
    error: float
    order: int
    legendre_terms: Array = field(repr=False)


def _samples_of_table(table: UserTable) -> tuple[Array, float]:
    """With the uncertainty that the table's coarseness and its noise give the integrals."""
    from scipy.interpolate import CubicSpline

    k, S = table
    if k[0] > _LATEST_START or k[-1] < 2 * (1 - _core.SAME_ARGUMENT):
        raise ValueError(
            f"the table of S covers k = {k[0]:.6g} to {k[-1]:.6g} k_F, but must cover "
            f"{_LATEST_START:g} to 2"
        )
    splines = []
    for rows in (slice(None), slice(0, None, 2), slice(1, None, 2)):  # all, the even and the odd
        splines.append(CubicSpline(k[rows], S[rows])(_WAVENUMBERS))
    return splines[0], _core.uncertainty_of_rows(k, S, table.errors, splines)


def wu_feenberg(
    S: UserFunction, *, rtol: float = _core.RTOL, order: int | None = None
) -> WuFeenbergSeries:
    """What exchange adds to the energy of bosons with the structure factor S, for two spins.

    With the Fermi energy e_F, the fermions' energy is the bosons' plus
    (3/5 + two_body + three_body) e_F.

    Args:
        S: A function of k in k_F, a table (k, S) or a file. Only 0 <= k <= 2 counts, and S need not
            be that of any real fluid.
        rtol: The relative accuracy. A warning says if a coarse table or a jump in S allows less.
        order: The nodes in each dimension, from 3 to 128, instead of a number that meets `rtol`.

    Example:
        >>> import numpy as np
        >>> from jellium import kernels
        >>> series = kernels.wu_feenberg(lambda k: 1 - np.exp(-0.6 * k**2))
        >>> round(series.two_body, 6), round(series.three_body, 6)
        (-0.119269, -0.022788)
    """
    given = admit(S, "S", None)
    if callable(given):
        samples, uncertainty = checked_samples(given, _WAVENUMBERS, "S", "k"), 0.0
    else:
        samples, uncertainty = _samples_of_table(given)
    fixed = None if order is None else real("order", integer("order", order))
    two_body, three_body, error, used, terms, warnings = _core.wu_feenberg_integrals(
        samples, uncertainty, real("rtol", rtol), fixed
    )
    warn(*warnings)
    return WuFeenbergSeries(two_body, three_body, error, used, terms)
