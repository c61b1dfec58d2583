"""QMCPACK's two-body Jastrow factor: a B-spline for each pairing of spins, and a term in k."""

import math
from xml.etree.ElementTree import Comment, Element, SubElement, indent, tostring

import numpy as np

from .._base.checks import Array
from .._base.errors import warn
from .periodic import Cell

#: QMCPACK complains of a range that exceeds its own radius by rounding.
_ROUNDED_DOWN = 1 - 1e-11
#: In 1/bohr. Above it, the rounding of |G|^2 exceeds the 1e-10 by which QMCPACK tells shells apart.
_LARGEST_CUTOFF = 700
_FAULT = (
    " With a kSpace term, QMCPACK 3.9 to 4.3 samples the wrong distribution. Leave it out for "
    "anything but the total energy. "
)


def _coefficients(parent: Element, name: str, values: Array) -> None:
    SubElement(parent, "coefficients", id=name, type="Array").text = " ".join(
        f"{v:.12g}" for v in values
    )


def _add_term_in_k(root: Element, cell: Cell, remainder: Array) -> None:
    if cell.cutoff > _LARGEST_CUTOFF:
        warn("at this density QMCPACK may miscount the shells of G, and zero the kSpace term")
    root.append(Comment(_FAULT))
    waves = SubElement(root, "jastrow", name="Jk", type="kSpace")
    shells = SubElement(
        waves, "correlation", type="Two-Body", kc=f"{cell.cutoff:.12g}", symmetry="isotropic"
    )
    _coefficients(shells, "cG2", -remainder)


def text(cell: Cell) -> str:
    from scipy.interpolate import BSpline

    size = max(8, math.ceil(cell.detail / 0.45))
    step = cell.radius / (size + 1)
    # QMCPACK's spline has the coefficients p_1 - 2 step cusp, p_0, ..., p_(size - 1), 0, 0, 0.
    columns = np.eye(size + 4, size + 1)
    columns[0, [0, 2]] = -2 * step, 1
    pairs = cell.pairs()
    fit = cell.fit(pairs, BSpline(step * np.arange(-3, size + 5), columns, 3), size + 1)

    root = Element("wavefunction")
    root.append(Comment(f" jellium {cell.state.version}, {cell}. U is half of its u. "))
    root.append(Comment(f" It is only for these lattice vectors, in bohr: {cell.vectors} "))
    splines = SubElement(root, "jastrow", name="J2", type="Two-Body", function="Bspline")
    for pair, coefficients in zip(pairs, fit.coefficients, strict=True):
        settings = {"speciesA": pair.name[0], "speciesB": pair.name[1], "size": str(size)}
        settings |= {"rcut": f"{cell.radius * _ROUNDED_DOWN:.12g}", "cusp": f"{pair.cusp:g}"}
        _coefficients(SubElement(splines, "correlation", settings), pair.name, coefficients)
    if fit.remainder.size:
        _add_term_in_k(root, cell, fit.remainder)
    indent(root)
    return tostring(root, encoding="unicode") + "\n"
