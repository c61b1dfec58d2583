"""The five-dimensional quadrature of the second-order exchange energy."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from .. import _core
from .._base import within
from .._input import checked, refuse_mixing
from .._solver import request, thread_count


@dataclass(frozen=True)
class Exchange:
    """The second-order exchange energy. `exchange` makes these.

    Attributes:
        energy: Per particle, in Ry.
        error: The estimated numerical error. It is NaN if the order was fixed.
        order: The nodes in each dimension.
    """

    __module__ = "jellium.kernels"

    energy: float
    error: float
    order: int


def exchange(
    dispersion: Callable[[Any], Any] | None = None,
    mu: float = 0.0,
    *,
    rtol: float = _core.RTOL,
    order: int | None = None,
    threads: int | None = None,
) -> Exchange:
    """The second-order exchange energy, for any dispersion and the interaction exp(-mu r) / r.

    Free electrons with no screening have Onsager's constant, 0.04836 Ry, at every density.

    Args:
        dispersion: The energy of a particle in hbar^2 k_F^2 / 2m, as a function of k in k_F. By
            default it is k^2. It must rise at every k, and may jump at k = 1, where it is never
            called.
        mu: Yukawa's wavenumber in k_F, from 0 to 1000.
        rtol: The relative accuracy.
        order: The nodes in each dimension, from 3 to 80, instead of a number that meets `rtol`.
        threads: A cap on the threads, which by default is all cores. It changes no digit.

    Example:
        >>> from jellium import kernels
        >>> round(kernels.exchange(lambda k: k**2 + 0.2 * k**4, mu=0.5).energy, 6)
        0.019251
    """
    if dispersion is not None:
        if not callable(dispersion):
            raise TypeError(f"dispersion must be a function of k, not {dispersion!r:.60}")
        refuse_mixing(dispersion, "dispersion", "k")
        dispersion = checked(dispersion, "dispersion", "k", hard=True)
    accuracy = request(None, rtol, order=order, threads=thread_count(threads))
    report = _core.exchange(dispersion, within("mu", mu, 0, 1e3), accuracy)
    return Exchange(report["energy"], report["error"], report["diagnostics"]["order"])
