import math

import numpy as np
import pytest
from jellium import methods
from jellium._core import Gas, probes
from scipy.stats import qmc

K = np.linspace(0, 2, 2049)


def structure(k):
    return k * k / np.sqrt(k**4 + 2.6)


def test_the_legendre_sum_equals_the_nine_dimensional_integral():
    x = qmc.Sobol(9, seed=0).random_base2(18).T.reshape(3, 3, -1)
    cosine, angle = 2 * x[:, 1] - 1, 2 * math.pi * x[:, 2]
    sine = np.sqrt(1 - cosine**2)
    points = np.cbrt(x[:, 0]) * np.stack([sine * np.cos(angle), sine * np.sin(angle), cosine])
    d12, d13, d23 = (
        np.linalg.norm(points[:, i] - points[:, j], axis=0) for i, j in ((0, 1), (0, 2), (1, 2))
    )
    direct = -np.mean(d12**2 * structure(d12) * (1 - structure(d13)) * (1 - structure(d23))) / 8
    assert probes.three_body_terms(structure(K), 24).sum() == pytest.approx(direct, rel=1e-3)


@pytest.mark.parametrize("order", [3, 5, 7, 9, 13, 17, 31])
def test_three_body_with_a_constant_structure_at_odd_sizes(order):
    # Only the mean square distance in a unit ball, 6/5, is left.
    terms = probes.three_body_terms(np.full(7, 0.5), order)
    assert terms[0] == pytest.approx(-1.2 / 64, rel=1e-12 if order > 3 else 1e-3)


def test_pairs_that_touch_the_fermi_surface_stay_finite():
    """At this order, the nearest lie 1e-9 from it."""
    onsager = math.log(2) / 3 - 1.5 * 1.2020569031595942 / math.pi**2
    assert probes.exchange_energy(Gas(1), 40, "bare", 2) == pytest.approx(onsager, rel=1e-7)


@pytest.mark.parametrize("order", [10, 14, 20])
@pytest.mark.parametrize("denominators", ["bare", "hartree-fock"])
@pytest.mark.parametrize("rs", [1e-4, 1, 5])
def test_single_precision_keeps_within_the_error_that_bwf_adds_for_it(rs, denominators, order):
    single, double = (
        probes.exchange_energy(Gas(rs), order, denominators, 2, single) for single in (True, False)
    )
    assert 0 < abs(single / double - 1) < 5e-8


@pytest.mark.parametrize("order", [5, 7, 9, 11])
def test_threads_change_no_bit(order):
    results = {
        (
            probes.exchange_energy(Gas(0.6), order, "hartree-fock", threads),
            probes.ring_energy(Gas(0.6), order, "hartree-fock", threads),
            methods.bwf_coefficient(1 / order, rtol=1e-2, threads=threads),
        )
        for threads in (1, 2, 3, 64)
    }
    assert len(results) == 1
    assert np.isfinite(results.pop()).all()
