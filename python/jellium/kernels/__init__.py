"""The four C++ kernels on your own input. These calls run the same code as the theories.

Lengths are in 1/k_F and wavenumbers in k_F, except that the transforms take any unit.
"""

from ..transforms import filon
from ._exchange import Exchange, exchange
from ._grid import Grid
from ._hnc import Fluid, hnc
from ._wu_feenberg import WuFeenbergSeries, wu_feenberg

__all__ = [
    "Exchange",
    "Fluid",
    "Grid",
    "WuFeenbergSeries",
    "exchange",
    "filon",
    "hnc",
    "wu_feenberg",
]
