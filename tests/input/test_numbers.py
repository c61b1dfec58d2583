"""Numbers and functions in the forms that users write."""

import decimal
import fractions

import jellium
import numpy as np
import pint
import pytest
from jellium import Material, classical, solve


class WithUnit(np.ndarray):
    """As Astropy's quantities are: an array, which NumPy would take without a word."""

    unit = "nm"


def gaussian(r):
    return 3 * np.exp(-r * r)


@pytest.mark.parametrize(
    "quantity", [lambda x: pint.Quantity(x, "nm"), lambda x: np.array(x, float).view(WithUnit)]
)
@pytest.mark.parametrize(
    "call",
    [
        lambda q: solve(q(4.0)),
        lambda q: solve(4, interaction="erf", mu=q(1.0)),
        lambda q: solve(4).g(q([0.1, 0.2])),
        lambda q: solve(4).S([q(0.1), q(0.2)]),
        lambda q: solve(4, "rpa", interaction=lambda k: q(1 / (1 + k))),
        lambda q: solve(4, "rpa", interaction=(q(np.arange(9.0)), np.ones(9))),
        lambda q: jellium.scan(q([2.0, 3.0])),
        lambda q: jellium.energy_curve(4, q([0.8])),
        lambda q: jellium.reference.perdew_wang(q([2.0])),
        lambda q: jellium.transforms.filon(np.ones(9), q(0.1), 1),
        lambda q: Material(q(0.067), 12.9),
        lambda q: Material(0.067, 12.9).rs(q(3e15), dimension=2),
        lambda q: classical.hnc(gaussian, q(0.4)),
    ],
)
def test_whatever_carries_a_unit_is_refused(call, quantity):
    with pytest.raises(TypeError, match=r"carries the unit (nm|nanometer)"):
        call(quantity)


def test_a_table_of_u_in_a_unit_is_refused(yukawa):
    r = np.linspace(0.01, 30, 600)
    for table in ((r.view(WithUnit), yukawa(r)), (r, yukawa(r).view(WithUnit))):
        with pytest.raises(ValueError, match="nm"):
            solve(3.39, "jastrow", u=table)


def test_pythons_own_numbers():
    material = Material(0.3, 9)
    np.testing.assert_array_equal(material.rs([10**19, 10**21]), material.rs([1e19, 1e21]))
    state = solve(decimal.Decimal(4))
    assert state.g([fractions.Fraction(1, 2)])[0] == solve(4.0).g(0.5)
    for bad in ([1.0, None], [1j, 10**30], [True, 10**30]):
        with pytest.raises(TypeError, match="real number"):
            state.g(bad)


@pytest.mark.parametrize(
    ("solver", "for_arrays", "for_a_point"),
    [
        (
            lambda f: solve(3, "kallio-piilo", dimension=2, interaction=f).total_energy,
            lambda k: np.tanh(4 * k),
            lambda k: np.tanh(4 * np.linalg.norm(k)),
        ),
        (
            lambda f: solve(3, "rpa", dimension=2, interaction=f, nu=1).total_energy,
            lambda k: (np.exp(-9 * k) + np.exp(-20 * k)) / 200,
            lambda k: np.mean([np.exp(-9 * k), np.exp(-20 * k)]) / 100,
        ),
        (
            lambda f: classical.hnc(f, 0.4).excess_energy,
            gaussian,
            lambda r: 3 * np.exp(-np.dot(r, r)),
        ),
        (
            lambda f: solve(2, "jastrow", u=f).correlation_energy,
            gaussian,
            lambda r: 3 * np.exp(-np.sum(r**2, keepdims=True)),
        ),
    ],
)
@pytest.mark.filterwarnings("ignore::jellium.PhysicsWarning")
def test_a_function_that_was_written_for_one_point(solver, for_arrays, for_a_point):
    assert solver(for_a_point) == pytest.approx(solver(for_arrays), rel=1e-9)


@pytest.mark.parametrize(
    "call",
    [
        lambda f: solve(3, "kallio-piilo", interaction=f),
        lambda f: solve(3, "jastrow", u=f),
        lambda f: solve(3, "wu-feenberg", structure_factor=f, boson_energy=-0.3),
        lambda f: classical.hnc(f, 0.4),
    ],
)
def test_a_function_that_mixes_its_points_is_refused(call):
    with pytest.raises(ValueError, match="one value for each"):
        call(lambda x: np.exp(-x) / (1 + np.linalg.norm(x)))


def test_a_true_constant():
    free = solve(2, "jastrow", u=lambda r: 0)
    assert free.correlation_energy == pytest.approx(0, abs=1e-9)
    assert classical.hnc(lambda r: 0.0, 0.4).pressure == pytest.approx(0.4)
