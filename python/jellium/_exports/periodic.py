"""What the Jastrow files share. cpp/exports/jastrow_cell fits their numbers."""

from typing import Any

import numpy as np

from .._base import flag, integer, warn
from .._core import jastrow_file
from .._input import shape_of
from .._results import State, gas_of, title

_MOST_ELECTRONS = 100_000


def _counts(electrons: object) -> list[int]:
    """The total, or those of the up and the down spins."""
    if not isinstance(electrons, tuple | list | np.ndarray):
        return [integer("electrons", electrons, 2, _MOST_ELECTRONS)]
    if np.shape(electrons) != (2,):
        raise ValueError(f"electrons must be a number or (up, down), not {electrons!r:.60}")
    up = integer("the up electrons", electrons[0], 1)
    down = integer("the down electrons", electrons[1], 0)
    integer("electrons", up + down, 2, _MOST_ELECTRONS)
    return [up, down]


def fitted(
    code: str, state: State, electrons: object, cell: object, long_range: object
) -> dict[str, Any]:
    """The numbers of that code's file, with its "version", "title" and "lattice" as text."""
    if (gas := gas_of(state)).dimension == 2:
        raise ValueError(
            "the QMC exports are for three dimensions. In two, state.u and state.phi give the "
            "Jastrow function, and state.curves a table of it"
        )
    if state.u_tail is None:
        raise ValueError(f"this {state.method} result has no Jastrow function u to export")
    counts, shape, curves = _counts(electrons), shape_of(cell), list(state._curves.values())
    fit = jastrow_file(code, gas, curves, counts, shape, flag("long_range", long_range))
    warn(*fit["warnings"])
    where = (
        f"a cube of side {2 * fit['radius']:.10g} bohr"
        if shape == "cubic"
        else f"the {shape if isinstance(shape, str) else 'periodic'} cell"
    )
    return fit | {
        "version": state.version,
        "title": f"{title(state)}: {sum(counts)} electrons in {where}",
        "lattice": ", ".join(
            f"({x + 0:.15g} {y + 0:.15g} {z + 0:.15g})" for x, y, z in fit["vectors"]
        ),
    }
