import math

import numpy as np
import pytest
from jellium import kernels, solve
from scipy.special import zeta

ONSAGER = math.log(2) / 3 - 3 * zeta(3) / (2 * math.pi**2)


@pytest.mark.parametrize(
    ("dispersion", "mass"),
    [
        (None, 1),
        (lambda k: k**2 / 2, 2),
        (lambda k: 1000 + k**2, 1),
        (lambda k: 1e-30 * k**2, 1e30),
    ],
)
def test_free_particles_have_their_mass_times_onsagers_constant(dispersion, mass):
    found = kernels.exchange(dispersion)
    assert found.energy == pytest.approx(mass * ONSAGER, abs=found.error)
    assert found.error <= 1e-6 * found.energy


def test_the_value_of_an_independent_implementation():
    found = kernels.exchange(lambda k: k**2 + 0.2 * k**4, mu=0.5)
    assert found.energy == pytest.approx(0.0192512178, abs=found.error)


def test_the_hartree_fock_dispersion_gives_the_term_of_bwf():
    def hartree_fock(k):
        return k**2 - (1 - k**2) / k * np.log(abs((1 + k) / (1 - k))) / (math.pi * state.kf)

    state = solve(1, "bwf", order=14)
    found = kernels.exchange(hartree_fock, order=14)
    assert found.energy == pytest.approx(state.terms["second_order_exchange"], rel=1e-10)
    assert math.isnan(found.error)


def test_strong_screening_has_a_closed_form():
    """Momenta far above k_F dominate, so every pair has D = q^2 / 2 and the weight 2/3."""
    mu = 1000
    assert kernels.exchange(mu=mu).energy == pytest.approx(1 / (3 * math.pi * mu**3), rel=3e-3)


DISPERSIONS = {
    "linear": lambda k: k,
    "gap": lambda k: k**2 + 0.3 * (k > 1),
    "kink": lambda k: k**2 + 2 * np.maximum(k - 1.6, 0),
    "overflowing": lambda k: np.exp(k**2),
    "levelling off": lambda k: np.tanh(k**2 / 4),
}


@pytest.mark.parametrize(("name", "mu"), [*zip(DISPERSIONS, [0.01, 0, 0.5, 1e-3, 30], strict=True)])
def test_the_error_is_honest(name, mu):
    found = kernels.exchange(DISPERSIONS[name], mu, rtol=1e-4)
    assert found.energy == pytest.approx(
        kernels.exchange(DISPERSIONS[name], mu, order=44).energy, abs=found.error
    )


def test_threads_and_a_function_of_one_point_change_no_digit():
    one = kernels.exchange(lambda k: k * k, 0.3, order=6, threads=1)
    assert (
        kernels.exchange(lambda k: float(k) * float(k), 0.3, order=6, threads=3).energy
        == one.energy
    )


@pytest.mark.parametrize(
    "dispersion",
    [
        lambda k: -(k**2),
        lambda k: 1.0,
        lambda k: (k - 0.5) ** 2,
        lambda k: np.minimum(k, 3) ** 2,
        lambda k: k**2 - 1e-4 * k**4,
        lambda k: k**2 - 0.3 * (k > 1),
    ],
)
def test_a_dispersion_that_does_not_rise_is_refused(dispersion):
    with pytest.raises(ValueError, match="dispersion must rise with k"):
        kernels.exchange(dispersion)


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ({"dispersion": 2.0}, TypeError, "dispersion must be a function"),
        ({"dispersion": lambda k: np.sqrt(k - 0.3)}, ValueError, "not finite at k = 0.005"),
        ({"dispersion": lambda k: np.where(k < 1, k, np.inf)}, ValueError, "must be finite"),
        ({"mu": -1}, ValueError, "mu must be from 0"),
        ({"order": 2}, ValueError, "order must be from 3 to 80"),
        ({"threads": 0}, ValueError, "threads must be from 1"),
    ],
)
def test_bad_input(arguments, error, message):
    with pytest.raises(error, match=message):
        kernels.exchange(**arguments)
