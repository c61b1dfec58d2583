"""CASINO's correlation.data, whose u is minus our U.

Its U term is (r - L)^3 sum alpha_l r^l, and its P term is a sum of cos(G.r) over one of each +-G.
"""

import numpy as np

from .._base.checks import Array
from .._base.errors import warn
from .periodic import Cell

_FILE = """\
 START HEADER
  Written by jellium {version}. CASINO's u is minus half of its u.
  It is only for these lattice vectors, in bohr, and in this order:
  {lattice}
 END HEADER
 START VERSION
   1
 END VERSION
 START JASTROW
 Title
  {title}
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
{p_term} END JASTROW
"""
_P_TERM = """\
 START P TERM
 Spin dep (0->uu=dd=ud; 1->uu=dd/=ud; 2->uu/=dd/=ud)
   0
 Number of simulation-cell G-vectors (NB, cannot have both G & -G)
   {count}
 G-vector (in terms of rec latt vects) ; label
{vectors}
 Parameter value ; Optimizable (0=NO; 1=YES)
{parameters}
 END P TERM
"""


def _p_term(cell: Cell, remainder: Array) -> str:
    return _P_TERM.format(
        count=len(cell.waves),
        vectors="\n".join("".join(f" {n:4d}" for n in row) for row in cell.waves),
        parameters="\n".join(
            f"  {-2 * value / cell.lattice.volume: .16E}   1   ! a_{label},1"
            for label, value in enumerate(remainder, start=1)
        ),
    )


def text(cell: Cell) -> str:
    state, order = cell.state, min(8 + int(cell.detail / 4), 12)
    if abs(cell.gas.contact - 1) > 1e-4 or not cell.gas.fermions:
        warn("CASINO imposes the cusps of Coulomb electrons, which this gas does not have")
    cutoff, powers = cell.radius * (1 - 1e-9), np.r_[0, 2 : order + 1]

    def basis(r: Array) -> Array:
        """alpha_1 is not free: it is set by the cusp and alpha_0."""
        free = r[:, None] ** powers
        free[:, 0] += 3 * r / cutoff
        return np.asarray(np.column_stack([r / (-cutoff) ** 3, free]) * (r[:, None] - cutoff) ** 3)

    pairs = [p._replace(cusp=-0.5 if p.name == "ud" else -0.25) for p in cell.pairs(every=True)]
    fit = cell.fit(pairs, basis, 1)
    lines = [
        f"  {-value: .16E}   1   ! alpha_{power},{spins}"
        for spins, values in enumerate(fit.coefficients, start=1)
        for power, value in zip(powers, values, strict=True)
    ]
    return _FILE.format(
        version=state.version,
        title=cell,
        lattice=cell.vectors,
        p_term=_p_term(cell, fit.remainder) if fit.remainder.size else "",
        order=order,
        spin_dependence=len(pairs) - 1,
        cutoff=cutoff,
        parameters="\n".join(lines),
    )
