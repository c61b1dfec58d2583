"""Each baseline is given the rules that its kernel uses, so that the two agree to rounding."""

import math
from functools import partial

import baselines
import numpy as np
import pytest
from baselines import gauss, momentum_rule
from jellium import solve
from jellium._core import Gas, probes

ORDER, GAS = 24, Gas(1)
DEPTH, SELF_ENERGY = gauss(ORDER, 3), 1 / (2 * math.pi * GAS.kf)
EXCHANGE = partial(probes.exchange_energy, GAS, ORDER, "hartree-fock")


@pytest.mark.parametrize(
    ("order", "single", "target", "tolerance"),
    [(20, True, 25, 5e-8), (ORDER, False, 12, 1e-10)],
    ids=["default-accuracy", "full-precision"],
)
def test_exchange_vs_numpy(race, order, single, target, tolerance):
    """Order 20 in single precision is the last step of a default solve."""
    momenta = momentum_rule(order, [gauss(order // 2 + 2, 2)])
    baseline = partial(baselines.exchange_integral, momenta, gauss(order, 3), SELF_ENERGY)
    kernel = partial(probes.exchange_energy, GAS, order, "hartree-fock", 1, single)
    ours, theirs = race(kernel, baseline, target)
    assert ours == pytest.approx(3 / math.pi**2 * theirs, rel=tolerance)


def test_exchange_two_threads_vs_one(race):
    two, one = race(partial(EXCHANGE, 2), partial(EXCHANGE, 1), target=1.6, cores=2)
    assert two == one


def test_ring_vs_numpy(race):
    (x, w), (t, v) = gauss(ORDER, 2), gauss(ORDER // 2 + 2)
    momenta = momentum_rule(ORDER, [(0.4 * x, 0.4 * w), (0.4 + 0.6 * t, 0.6 * v)])
    arguments = momenta, DEPTH, 1.8 / math.sqrt(ORDER), 4 / (math.pi * GAS.kf), SELF_ENERGY
    kernel = partial(probes.ring_energy, GAS, ORDER, "hartree-fock", 1)
    ours, theirs = race(kernel, partial(baselines.ring_integral, *arguments), target=5)
    assert ours == pytest.approx(1.5 / math.pi * GAS.kf**2 * theirs, rel=1e-10)


@pytest.mark.parametrize("order", [16, 56])
def test_three_body_vs_numpy(race, order):
    k = np.linspace(0, 2, 2049)
    S = k * k / np.sqrt(k**4 + 2.6)
    baseline = partial(baselines.three_body_terms, S, gauss(order), order // 2 + 1)
    ours, theirs = race(partial(probes.three_body_terms, S, order), baseline, target=10)
    np.testing.assert_allclose(ours, theirs, atol=1e-14)


@pytest.mark.parametrize("order", [4, 6])  # those of a default solve
def test_triplets_vs_numpy(race, order):
    triplets = probes.Triplets(Gas(4), order)
    baseline = partial(baselines.triplet_energy, *triplets.inputs)
    ours, theirs = race(triplets.energy, baseline, target=8)
    assert ours == pytest.approx(theirs, rel=1e-9)


@pytest.mark.parametrize("order", [4, 6])
def test_wheels_vs_numpy(race, order):
    wheels = probes.Wheels(Gas(4), order)
    k, r, terms = wheels.inputs
    ideal = np.where(k[0] < 2, k[0] * (0.75 - k[0] ** 2 / 16), 1)
    change, waves = solve(4, "kallio-piilo").S(k[0]) - ideal, baselines.partial_waves(k, r, terms)
    baseline = partial(baselines.WheelSolver(ideal, k, r, waves).energy, change)
    ours, theirs = race(partial(wheels.energy, change), baseline, target=5)
    assert sum(ours) == pytest.approx(theirs, rel=1e-9)


@pytest.mark.parametrize(("degree", "end", "target"), [(4, 15, 10), (5, 22, 8)])
def test_elements_vs_numpy(race, degree, end, target):
    """The meshes are those of a default solve."""
    gas = Gas(4)
    baseline = baselines.ElementSolver(probes.element_tables(gas, degree, end), degree)
    kernel = partial(probes.element_minimum, gas, degree, end, 1e-8)
    ours, theirs = race(kernel, partial(baseline.energy, 2 / gas.kf, 1e-8), target)
    assert ours == pytest.approx(theirs, rel=1e-10)
