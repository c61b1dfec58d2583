import csv
import math
import pathlib

import numpy as np
import pytest
from jellium import PhysicsWarning, solve
from jellium.export import finite_size, qmcpack


@pytest.mark.parametrize(
    ("rs", "dimension", "electrons", "cell", "long_waves", "shell", "at_gamma"),
    [
        (5, 3, 54, "cubic", 2.594e-3, -1.89e-4, 3.32245e-3),
        (2, 3, 54, "fcc", 9.69e-3, -1.37e-3, -1.02161e-2),
        (5, 2, 58, "cubic", 6.64e-4, -4.0e-5, -6.42721e-4),
        (20, 2, 56, "hexagonal", 9.07e-5, -2.16e-6, -6.80068e-5),
    ],
)
def test_an_independent_implementation(rs, dimension, electrons, cell, long_waves, shell, at_gamma):
    state = solve(rs, "kallio-piilo", dimension=dimension)
    size = finite_size(state, electrons, cell=cell)
    assert size == pytest.approx((shell, long_waves, shell + long_waves), rel=0.01)
    assert finite_size(state, electrons, cell=cell, twist=0).shell == pytest.approx(at_gamma, 1e-5)


@pytest.mark.parametrize("nu", [1, 2, math.inf])
def test_the_leading_term_is_half_a_plasmon(nu):
    """Chiesa, Ceperley, Martin and Holzmann (2006). For fermions, the next is one in 1/L."""
    state = solve(10, "kallio-piilo", nu=nu)
    small, large = (n * finite_size(state, n, twist=0).long_waves for n in (5000, 40_000))
    assert 2 * large - small == pytest.approx(math.sqrt(3 / 10**3), rel=0.005)


def test_it_draws_published_cells_together():
    text = (pathlib.Path(__file__).parents[1] / "data" / "cells.csv").read_text()
    rows = [row for row in csv.reader(text.splitlines()) if row[:3] == ["kwon", "3", "5"]]
    cubes = {int(row[3]): float(row[-2]) for row in rows if row[3] != "inf"}
    corrected = [energy + finite_size(solve(5), n, twist=0).total for n, energy in cubes.items()]
    assert np.ptp(corrected) < np.ptp(list(cubes.values())) / 7


def test_vectors_counts_and_units():
    state = solve(5, "kallio-piilo", dimension=2, zeta=0.4)
    named = finite_size(state, 30, cell="hexagonal")
    vectors = 7 * np.array([[1, 0], [2.5, math.sqrt(3) / 2]])  # another basis of that lattice
    assert finite_size(state, (21, 9), cell=vectors) == pytest.approx(named, rel=0.01)
    in_hartrees = finite_size(state.in_units("Ha"), 30, cell="hexagonal")
    assert in_hartrees.total == pytest.approx(named.total / 2)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"cell": "fcc"}, "hexagonal"),
        ({"cell": np.eye(3)}, "two vectors"),
        ({"cell": [[1, 1], [2, 2]]}, "on one line"),
        ({"twist": (0, 0, 0)}, "twist must be one number or 2"),
        ({"electrons": 0}, "electrons must be from 2"),
    ],
)
def test_bad_cells(options, message):
    with pytest.raises(ValueError, match=message):
        finite_size(solve(5, "kallio-piilo", dimension=2), **{"electrons": 26, **options})


def test_counts_that_miss_the_polarisation_warn():
    with pytest.warns(PhysicsWarning, match="8 . 6 electrons have zeta = 0.142857"):
        found = finite_size(solve(1, zeta=0.1), 14)
    assert found == pytest.approx(finite_size(solve(1, zeta=1 / 7), 14))


def test_a_flat_cell_has_a_correction_but_no_jastrow_file():
    state, flat = solve(3), [[1, 0, 0], [0, 1, 0], [0, 0, 0.2]]
    shell = finite_size(state, 64, cell=flat).shell
    assert shell == pytest.approx(-0.0010105, abs=3e-5)
    with pytest.raises(ValueError, match="too flat"):
        qmcpack(state, 64, cell=flat)


def test_a_jastrow_file_shares_out_a_total_as_dmc_does():
    with pytest.warns(PhysicsWarning, match="too few for zeta = 0.95"):
        text = qmcpack(solve(9, "kallio-piilo-spin", zeta=0.95), 14)
    assert 'speciesB="d"' not in text
