"""CASINO's correlation.data, whose u is minus our U.

Its U term is (r - L)^3 sum alpha_l r^l, and its P term is a sum of cos(G.r) over one of each +-G.
"""

from typing import Any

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
   {range:.15g}   0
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


def _p_term(fit: dict[str, Any]) -> str:
    return _P_TERM.format(
        count=len(fit["waves"]),
        vectors="\n".join("".join(f" {n:4d}" for n in row) for row in fit["waves"]),
        parameters="\n".join(
            f"  {-2 * value / fit['volume']: .16E}   1   ! a_{label},1"
            for label, value in enumerate(fit["remainder"], start=1)
        ),
    )


def text(fit: dict[str, Any]) -> str:
    """alpha_1 is left out, since the cusp and alpha_0 fix it."""
    alphas = [coefficients for _, _, coefficients in fit["pairs"]]
    return _FILE.format(
        **fit,
        order=len(alphas[0]),
        spin_dependence=len(alphas) - 1,
        parameters="\n".join(
            f"  {-value: .16E}   1   ! alpha_{power},{spins}"
            for spins, values in enumerate(alphas, start=1)
            for power, value in zip([0, *range(2, len(values) + 1)], values, strict=True)
        ),
        p_term=_p_term(fit) if fit["waves"] else "",
    )
