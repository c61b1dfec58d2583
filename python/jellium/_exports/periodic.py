"""A state's Jastrow factor in a periodic cell, fitted by functions of short range.

Everything here is in bohr and in the codes' convention, Psi = D exp(-sum_{i<j} U), so U = u / 2.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from .._base.checks import Array, flag, integer
from .._base.errors import warn
from .._core import Lattice, gauss_panels, shared_out
from .._input.cells import shape_of
from .._results.display import title
from .._results.result import gas_of, spins_of
from .._results.state import State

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
    #: What the short-range functions leave of U's transform, on each shell of the term in k.
    remainder: Array


def _counts(state: State, electrons: object) -> tuple[int, int]:
    """Of the up and the down spins. A single number is shared out by the state's polarisation."""
    zeta = 1.0 if state.nu == 1 else abs(state.zeta)
    if not isinstance(electrons, tuple | list | np.ndarray):
        total = integer("electrons", electrons, 2, 100_000)
        up, *minority = shared_out(total, zeta)
        if zeta < 1 and not minority:
            warn(f"{total} electrons are too few for zeta = {zeta:g} to leave any with spin down")
        return up, total - up
    if np.shape(electrons) != (2,):
        raise ValueError(f"electrons must be a number or (up, down), not {electrons!r:.60}")
    up, down = (
        integer("the up electrons", electrons[0], 1),
        integer("the down electrons", electrons[1], 0),
    )
    total = integer("electrons", up + down, 2, 100_000)
    if (
        state.nu <= 2 and abs(abs(up - down) - zeta * total) > 1 + 1e-9
    ):  # some other counts are nearer
        warn(
            f"{up} + {down} electrons have zeta = {abs(up - down) / total:.3g}, but the state has "
            f"{zeta:.3g}"
        )
    return up, down


class Cell:
    def __init__(self, state: State, electrons: object, cell: object, long_range: object) -> None:
        if gas_of(state).dimension == 2:
            raise ValueError(
                "the QMC exports are for three dimensions. In two, state.u and state.phi give the "
                "Jastrow function, and state.curves a table of it"
            )
        if state.u_tail is None:
            raise ValueError(f"this {state.method} result has no Jastrow function u to export")
        self.state, self.gas = state.in_units("Ha", "bohr"), gas_of(state)
        self.counts = _counts(state, electrons)
        self.lattice = Lattice(shape_of(cell), 4 * math.pi / 3 * sum(self.counts) * state.rs**3)
        self.radius = self.lattice.radius
        #: A function's detail goes as the radius over the mean spacing.
        self.detail = self.radius * state.kf * self.gas.scale
        #: The G of the term in k, as three integers and the number of a shell. There may be none.
        self.waves, self.cutoff = (
            self.lattice.term_in_k() if flag("long_range", long_range) else ([], 0.0)
        )
        self.name = cell if isinstance(cell, str) else "periodic"
        if state.nu not in (1, 2, math.inf):
            warn(f"the file has two spin species, but the state has nu = {state.nu:g}")

    def __str__(self) -> str:
        side = f"a cube of side {2 * self.radius:.10g} bohr"
        where = side if self.name == "cubic" else f"the {self.name} cell"
        return f"{title(self.state)}: {sum(self.counts)} electrons in {where}"

    @property
    def vectors(self) -> str:
        return ", ".join(
            f"({x + 0:.15g} {y + 0:.15g} {z + 0:.15g})" for x, y, z in self.lattice.vectors
        )

    def pairs(self, every: bool = False) -> list[Pair]:
        """With Kato's cusps in place of the state's own. dd is left out where it equals uu.

        So are the pairs that the cell does not hold, unless `every` one is wanted.
        """
        state, unlike, (up, down) = self.state, -0.5 * self.gas.contact or 0.0, self.counts
        by_spin = len(spins_of(state, "u")) > 1
        spins = ["up-up", "up-down", "down-down"] if by_spin else [None] * 3
        like_up, mixed, like_down = (
            spins if up >= down else spins[::-1]
        )  # the state's up is the majority
        pairs = [
            Pair("uu", like_up, unlike / 2, up * up),
            Pair("ud", mixed, unlike, 2 * up * down),
            Pair("dd", like_down, unlike / 2, down * down),
        ]
        if not (by_spin and state.zeta) and (up > 1 or every):
            pairs = [pairs[0]._replace(share=up * up + down * down), pairs[1]]
        if every:
            return pairs
        if not self.gas.fermions:
            return [pairs[0]._replace(cusp=unlike)]
        # QMCPACK aborts on a function for the pairs of a species that has only one particle.
        held = {"uu": up > 1, "ud": down > 0, "dd": down > 1}
        return [pair for pair in pairs if held[pair.name]]

    def fit(self, pairs: list[Pair], basis: Callable[[Array], Array], intervals: int) -> Fit:
        """The least-squares fit to U's transform, weighted by the Hessian of the energy, G^2 S(G).

        `basis` gives a column for each function of r: first one of unit slope at the origin, which
        carries the cusp, and then the free ones. They are polynomials on `intervals` equal parts of
        the radius. On its own shells, the term in k will supply what all pairs lack.
        """
        k, counts = self.lattice.sum_over_waves((20 + 4 * self.detail) * math.pi / self.radius)
        corrected = self.waves[-1][3] if self.waves else 0
        order = 16 + int(4 * k[-1] * self.radius / math.pi / intervals)
        r, weights = gauss_panels(order, np.linspace(0, self.radius, intervals + 1))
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
