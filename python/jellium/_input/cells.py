"""The types of the options that describe a periodic cell. cpp/periodic checks their values."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from .._base import ArrayLike, choice, integer, real, real_array

LATTICES = ("hexagonal", "square", "bcc", "fcc")
#: A total, or a count for each species.
Electrons = int | Sequence[int]
#: The name of a lattice, or its vectors.
Shape = str | ArrayLike


def counts_of(electrons: Any) -> list[float]:
    several = isinstance(electrons, tuple | list) or np.ndim(electrons) > 0
    counts = [
        real("electrons", integer("electrons", n)) for n in (electrons if several else [electrons])
    ]
    return counts or [0]


def twist_of(twist: object) -> list[float] | None:
    return None if twist is None else list(real_array("twist", twist).flat)


def shape_of(cell: object) -> str | list[float]:
    """A name, or the components of the vectors."""
    return cell if isinstance(cell, str) else list(real_array("cell", cell).flat)


def lattice_of(lattice: object) -> str:
    """The name of a crystal's lattice, which is empty for the usual one."""
    return "" if lattice is None else choice("lattice", lattice, LATTICES)
