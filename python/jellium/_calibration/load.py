"""`load`, which opens every kind of saved result."""

from typing import Any

from .._base import PathLike
from .._results import State, archive
from .calibration import Calibration
from .diagram import PhaseDiagram


def load(path: PathLike) -> Any:
    """Read the State, Calibration or PhaseDiagram that `save` wrote to a .npz file.

    It opens the files of this release and of every earlier one.

    Example:
        >>> import jellium
        >>> jellium.solve(4).save("state.npz")
        >>> round(jellium.load("state.npz").correlation_energy, 5)
        -0.0617
    """
    readers: dict[str, archive.Reader] = {
        "state": lambda *content: archive.read_state(State, *content),
        "calibration": lambda _, header, gas: Calibration._from_record(header["calibration"], gas),
        "phases": lambda _, header, gas: PhaseDiagram._from_record(header, gas),
    }
    return archive.read(path, readers)
