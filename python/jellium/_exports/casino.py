"""The U term of CASINO's correlation.data, whose u is minus our U: (r - L)^3 sum alpha_l r^l."""

import numpy as np

from .._base.checks import Array
from .._base.errors import warn
from .._results.display import title
from .periodic import Cell

_FILE = """\
 START HEADER
  Written by jellium {version}. CASINO's u is minus half of its u.
 END HEADER
 START VERSION
   1
 END VERSION
 START JASTROW
 Title
  {title}; {electrons} electrons in a cube of side {side:.10g} bohr
 Truncation order C
   3
 START U TERM
 Number of sets
   1
 START SET 1
 Spherical harmonic l,m
   0 0
 Expansion order N_u
   {order}
 Spin dep (0->uu=dd=ud; 1->uu=dd/=ud; 2->uu/=dd/=ud)
   {spin_dependence}
 Cutoff (a.u.)     ;  Optimizable (0=NO; 1=YES)
   {cutoff:.15g}   0
 Parameter values  ;  Optimizable (0=NO; 1=YES)
{parameters}
 END SET 1
 END U TERM
 END JASTROW
"""


def text(cell: Cell) -> str:
    state, order = cell.state, min(8 + int(cell.detail / 4), 12)
    if cell.contact != 1 or not cell.gas.fermions:
        warn("CASINO imposes the cusps of Coulomb electrons, which this gas does not have")
    cutoff, powers = cell.radius * (1 - 1e-9), np.r_[0, 2 : order + 1]

    def basis(r: Array) -> Array:
        """alpha_1 is not free: it is set by the cusp and alpha_0."""
        free = r[:, None] ** powers
        free[:, 0] += 3 * r / cutoff
        return np.asarray(np.column_stack([r / (-cutoff) ** 3, free]) * (r[:, None] - cutoff) ** 3)

    pairs = [p._replace(cusp=-0.5 if p.name == "ud" else -0.25) for p in cell.pairs(every=True)]
    lines = [
        f"  {-value: .16E}   1   ! alpha_{power},{spins}"
        for spins, values in enumerate(cell.fit(pairs, basis, 1).coefficients, start=1)
        for power, value in zip(powers, values, strict=True)
    ]
    return _FILE.format(
        version=state.version,
        title=title(state),
        electrons=cell.electrons,
        side=cell.side,
        order=order,
        spin_dependence=len(pairs) - 1,
        cutoff=cutoff,
        parameters="\n".join(lines),
    )
