"""What every layer needs: argument checks, errors, units and files."""

from .catalogue import METHODS, methods_that
from .checks import (
    Array,
    ArrayLike,
    Function,
    Points,
    choice,
    densities,
    distances,
    flag,
    integer,
    interval,
    listed_array,
    positive,
    positive_array,
    real,
    real_array,
    refuse_unit,
    unit_of,
    within,
)
from .cores import usable_cores
from .errors import ConvergenceError, PhysicsWarning, warn
from .files import (
    PathLike,
    check_replaceable,
    packaged_rows,
    path_of,
    suffix_of,
    to_json,
    write_atomically,
)
from .progress import Progress, progress_bar
from .signals import endings_as_ctrl_c
from .units import FERMI_LENGTH, LENGTHS, RYDBERG, Units

__all__ = [
    "FERMI_LENGTH",
    "LENGTHS",
    "METHODS",
    "RYDBERG",
    "Array",
    "ArrayLike",
    "ConvergenceError",
    "Function",
    "PathLike",
    "PhysicsWarning",
    "Points",
    "Progress",
    "Units",
    "check_replaceable",
    "choice",
    "densities",
    "distances",
    "endings_as_ctrl_c",
    "flag",
    "integer",
    "interval",
    "listed_array",
    "methods_that",
    "packaged_rows",
    "path_of",
    "positive",
    "positive_array",
    "progress_bar",
    "real",
    "real_array",
    "refuse_unit",
    "suffix_of",
    "to_json",
    "unit_of",
    "usable_cores",
    "warn",
    "within",
    "write_atomically",
]
