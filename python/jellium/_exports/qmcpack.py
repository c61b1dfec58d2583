"""QMCPACK's two-body Jastrow factor: a B-spline for each pairing of spins, and a term in k."""

from typing import Any
from xml.etree.ElementTree import Comment, Element, SubElement, indent, tostring

_FAULT = (
    " With a kSpace term, QMCPACK 3.9 to 4.3 samples the wrong distribution. Leave it out for "
    "anything but the total energy. "
)


def _coefficients(parent: Element, name: str, values: Any) -> None:
    SubElement(parent, "coefficients", id=name, type="Array").text = " ".join(
        f"{v:.12g}" for v in values
    )


def text(fit: dict[str, Any]) -> str:
    root = Element("wavefunction")
    root.append(Comment(f" jellium {fit['version']}, {fit['title']}. U is half of its u. "))
    root.append(Comment(f" It is only for these lattice vectors, in bohr: {fit['lattice']} "))
    splines = SubElement(root, "jastrow", name="J2", type="Two-Body", function="Bspline")
    for pair, cusp, coefficients in fit["pairs"]:
        settings = {
            "speciesA": pair[0],
            "speciesB": pair[1],
            "size": str(len(coefficients)),
            "rcut": f"{fit['range']:.12g}",
            "cusp": f"{cusp:g}",
        }
        _coefficients(SubElement(splines, "correlation", settings), pair, coefficients)
    if fit["waves"]:
        root.append(Comment(_FAULT))
        waves = SubElement(root, "jastrow", name="Jk", type="kSpace")
        shells = SubElement(
            waves, "correlation", type="Two-Body", kc=f"{fit['cutoff']:.12g}", symmetry="isotropic"
        )
        _coefficients(shells, "cG2", -fit["remainder"])
    indent(root)
    return tostring(root, encoding="unicode") + "\n"
