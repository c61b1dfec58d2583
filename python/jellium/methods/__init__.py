"""The theories, each a function of rs that returns a State. `jellium.solve` picks one by name.

All of them take `rtol`, the relative accuracy of the correlation energy, and `threads`, a cap on
the threads used. Those on a radial grid take `points` with `dr` (in 1/k_F) to fix it, and the
quadratures take `order`. The result's `error` is then NaN.
"""

from ._crystal import wigner_crystal
from ._jastrow import jastrow, jastrow_spin
from ._monte_carlo import dmc
from ._optimal import beyond_jastrow, boson, gaskell, kallio_piilo, kallio_piilo_spin, optimal
from ._response import bwf, bwf_coefficient, hubbard, rpa, stls
from ._wu_feenberg import wu_feenberg

__all__ = [
    "beyond_jastrow",
    "boson",
    "bwf",
    "bwf_coefficient",
    "dmc",
    "gaskell",
    "hubbard",
    "jastrow",
    "jastrow_spin",
    "kallio_piilo",
    "kallio_piilo_spin",
    "optimal",
    "rpa",
    "stls",
    "wigner_crystal",
    "wu_feenberg",
]
