"""Published results to compare with. No solver reads them.

The curves take rs as a number or an array, and give the correlation energy per particle in Ry.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from .._base import Array, ArrayLike, integer, packaged_rows, positive_array, real_array
from .._core import Gas
from .._results import Column, Table, Value

__all__ = [
    "attaccalite",
    "boson_high_density",
    "gell_mann_brueckner",
    "high_density",
    "low_density",
    "monte_carlo",
    "monte_carlo_cells",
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
_PLANAR = {
    "azadi2024": "Azadi, Drummond and Vinko, arXiv:2405.00425v1, Table V. Fixed-node backflow DMC. "
    "Their misprinted entry at rs = 15, zeta = 0 is left out.",
    "drummond2009": "Drummond and Needs, Phys. Rev. Lett. 102, 126402 (2009) for rs >= 20, and "
    "below that Phys. Rev. B 79, 085414 (2009) as azadi2024 quotes it. Fixed-node backflow DMC. "
    "They find a crystal from rs = 31.",
}
#: The sources of each dimension, the most trustworthy first.
_SOURCES = {3: _RECENT, 2: _PLANAR}
_CAVEATS = {
    3: "Except for spink2013, the recent figures are second-hand. Their errors are statistical, "
    "and the sources differ by far more: up to 0.8% at rs = 100.",
    2: "The errors are statistical, and the sources differ by up to 0.7%.",
}
_CELL_METHODS = {
    "tc-fciqmc": "Transcorrelated full configuration interaction. Nearly exact, but no bound.",
    "iterated-backflow": "Fixed-node DMC with several layers of backflow. An upper bound.",
    "network": "A neural wave function. An upper bound.",
}
_CELL_CAVEAT = (
    "The figures are second-hand. They are for the Gamma point, with the Madelung term and no "
    "correction for size."
)
#: A, B, C, E, F, G and H for each even power of zeta, in Ha.
_ATTACCALITE = (
    (-0.1925, 0.0863136, 0.0572384, 1.0022, -0.02069, 0.33997, 0.01747),
    (0.117331, -0.03394, -0.00766765, 0.4133, 0, 0.0668467, 0.0007799),
    (0.0234188, -0.037093, 0.0163618, 1.424301, 0, 0, 1.163099),
)
#: For the unpolarised gas, the polarised gas, and minus the spin stiffness.
_PERDEW_WANG = (
    (0.031091, 0.21370, 7.5957, 3.5876, 1.6382, 0.49294),
    (0.015545, 0.20548, 14.1189, 6.1977, 3.3662, 0.62517),
    (0.016887, 0.11125, 10.357, 3.6231, 0.88026, 0.49671),
)


def monte_carlo() -> Table:
    """Quantum Monte Carlo energies per particle, with their statistical errors and sources.

    Example:
        >>> import jellium
        >>> float(jellium.reference.monte_carlo()["rs"].max())
        200.0
    """
    rows: list[list[Value]] = []
    for row in packaged_rows("qmc_energies"):
        nu, rs, total, error = (float(row[key]) for key in ("nu", "rs", "energy", "error"))
        correlation = total - Gas(rs, nu).hartree_fock_energy
        rows.append([row["source"], row["kind"], nu, rs, total, correlation, error])
    columns = [
        Column("source"),
        Column("kind"),
        Column("nu"),
        Column("rs", "bohr"),
        *(Column(name, "Ry", ".6g") for name in ("total_energy", "correlation_energy", "error")),
    ]
    notes = [f"{key}: {citation}" for key, citation in _CITATIONS.items()]
    return Table("Quantum Monte Carlo", columns, rows, notes)


def recent_monte_carlo(dimension: int = 3) -> Table:
    """Correlation energies from 2002 on, by rs and zeta. The notes give sources and caveats.

    Example:
        >>> import jellium
        >>> jellium.reference.recent_monte_carlo(dimension=2).rows[0]["source"]
        'azadi2024'
    """
    data = "qmc_recent" if integer("dimension", dimension, 2, 3) == 3 else "qmc_2d"
    numbers = [
        Column("rs", "bohr"),
        Column("zeta"),
        Column("correlation_energy", "Ry", ".7g"),
        Column("error", "Ry", ".7g"),
    ]
    rows: list[list[Value]] = [
        [row["source"], *(float(row[column.name]) for column in numbers)]
        for row in packaged_rows(data)
    ]
    notes = [*(f"{key}: {text}" for key, text in _SOURCES[dimension].items()), _CAVEATS[dimension]]
    return Table("Recent quantum Monte Carlo", [Column("source"), *numbers], rows, notes)


def monte_carlo_cells() -> Table:
    """The lowest published total energies per particle of small Coulomb cells, with their sources.

    `dmc` with `twist=0` gives the energy of the same cell, and `compare` shows the two together.
    The cell "rectangle" has sides in the ratio of 7 to 4 sqrt(3).

    Example:
        >>> import jellium
        >>> jellium.reference.monte_carlo_cells().rows[0]["source"]
        'arXiv:2103.03176'
    """
    rows: list[list[Value]] = [
        [
            int(row["dimension"]),
            row["cell"],
            int(row["up"]),
            int(row["down"]),
            float(row["rs"]),
            row["method"],
            f"arXiv:{row['arxiv']}",
            float(row["total_energy"]),
            float(row["error"]),
        ]
        for row in packaged_rows("qmc_cells")
    ]
    columns = [
        *(Column(name) for name in ("dimension", "cell", "up", "down")),
        Column("rs", "bohr"),
        Column("method"),
        Column("source"),
        Column("total_energy", "Ry", ".8g"),
        Column("error", "Ry", ".0e"),
    ]
    notes = [*(f"{method}: {text}" for method, text in _CELL_METHODS.items()), _CELL_CAVEAT]
    return Table("Published cells", columns, rows, notes)


def _polarisation(nu: float, zeta: ArrayLike | None, fit: str) -> Array:
    if nu not in (1, 2):
        raise ValueError(f"nu must be 1 or 2 for the {fit} fit, not {nu!r:.60}")
    if nu == 1 and zeta is not None:
        raise ValueError("zeta is the polarisation of two spins, so it needs nu = 2, not 1")
    z = real_array("zeta", 2 - nu if zeta is None else zeta)
    if not np.all(abs(z) <= 1):
        raise ValueError(f"zeta must be from -1 to 1, not {zeta!r:.60}")
    return z


def attaccalite(rs: ArrayLike, nu: float = 2, *, zeta: ArrayLike | None = None) -> Any:
    """The fit to Monte Carlo in two dimensions, for nu = 1, or nu = 2 at any polarisation.

    It is from Attaccalite, Moroni, Gori-Giorgi and Bachelet, Phys. Rev. Lett. 88, 256601 (2002),
    with its erratum.

    Example:
        >>> import jellium
        >>> round(float(jellium.reference.attaccalite(5)), 5)
        -0.09888
    """
    z, radii = _polarisation(nu, zeta, "Attaccalite"), positive_array("rs", rs)

    def alpha(A: float, B: float, C: float, E: float, F: float, G: float, H: float) -> Any:
        series = radii * (E + F * np.sqrt(radii) + G * radii + H * radii**2)
        return A + radii * (B + C * radii - A * H * radii**2) * np.log1p(1 / series)

    past_zeta_4 = ((1 + z) ** 1.5 + (1 - z) ** 1.5) / 2 - 1 - 3 * z**2 / 8 - 3 * z**4 / 128
    exchange = -4 * np.sqrt(2) / (3 * np.pi * radii) * past_zeta_4
    series = sum(alpha(*row) * z ** (2 * n) for n, row in enumerate(_ATTACCALITE))
    return 2 * (np.expm1(-1.3386 * radii) * exchange + series)


def perdew_wang(rs: ArrayLike, nu: float = 2, *, zeta: ArrayLike | None = None) -> Any:
    """Perdew and Wang's fit (1992) to Monte Carlo, for nu = 1, or nu = 2 at any polarisation.

    Example:
        >>> import jellium
        >>> round(float(jellium.reference.perdew_wang(4, zeta=1)), 5)
        -0.03463
    """
    z, radii = _polarisation(nu, zeta, "Perdew-Wang"), positive_array("rs", rs)

    def fit(A: float, a1: float, *b: float) -> Any:
        series = sum(coefficient * radii ** (i / 2) for i, coefficient in enumerate(b, start=1))
        return -4 * A * (1 + a1 * radii) * np.log1p(1 / (2 * A * series))

    unpolarised, polarised, stiffness = (fit(*constants) for constants in _PERDEW_WANG)
    f = ((1 + z) ** (4 / 3) + (1 - z) ** (4 / 3) - 2) / (2 ** (4 / 3) - 2)
    return (
        unpolarised * (1 - f * z**4) + polarised * f * z**4 - stiffness * f * (1 - z**4) / 1.709921
    )


def high_density(rs: ArrayLike) -> Any:
    """The exact expansion up to rs ln rs, with the coefficients of Loos and Gill (2011).

    Example:
        >>> import jellium
        >>> round(float(jellium.reference.high_density(0.1)), 5)
        -0.24127
    """
    radii = positive_array("rs", rs)
    return (0.0621814 + 0.0184584 * radii) * np.log(radii) - 0.0938407


def gell_mann_brueckner(rs: ArrayLike) -> Any:
    """The two leading terms at high density, as Gell-Mann and Brueckner (1957) gave them.

    Example:
        >>> import jellium
        >>> round(float(jellium.reference.gell_mann_brueckner(0.1)), 5)
        -0.23922
    """
    return 0.0622 * np.log(positive_array("rs", rs)) - 0.096


def low_density(rs: ArrayLike) -> Any:
    """Carr's expansion for the Wigner crystal, as Stevens and Pokrant quote it.

    Example:
        >>> import jellium
        >>> round(float(jellium.reference.low_density(100)), 5)
        -0.0064
    """
    radii = positive_array("rs", rs)
    return -0.876 / radii + 2.65 / radii**1.5 - 2.94 / radii**2


def wigner(rs: ArrayLike) -> Any:
    """Wigner's interpolation (1938).

    Example:
        >>> import jellium
        >>> round(float(jellium.reference.wigner(4)), 5)
        -0.06374
    """
    return -0.58 / (positive_array("rs", rs) + 5.1)


def wigner_pines(rs: ArrayLike) -> Any:
    """Wigner's interpolation as Pines corrected it.

    Example:
        >>> import jellium
        >>> round(float(jellium.reference.wigner_pines(4)), 5)
        -0.07458
    """
    return -0.88 / (positive_array("rs", rs) + 7.8)


def boson_high_density(rs: ArrayLike) -> Any:
    """The charged Bose gas at high density, as Lee and Ree quote it.

    Example:
        >>> import jellium
        >>> round(float(jellium.reference.boson_high_density(0.5)), 5)
        -1.32316
    """
    return -0.8031 * positive_array("rs", rs) ** -0.75 + 0.02749
