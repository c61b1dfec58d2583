"""The fit and the plans, on made-up runs whose truth is known."""

import math

import numpy as np
import pytest
from jellium._core import Correction, Gas, PhaseOrder

RADII = np.geomspace(2, 80, 30).tolist()
#: A correlation energy of -1/rs is the scale exactly.
SCALE = RADII, [-1 / rs for rs in RADII]


def run(rs, zeta, F, deviation, allowance=0.0):
    return {
        "rs": rs,
        "zeta": zeta,
        "correlation_energy": (F - 1) / rs,
        "theory": -1 / rs,
        "standard_error": deviation / rs,
        "allowance": allowance / rs,
    }


def truth(rs, zeta, size=0.01):
    return size * (np.sin(np.log(rs)) + 0.7 * zeta**2 * np.cos(np.log(rs) / 2))


def calibrated(random, rtol=3e-3, size=0.01):
    """Follows the plan, with runs that scatter as they say."""
    runs = []
    while True:
        fit = Correction(*SCALE, False, 3e-3, runs)
        planned, now = fit.plan(Gas(5, dimension=2), (2, 40), (0, 1), 0, rtol)
        if not now:
            return fit, runs
        for _, rs, zeta, error in planned[:now]:
            deviation = 2 / 9 * error * rs
            found = truth(rs, zeta, size) + deviation * random.normal()
            runs.append(run(rs, zeta, found, deviation, error * rs / 3))


@pytest.mark.parametrize("size", [0.01, 0.04])
def test_the_plan_meets_rtol_and_the_errors_are_honest(size):
    random, pulls = np.random.default_rng(0), []
    for _ in range(12):
        fit, runs = calibrated(random, size=size)
        assert 8 < len(runs) < 50
        for rs, zeta in zip(2 * 20 ** random.random(20), random.random(20), strict=True):
            value, error, deviation = fit.at(rs, zeta)
            assert error <= 3e-3 / rs
            pulls.append((value - truth(rs, zeta, size) / rs) / deviation)
    # Each fit has about ten independent numbers, so the spread is known to 7%.
    assert 0.7 < np.std(pulls) < 1.25


def test_the_errors_of_derivatives_are_their_scatter():
    random, rs, h, found = np.random.default_rng(1), 8.0, 0.05, []
    places = [(r, z) for r in np.geomspace(2, 40, 7) for z in (0, 0.5, 0.8, 1)]
    for _ in range(150):
        runs = [run(r, z, truth(r, z) + 3e-4 * random.normal(), 3e-4) for r, z in places]
        fit = Correction(*SCALE, False, 3e-3, runs)
        below, middle, above = (fit.at(rs * math.exp(x), 0)[0] for x in (-h, 0, h))
        slope, curvature = (above - below) / (2 * h), (above - 2 * middle + below) / h**2
        density = 1 / (math.pi * rs**2)
        found.append(
            {
                "pressure": -density * slope / 2,
                "chemical_potential": middle - slope / 2,
                "inverse_compressibility": density * (curvature - 2 * slope) / 4,
                "inverse_spin_susceptibility": (fit.at(rs, h)[0] - middle) / h**2 * rs**2,
            }
        )
    errors = fit.derivative_errors(Gas(rs, dimension=2))
    for name in found[0]:
        # The errors also hold what the runs leave to the prior, which does not scatter.
        assert 0.6 < 3 * np.std([row[name] for row in found]) / errors[f"{name}_error"] < 1.2


def test_the_allowance_does_not_average_out_and_the_fit_ends_in_the_theory():
    fit = Correction(*SCALE, False, 3e-3, [run(5, 0, 0.01, 1e-3, 1e-3)] * 100)
    value, error, deviation = fit.at(5, 0)
    assert (value, deviation, error - 3 * deviation) == pytest.approx((2e-3, 2e-5, 2e-4), rel=1e-3)
    value, error, _ = fit.at(5e4, 0)
    assert abs(value) < 1e-6 * error


def test_fine_runs_outweigh_the_bias_of_rough_ones():
    rough, fine = run(5, 0, 0.011, 1e-4, 1e-3), run(5, 0, 0.01, 2e-4, 2e-4)
    value, error, deviation = Correction(*SCALE, False, 6e-4, [rough, fine, fine]).at(5, 0)
    assert 5 * value - 0.01 < 1e-4
    assert 5 * (error - 3 * deviation) < 3e-4


def test_a_bad_run_stands_out():
    _, runs = calibrated(np.random.default_rng(2))
    assert abs(Correction(*SCALE, False, 3e-3, runs).surprises()).max() < 4
    runs.append(run(9, 0.5, truth(9, 0.5) + 8e-3, 6e-4))
    surprises = Correction(*SCALE, False, 3e-3, runs).surprises()
    assert surprises[-1] == abs(surprises).max() > 6


def ordered(*gaps, rtol=8e-4, known_to=0):
    """Each gap is a phase's true energy above the first phase's, over the scale."""
    true, random = [lambda rs: 0, *gaps], np.random.default_rng(3)
    runs = [[] for _ in true]
    while True:
        phases = [
            (
                RADII,
                [(gap(rs) + known_to * n) / rs for rs in RADII],
                Correction(*SCALE, False, rtol, own),
            )
            for n, (gap, own) in enumerate(zip(true, runs, strict=True))
        ]
        planned, now = (order := PhaseOrder(phases)).plan(rtol)
        if not now:
            return order, runs
        for phase, rs, _, error in planned[:now]:
            deviation = 0.27 * error * rs
            found = deviation * random.normal() - known_to * phase
            runs[phase].append(run(rs, 0, found, deviation, 0.19 * error * rs))


def test_a_boundary_holds_the_crossing_and_the_runs_gather_there():
    order, runs = ordered(lambda rs: 0.008 * math.log(32 / rs), lambda rs: 0.5, known_to=0.008)
    ((before, after, rs, lowest, highest),) = order.boundaries()
    assert (before, after) == (0, 1)
    assert lowest < min(rs, 32) <= max(rs, 32) < highest < lowest * math.exp(2 * 8e-4 / 0.007)
    assert [order.possible(x) for x in (lowest / 1.001, highest * 1.001)] == [[0], [1]]
    assert [order.possible(x) for x in (lowest * 1.001, highest / 1.001)] == [[0, 1], [1, 0]]
    assert runs[2] == []
    assert all(22 < own["rs"] < 46 for own in runs[1] if own["standard_error"] * own["rs"] < 3e-4)


def test_a_crystal_may_melt_again_or_never_form():
    order, _ = ordered(lambda rs: 0.01 * math.log(rs / 10) * math.log(rs / 40))
    first, second = order.boundaries()
    assert (first[:2], second[:2]) == ((0, 1), (1, 0))
    assert first[3] < 10 < first[4] < second[3] < 40 < second[4]
    order, _ = ordered(lambda rs: 0.004 + 0.01 * math.log(rs / 20) ** 2)
    assert (order.boundaries(), order.regions()) == ([], [(2, 80, [0])])


def test_phases_that_the_errors_cannot_order_are_both_possible():
    order, _ = ordered(lambda rs: 0.003 * math.log(rs / 20) ** 2 - 1e-4)
    assert order.boundaries() == []
    assert [possible for *_, possible in order.regions()] == [[0], [0, 1], [0]]
    order, _ = ordered(lambda rs: 0.008 * math.log(76 / rs))
    assert all(row[4] == math.inf for row in order.boundaries())
    assert sorted(order.possible(80)) == [0, 1]
