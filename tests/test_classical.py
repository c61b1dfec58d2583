import math

import numpy as np
import pytest
from jellium import ConvergenceError
from jellium.classical import hnc, one_component_plasma


@pytest.mark.parametrize(
    ("gamma", "energy"), [(20, -16.53771), (60, -51.59735), (100, -86.97342), (200, -175.85637)]
)
def test_the_plasma_against_ng(gamma, energy):
    plasma = one_component_plasma(gamma)
    assert plasma.excess_energy == pytest.approx(energy, abs=5e-6)
    assert plasma.pressure / plasma.density == pytest.approx(1 + plasma.excess_energy / 3, rel=1e-7)
    assert plasma.S(0.02) == pytest.approx(0.02**2 / (3 * gamma), rel=1e-2)


def test_the_weakly_coupled_plasma_nears_debye_hueckel():
    assert one_component_plasma(0.01).excess_energy == pytest.approx(
        -math.sqrt(3) / 2 * 1e-3, rel=0.01
    )


def test_the_gaussian_core_against_two_public_codes():
    fluid = hnc(lambda r: 2 * np.exp(-r * r), 0.5)
    found = fluid.pressure, fluid.excess_energy * fluid.density, fluid.chemical_potential
    assert found == pytest.approx((1.797189096, 1.123619283, 5.011402917), abs=2e-9)
    r = np.linspace(0, 20, 2001)
    assert fluid.S(0) == pytest.approx(
        1 + 2 * math.pi * r[1] * np.sum(r * r * (fluid.g(r) - 1)), abs=1e-7
    )


def test_gibbs_duhem_for_a_lennard_jones_liquid():
    low, high = (hnc(lambda r: 4 * (r**-12.0 - r**-6.0), density) for density in (0.799, 0.801))
    change = 0.001 * 2 + 0.8 * (high.chemical_potential - low.chemical_potential)
    assert high.pressure - low.pressure == pytest.approx(change, rel=1e-4)


@pytest.mark.parametrize("density", [0.01, 0.8])
def test_the_contact_theorem_of_hard_spheres(density):
    fluid = hnc(lambda r: np.where(r < 1, np.inf, 0), density, rtol=1e-5)
    assert fluid.pressure / density - 1 == pytest.approx(
        2 * math.pi / 3 * density * fluid.g(1), rel=1e-4
    )
    assert fluid.g(0.99) == fluid.excess_energy == 0


def test_the_unit_of_length_does_not_matter():
    unit, tiny = (hnc(lambda r, s=s: 2 * np.exp(-((r / s) ** 2)), 0.5 / s**3) for s in (1, 1e-9))
    assert tiny.excess_energy == pytest.approx(unit.excess_energy, rel=1e-8)
    for s in (1e-11, 1e5):
        scaled = hnc(lambda r, s=s: 20 * s / r, 3 / (4 * math.pi * s**3))
        assert scaled.excess_energy == pytest.approx(
            one_component_plasma(20).excess_energy, rel=1e-7
        )


def test_no_solution_inside_the_spinodal():
    with pytest.raises(ConvergenceError):
        hnc(lambda r: 5 * (r**-12.0 - r**-6.0), 0.3)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: hnc(3, 0.5), "function of r"),
        (lambda: hnc(np.exp, -1), "density"),
        (lambda: hnc(lambda r: np.sqrt(r - 1) * np.exp(-r), 0.5), "not finite"),
        (lambda: hnc(lambda r: r, 0.5), "does not decay"),
        (lambda: one_component_plasma(0), "gamma"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises((ValueError, TypeError), match=message):
        call()
