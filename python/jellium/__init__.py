"""The ground state of the uniform electron gas. Start with `solve`."""

import importlib
import sys
from typing import TYPE_CHECKING, Any

from ._version import __version__

if TYPE_CHECKING:
    from . import classical, export, methods, reference, transforms
    from . import plot as plot
    from ._base.errors import ConvergenceError, PhysicsWarning
    from ._base.material import Material
    from ._calibration.calibrate import calibrate
    from ._calibration.calibration import Calibration
    from ._calibration.diagram import PhaseDiagram
    from ._calibration.load import load
    from ._calibration.phases import phases
    from ._input.user_curves import read_table
    from ._results.state import State
    from ._results.table import Table
    from ._solve import solve
    from ._studies.compare import compare
    from ._studies.converge import Convergence, converge
    from ._studies.energy_curve import energy_curve
    from ._studies.reproduce import Reproduction, reproduce
    from ._studies.scan import Scan, scan

__all__ = [
    "Calibration",
    "Convergence",
    "ConvergenceError",
    "Material",
    "PhaseDiagram",
    "PhysicsWarning",
    "Reproduction",
    "Scan",
    "State",
    "Table",
    "__version__",
    "calibrate",
    "classical",
    "compare",
    "converge",
    "energy_curve",
    "export",
    "load",
    "methods",
    "phases",
    "read_table",
    "reference",
    "reproduce",
    "scan",
    "solve",
    "transforms",
]

#: Each name loads on first use, which keeps the import quick and Matplotlib optional.
_HOMES = {
    "_base.errors": ("ConvergenceError", "PhysicsWarning"),
    "_base.material": ("Material",),
    "_calibration.calibrate": ("calibrate",),
    "_calibration.calibration": ("Calibration",),
    "_calibration.diagram": ("PhaseDiagram",),
    "_calibration.load": ("load",),
    "_calibration.phases": ("phases",),
    "_input.user_curves": ("read_table",),
    "_results.state": ("State",),
    "_results.table": ("Table",),
    "_solve": ("solve",),
    "_studies.compare": ("compare",),
    "_studies.converge": ("Convergence", "converge"),
    "_studies.energy_curve": ("energy_curve",),
    "_studies.reproduce": ("Reproduction", "reproduce"),
    "_studies.scan": ("Scan", "scan"),
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        for home, names in _HOMES.items():
            if name in names:
                globals()[name] = getattr(importlib.import_module(f".{home}", __name__), name)
                return globals()[name]
        if name in (*__all__, "plot"):
            return importlib.import_module(f".{name}", __name__)
        raise AttributeError(f"module 'jellium' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return __all__


# The kernels load now, so that a fault in them is an ImportError here. But `python -m jellium` runs
# this before the command, which would then have no chance to report it in one line.
if sys.argv[:1] != ["-m"]:
    importlib.import_module("._solve", __name__)
