"""Diffusion Monte Carlo, which shows how far the theories are off for the gas in hand."""

from __future__ import annotations

import numpy.typing as npt

from .. import _core
from .._base.checks import flag, integer
from .._base.progress import progress_bar
from .._input.cells import Electrons, Shape, counts_of, shape_of, twist_of
from .._input.gas import Interaction, checked_gas
from .._results.state import State
from .._solver.registry import method
from .._solver.request import request, thread_count


@method(1, 50, row=14, curves=(), consistent=False, smooth=False)
def dmc(
    rs: float,
    *,
    nu: float = 2,
    zeta: float | None = None,
    interaction: Interaction = "coulomb",
    mu: float | None = None,
    dimension: int = 3,
    screening_length: float | None = None,
    electrons: Electrons | None = None,
    cell: Shape | None = None,
    twist: npt.ArrayLike | None = None,
    backflow: bool = True,
    rtol: float = 3e-3,
    seed: int = 0,
    threads: int | None = None,
    progress: bool | None = None,
) -> State:
    """The energy of the infinite gas by fixed-phase diffusion Monte Carlo, for 1 <= rs <= 50.

    It takes seconds, and picks its own cell, guide and time step. The energy is averaged over
    twists and corrected for the cell's size. `error` is three standard errors and an allowance for
    the time step. It leaves out the fixed phase and what remains of the size. There are no curves.

    Args:
        rs: The Wigner-Seitz radius in bohr.
        nu, zeta, interaction, mu, dimension, screening_length: The gas, as for `kallio_piilo`. `nu`
            is a whole number from 1 to 8, or math.inf for bosons.
        electrons: How many the cell holds: a total, or a count for each species.
        cell: Its shape, which by default is a square or a cube. In a plane it may be "hexagonal" or
            two vectors, and in space "fcc", "bcc" or three vectors.
        twist: One twist, in units of the reciprocal vectors, where 0 is the Gamma point. The energy
            is then that of this cell, with no correction.
        backflow: Without it, the phase is that of plane waves.
        rtol: The most that `error` may be, relative to the correlation energy. The time grows as
            its inverse cube, and a run that would take hours is refused.
        seed: Each gives an independent run, and the same one on any number of threads.
        threads: A cap on the threads, which by default is all cores.
        progress: Whether to show a progress bar. By default it shows on a terminal.
    """
    gas = checked_gas(
        rs, nu, zeta, interaction, dimension, mu=mu, screening_length=screening_length
    )
    layout = (
        [] if electrons is None else counts_of(electrons),
        shape_of("cubic" if cell is None else cell),
        twist_of(twist),
        flag("backflow", backflow),
    )
    accuracy = request(gas, rtol, threads=thread_count(threads))
    with progress_bar("Walking", progress) as show:
        return State(
            gas, **_core.dmc(gas, *layout, accuracy, integer("seed", seed, 0, 2**64 - 1), show)
        )
