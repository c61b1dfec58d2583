"""The average over twists, given made-up walks whose true mean is 1."""

import math

import numpy as np
import pytest
from jellium import ConvergenceError
from jellium._core import probes

NOISE = 0.01


def average(fault=lambda twist, attempt: 0, seed=0, faulty="energy"):
    """`fault` is added to a walk's `faulty` observable. NaN says that it is stuck."""
    random = np.random.default_rng(seed)
    offsets = random.normal(size=(16, 2))

    def walk(twist, attempt):
        found = {}
        for name, size in (("energy", 1), ("curve", 5)):
            value = 1 + offsets[twist] @ [1, 0.3] + (fault(twist, attempt) if name == faulty else 0)
            found[name] = value + NOISE * random.normal(size=size), NOISE * random.normal(size=size)
        return found

    means, errors, repeats = probes.twist_average(walk, offsets)
    return means[faulty][-1], errors[faulty][-1], repeats


@pytest.mark.parametrize("name", ["energy", "curve"])
def test_the_standard_error_is_that_of_the_scatter_that_is_left(name):
    means, errors, repeats = np.transpose([average(seed=seed, faulty=name) for seed in range(400)])
    assert np.median(errors) < 1.5 * NOISE / 4
    assert 0.7 < np.std((means - 1) / errors) < 1 + 3 / math.sqrt(2 * 400)
    assert repeats.mean() < 0.02


@pytest.mark.parametrize("size", [math.nan, 30 * NOISE, -3000 * NOISE])
@pytest.mark.parametrize("twists", [{5}, {5, 11}, {0, 5, 11}])
@pytest.mark.parametrize("name", ["energy", "curve"])
def test_a_walk_that_is_stuck_or_far_out_is_repeated(size, twists, name):
    mean, error, repeats = average(
        lambda t, attempt: size if t in twists and not attempt else 0, faulty=name
    )
    assert repeats == len(twists)
    assert abs(mean - 1) < 3 * error < 3 * NOISE


@pytest.mark.parametrize("fault", [lambda attempt: math.nan, lambda attempt: 1 + attempt])
def test_a_walk_that_keeps_going_wrong_raises(fault):
    with pytest.raises(ConvergenceError, match="went wrong 4 times"):
        average(lambda twist, attempt: fault(attempt) if twist == 3 else 0)


def test_walks_that_met_only_two_fermi_seas_still_give_their_mean():
    """A rare third sea shifts the regressors, so that together they imitate a constant."""
    random = np.random.default_rng(0)
    offsets = np.tile([[1.0, 0.5], [-1.0, -0.4]], (8, 1))

    def walk(twist, _):
        return {"energy": ([1 + offsets[twist, 0] + NOISE * random.normal()], [NOISE])}

    means, errors, _ = probes.twist_average(walk, offsets)
    assert abs(means["energy"][0] - 1) < 3 * errors["energy"][0] < 1.5 * NOISE


def test_a_twist_that_is_just_different_counts_and_shows_in_the_error():
    mean, error, repeats = average(lambda twist, attempt: 1.0 * (twist == 3))
    assert repeats == 1
    assert error > 3 * NOISE < mean - 1
