"""A state's Jastrow factor in a periodic cube, fitted by functions of short range.

Everything here is in bohr and in the codes' convention, Psi = D exp(-sum_{i<j} U), so U = u / 2.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from .._base.checks import Array, integer
from .._base.errors import warn
from .._core import gauss_panels
from .._results.result import ideal_gas_of, spins_of
from .._results.state import State

#: Past this n^2, an integral over k stands in for the shells of G = 2 pi n / side.
_LAST_SHELL = 100
#: The weight of a shell that a term in k makes up for. It only keeps the fit well conditioned.
_CORRECTED = 1e-3


class Pair(NamedTuple):
    """Pairs that share a function."""

    name: str
    #: Of the state's u, if that depends on spin.
    spin: str | None
    #: U'(0).
    cusp: float
    #: How many such pairs there are, up to a factor.
    share: float


class Fit(NamedTuple):
    #: Of the basis, a row for each Pair.
    coefficients: Array
    #: What the short-range functions leave of U's transform on each shell that was asked for.
    remainder: Array


class Cell:
    def __init__(self, state: State, electrons: int) -> None:
        if not isinstance(state, State):
            raise TypeError(f"state must be a result of solve or load, not {state!r:.60}")
        if state.dimension == 2:
            raise ValueError(
                "the QMC exports are for three dimensions. In two, state.u and state.phi give the "
                "Jastrow function, and state.curves a table of it"
            )
        if state.u_tail is None:
            raise ValueError(f"this {state.method} result has no Jastrow function u to export")
        self.state = state.in_units("Ha", "bohr")
        self.gas = ideal_gas_of(state)
        self.electrons = integer("electrons", electrons, 2, 100_000)
        minority = 0.0 if state.nu == 1 else (1 - abs(state.zeta)) / 2
        down = max(int(minority * self.electrons + 0.499), int(minority > 0))
        self.counts = self.electrons - down, down
        self.side = state.rs * (4 * math.pi * self.electrons / 3) ** (1 / 3)
        self.radius = self.side / 2
        #: A function's detail goes as the radius over the mean spacing.
        self.detail = self.radius * state.kf * self.gas.scale
        if state.nu not in (1, 2, math.inf):
            warn(f"the file has two spin species, but the state has nu = {state.nu:g}")

    @property
    def contact(self) -> float:
        """r v(r) at the origin, over e^2. A form factor's shows in the cusp of u."""
        state, step = self.state, 1e-8 * self.state.rs
        if not state.interaction.startswith("function"):
            return 0.0 if state.interaction == "erf" else 1.0
        one_sea = state.nu == 1 or abs(state.zeta) == 1
        return float(round((state.u(0) - state.u(step)) / step * (2 if one_sea else 1), 3))

    def pairs(self, every: bool = False) -> list[Pair]:
        """With Kato's cusps in place of the state's own. dd is left out where it equals uu.

        So are the pairs that the cell does not hold, unless `every` one is wanted.
        """
        state, unlike = self.state, -0.5 * self.contact or 0.0
        by_spin = len(spins_of(state, "u")) > 1
        spins = ("up-up", "up-down", "down-down") if by_spin else (None, None, None)
        up, down = self.counts
        pairs = [
            Pair("uu", spins[0], unlike / 2, up * up),
            Pair("ud", spins[1], unlike, 2 * up * down),
            Pair("dd", spins[2], unlike / 2, down * down),
        ]
        if not (by_spin and state.zeta):
            pairs = [pairs[0]._replace(share=up * up + down * down), pairs[1]]
        if every:
            return pairs
        if not self.gas.fermions:
            return [pairs[0]._replace(cusp=unlike)]
        # QMCPACK aborts on a function for the pairs of a species that has only one particle.
        held = {"uu": up > 1, "ud": down > 0, "dd": down > 1}
        return [pair for pair in pairs if held[pair.name]]

    def shells(self, last: int) -> tuple[Array, Array]:
        """Each distinct |G| with 0 < n^2 <= `last`, and how many G have it."""
        squares = np.arange(-math.isqrt(last), math.isqrt(last) + 1) ** 2
        counts = np.bincount(np.add.outer(np.add.outer(squares, squares), squares).ravel())
        n2 = np.flatnonzero(counts[1 : last + 1]) + 1
        return 2 * math.pi / self.side * np.sqrt(n2), counts[n2].astype(float)

    def fit(
        self, pairs: list[Pair], basis: Callable[[Array], Array], intervals: int, corrected: int = 0
    ) -> Fit:
        """The least-squares fit to U's transform, weighted by the Hessian of the energy, G^2 S(G).

        `basis` gives a column for each function of r: first one of unit slope at the origin, which
        carries the cusp, and then the free ones. They are polynomials on `intervals` equal parts of
        the radius. On the lowest `corrected` shells, a term in k will supply what all pairs lack.
        """
        G, counts = self.shells(_LAST_SHELL)
        unit = 2 * math.pi / self.side
        n = np.arange(math.sqrt(_LAST_SHELL + 0.5) + 0.125, 20 + 4 * self.detail, 0.25)
        k, counts = np.append(G, unit * n), np.append(counts, math.pi * n * n)
        r, weights = gauss_panels(
            16 + int(4 * n[-1] / intervals), np.linspace(0, self.radius, intervals + 1)
        )
        transforms = np.sinc(np.outer(k, r) / math.pi) * (4 * math.pi * r * r * weights) @ basis(r)

        free = transforms[:, 1:]
        wanted = np.array(
            [self.state.phi(k, p.spin) / 2 - p.cusp * transforms[:, 0] for p in pairs]
        )
        weight = k * np.sqrt(
            counts * self.state.S(k).clip(1e-6) if "S" in self.state.functions else counts
        )
        relaxed = np.where(np.arange(k.size) < corrected, _CORRECTED * weight, weight)
        mean = np.average(wanted, axis=0, weights=[pair.share for pair in pairs])
        shared = _solve(free * relaxed[:, None], mean * relaxed)
        own = [shared + _solve(free * weight[:, None], (row - mean) * weight) for row in wanted]
        return Fit(np.array(own), (mean - free @ shared)[:corrected])


def _solve(matrix: Array, values: Array) -> Array:
    norms = np.linalg.norm(matrix, axis=0)
    return np.asarray(np.linalg.lstsq(matrix / norms, values, rcond=1e-12)[0] / norms)
