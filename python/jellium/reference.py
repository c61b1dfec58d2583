"""Published results to compare with. No solver reads them.

The curves take rs as a number or an array, and give the correlation energy per particle in Ry.
"""

from typing import Any

import numpy as np
import numpy.typing as npt

from ._base.checks import Array, real_array
from ._base.files import packaged_rows
from ._core import Gas
from ._results.table import Column, Table, Value

__all__ = [
    "boson_high_density",
    "gell_mann_brueckner",
    "high_density",
    "low_density",
    "monte_carlo",
    "perdew_wang",
    "recent_monte_carlo",
    "wigner",
    "wigner_pines",
]

_CITATIONS = {
    "ca1980": "Ceperley and Alder, Phys. Rev. Lett. 45, 566 (1980)",
    "kcm1998": "Kwon, Ceperley and Martin, Phys. Rev. B 58, 6800 (1998)",
}
_RECENT = {
    "ruggeri2018": "Ruggeri, Lopez Rios and Alavi, Phys. Rev. B 98, 161105 (2018). FCIQMC with "
    "DMC, free of the fixed-node error.",
    "spink2013": "Spink, Needs and Drummond, Phys. Rev. B 88, 085121 (2013), Table IV. Fixed-node "
    "backflow DMC. Avoid rs <= 1, where the polarised "
    "gas lies 4 to 10% above ruggeri2018; about 1% may remain at rs = 2.",
    "azadi2022": "Azadi and Drummond, Phys. Rev. B 105, 245135 (2022). Fixed-node backflow DMC. "
    "The error at rs = 100, zeta = 0.5 looks 100 times too small.",
    "holzmann2020": "Holzmann and Moroni, Phys. Rev. Lett. 124, 206404 (2020). DMC extrapolated to "
    "zero variance, so no upper bound. Its zeta are rounded.",
    "zong2002": "Zong, Lin and Ceperley, Phys. Rev. E 66, 036703 (2002). Twist-averaged DMC, which "
    "may lack the extrapolation to infinite size. Its zeta are rounded.",
}
_SECOND_HAND = (
    "Except for spink2013, the recent figures are second-hand. Their errors are statistical, and "
    "the sources differ by far more: up to 0.8% at rs = 100."
)
#: For the unpolarised gas, the polarised gas, and minus the spin stiffness.
_PERDEW_WANG = (
    (0.031091, 0.21370, 7.5957, 3.5876, 1.6382, 0.49294),
    (0.015545, 0.20548, 14.1189, 6.1977, 3.3662, 0.62517),
    (0.016887, 0.11125, 10.357, 3.6231, 0.88026, 0.49671),
)


def _radii(rs: npt.ArrayLike) -> Array:
    radii = real_array("rs", rs)
    if not np.all((radii > 0) & np.isfinite(radii)):
        raise ValueError(f"rs must be positive and finite, not {rs!r:.60}")
    return radii


def monte_carlo() -> Table:
    """Quantum Monte Carlo energies per particle, with their statistical errors and sources."""
    rows: list[list[Value]] = []
    for row in packaged_rows("qmc_energies"):
        nu, rs, total, error = (float(row[key]) for key in ("nu", "rs", "energy", "error"))
        gas = Gas(rs, nu)
        correlation = total - gas.kinetic_energy - gas.exchange_energy
        rows.append([row["source"], row["kind"], nu, rs, total, correlation, error])
    columns = [Column("source"), Column("kind"), Column("nu"), Column("rs", "bohr")]
    columns += [
        Column(name, "Ry", ".6g") for name in ("total_energy", "correlation_energy", "error")
    ]
    notes = [f"{key}: {citation}" for key, citation in _CITATIONS.items()]
    return Table("Quantum Monte Carlo", columns, rows, notes)


def recent_monte_carlo() -> Table:
    """Correlation energies from 2002 on, by rs and zeta. The notes give sources and caveats."""
    names = ("rs", "zeta", "correlation_energy", "error")
    rows: list[list[Value]] = [
        [row["source"], *(float(row[n]) for n in names)] for row in packaged_rows("qmc_recent")
    ]
    columns = [Column("source"), Column("rs", "bohr"), Column("zeta")]
    columns += [Column(name, "Ry", ".7g") for name in names[2:]]
    notes = [*(f"{key}: {text}" for key, text in _RECENT.items()), _SECOND_HAND]
    return Table("Recent quantum Monte Carlo", columns, rows, notes)


def perdew_wang(rs: npt.ArrayLike, nu: float = 2, *, zeta: npt.ArrayLike | None = None) -> Any:
    """Perdew and Wang's fit (1992) to Monte Carlo, for nu = 1, or nu = 2 at any polarisation."""
    if nu not in (1, 2):
        raise ValueError(f"nu must be 1 or 2 for the Perdew-Wang fit, not {nu!r:.60}")
    if nu == 1 and zeta is not None:
        raise ValueError("zeta is the polarisation of two spins, so it needs nu = 2, not 1")
    radii, z = _radii(rs), real_array("zeta", 2 - nu if zeta is None else zeta)
    if not np.all(abs(z) <= 1):
        raise ValueError(f"zeta must be from -1 to 1, not {zeta!r:.60}")

    def fit(A: float, a1: float, *b: float) -> Any:
        series = sum(coefficient * radii ** (i / 2) for i, coefficient in enumerate(b, start=1))
        return -4 * A * (1 + a1 * radii) * np.log1p(1 / (2 * A * series))

    unpolarised, polarised, stiffness = (fit(*constants) for constants in _PERDEW_WANG)
    f = ((1 + z) ** (4 / 3) + (1 - z) ** (4 / 3) - 2) / (2 ** (4 / 3) - 2)
    return (
        unpolarised * (1 - f * z**4) + polarised * f * z**4 - stiffness * f * (1 - z**4) / 1.709921
    )


def high_density(rs: npt.ArrayLike) -> Any:
    """The exact expansion up to rs ln rs, with the coefficients of Loos and Gill (2011)."""
    radii = _radii(rs)
    return (0.0621814 + 0.0184584 * radii) * np.log(radii) - 0.0938407


def gell_mann_brueckner(rs: npt.ArrayLike) -> Any:
    """The two leading terms at high density, as Gell-Mann and Brueckner (1957) gave them."""
    return 0.0622 * np.log(_radii(rs)) - 0.096


def low_density(rs: npt.ArrayLike) -> Any:
    """Carr's expansion for the Wigner crystal, as Stevens and Pokrant quote it."""
    radii = _radii(rs)
    return -0.876 / radii + 2.65 / radii**1.5 - 2.94 / radii**2


def wigner(rs: npt.ArrayLike) -> Any:
    """Wigner's interpolation (1938)."""
    return -0.58 / (_radii(rs) + 5.1)


def wigner_pines(rs: npt.ArrayLike) -> Any:
    """Wigner's interpolation as Pines corrected it."""
    return -0.88 / (_radii(rs) + 7.8)


def boson_high_density(rs: npt.ArrayLike) -> Any:
    """The charged Bose gas at high density, as Lee and Ree quote it."""
    return -0.8031 * _radii(rs) ** -0.75 + 0.02749
