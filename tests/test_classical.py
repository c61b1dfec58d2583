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


@pytest.mark.parametrize("power", [3.5, 4, 5, 12])
def test_a_power_law_obeys_the_virial_theorem(power):
    fluid = hnc(lambda r: r**-power, 0.3)
    virial = fluid.pressure / 0.3 - 1
    assert abs(virial - power / 3 * fluid.excess_energy) <= 2 * fluid.error < 1e-4
    if power == 4:  # from an independent implementation
        assert fluid.excess_energy == pytest.approx(2.15807636, abs=fluid.error + 1e-7)


def test_a_power_law_beside_a_coulomb_tail():
    low, high = (hnc(lambda r: 3 / r + 2 / (1 + r**4), rho) for rho in (0.299, 0.301))
    change = 0.002 + 0.3 * (high.chemical_potential - low.chemical_potential)
    assert high.pressure - low.pressure == pytest.approx(change, rel=1e-4)


@pytest.mark.parametrize(("wave", "power"), [(np.cos, 3), (np.sin, 3), (np.cos, 4)])
@pytest.mark.parametrize("wavenumber", [5.5, 8])
def test_an_oscillating_tail(wave, power, wavenumber):
    def potential(r):
        return r**-12.0 + 0.3 * wave(wavenumber * r) / r**power

    fluid, finer = hnc(potential, 0.6, rtol=1e-4), hnc(potential, 0.6, points=2**16, dr=1 / 128)
    assert abs(fluid.excess_energy - finer.excess_energy) <= fluid.error
    assert abs(fluid.chemical_potential - finer.chemical_potential) <= fluid.error
    if (wave, power, wavenumber) == (np.cos, 3, 5.5):  # from an independent implementation
        assert fluid.excess_energy == pytest.approx(1.49308, abs=2e-3)


@pytest.mark.parametrize("density", [1e-8, 3e-10, 1e-15, 1e-30])
def test_a_dilute_fluid_has_its_second_virial_coefficient(density):
    for potential, twice_b2 in (
        (lambda r: np.where(r < 1, np.inf, 0.0), 4 * math.pi / 3),
        (lambda r: r**-12.0, 4 * math.pi / 3 * math.gamma(3 / 4)),
    ):
        fluid = hnc(potential, density)
        assert abs(fluid.chemical_potential / density - twice_b2) <= fluid.error / density < 2e-5
        assert fluid.g(1.1) == pytest.approx(math.exp(-potential(1.1)), abs=1e-6)


@pytest.mark.parametrize(
    ("potential", "message"),
    [
        (lambda r: 0.375 * np.exp(14 * (1 - r)) - 0.875 * r**-6.0, "-inf at the origin"),
        (lambda r: -np.exp(-r) / r, "-inf at the origin"),
        (lambda r: r**-3.0, r"tail goes as r\^-3.00"),
        (lambda r: 1 / (1 + r * r), r"tail goes as r\^-2.00"),
        (lambda r: 1 / r + 1 / r**2, r"tail goes as r\^-2.00"),
        (lambda r: r**-12.0 + np.cos(4 * r) / r, r"oscillates at large r within r\^-1"),
        (lambda r: r**-12.0 - 1 / r, "must be repulsive"),
    ],
)
def test_a_potential_without_thermodynamics_is_named(potential, message):
    with pytest.raises(ValueError, match=message):
        hnc(potential, 0.4)
