"""A user's form factor as samples. cpp/gas/form_factor judges how far they can be trusted."""

from typing import NamedTuple

import numpy as np

from .._base.checks import Array, real_array
from .._core import form_factor_wavenumbers
from .functions import UserCallable, name_of, refuse_mixing, values_of

FEWEST_ROWS = 6


class FormFactor(NamedTuple):
    """It is plain data, so a scan can keep it, and send it to other processes."""

    name: str
    #: k in 1/bohr, f, and the errors of f. f is +inf where the function or the table gives out.
    samples: tuple[Array, ...]


def _from_function(function: UserCallable, k: Array, rs: float) -> FormFactor:
    refuse_mixing(function, "interaction", "k", 1 / rs)
    overflows: list[object] = []
    with np.errstate(all="ignore", over="call", call=lambda *flags: overflows.append(flags)):
        f = values_of(function, k, "interaction", "k", Exception, np.inf)
    f = np.where(np.isnan(f) & bool(overflows), np.inf, f)  # as inf / inf
    return FormFactor(name_of(function), (k, f, np.zeros_like(k)))


def _from_table(table: object, k: Array) -> FormFactor:
    """A quintic spline joins the rows, and its distance from a cubic one counts as its error."""
    from scipy.interpolate import make_interp_spline

    rows = real_array("interaction", table)
    rows = rows.T if rows.ndim == 2 and len(rows) > 2 else rows
    if rows.ndim != 2 or len(rows) != 2 or rows.shape[1] < FEWEST_ROWS:
        raise ValueError(
            f"a table of the interaction must be (k, f), with at least {FEWEST_ROWS} points, not "
            f"an array of shape {rows.shape}"
        )
    rows = np.unique(rows, axis=1)  # which also sorts them
    x, y = rows
    for i in np.flatnonzero(~np.isfinite(rows).all(axis=0) | (rows.min(axis=0) < -1e-12))[:1]:
        raise ValueError(
            f"the table of the interaction must be finite and not negative, but it has f = "
            f"{y[i]:.6g} at k = {x[i]:.6g}"
        )
    for i in np.flatnonzero(np.diff(x) <= 1e-9 * x[1:])[:1]:
        raise ValueError(f"the table of the interaction has more than one value at k = {x[i]:.6g}")
    inside = (x[0] <= k) & (k <= x[-1])
    cubic, quintic = (make_interp_spline(x, y, degree)(k.clip(x[0], x[-1])) for degree in (3, 5))
    return FormFactor("table", (k, np.where(inside, quintic.clip(0), np.inf), abs(quintic - cubic)))


def sampled(interaction: object, lowest_rs: float, highest_rs: float) -> object:
    """A function or a table as a FormFactor for that range of rs. Anything else is left alone."""
    table = isinstance(interaction, tuple | list | np.ndarray)
    if isinstance(interaction, FormFactor) or not (table or callable(interaction)):
        return interaction
    k = form_factor_wavenumbers(lowest_rs, highest_rs)
    if callable(interaction):
        return _from_function(interaction, k, (lowest_rs * highest_rs) ** 0.5)
    return _from_table(interaction, k)
