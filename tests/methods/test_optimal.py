import math

import numpy as np
import pytest
from jellium import reference, solve
from jellium._core import Gas
from scipy.integrate import simpson

THEORIES = [
    ("optimal", {}),
    ("optimal", {"functional": "ca", "nu": 1}),
    ("boson", {}),
    ("kallio-piilo", {}),
]


@pytest.mark.parametrize("rs", [0.3, 5, 60])
def test_the_self_consistent_energy_of_bosons_is_jackson_feenbergs(rs):
    general, boson = solve(rs, nu=math.inf), solve(rs, "boson")
    assert general.total_energy == pytest.approx(boson.total_energy, rel=1e-9)
    np.testing.assert_allclose(general.S([0.5, 2, 3]), boson.S([0.5, 2, 3]), atol=1e-5)


@pytest.mark.parametrize(("method", "options"), THEORIES)
@pytest.mark.parametrize("rs", [1, 12])
def test_the_virial_theorem(rs, method, options):
    def scaled(radius):
        return (
            radius**2
            * solve(radius, method, points=4096, dr=math.pi / 64, **options).correlation_energy
        )

    slope = (scaled(rs * 1.001) - scaled(rs * 0.999)) / (0.002 * rs)
    assert solve(rs, method, **options).terms["potential_correlation"] == pytest.approx(
        slope / rs, rel=3e-6
    )


@pytest.mark.parametrize(("method", "options"), THEORIES)
def test_sum_rule_and_plasmon_limit(method, options, charge):
    state = solve(4, method, **options)
    gas = Gas(4, state.nu)
    assert charge(state.g, gas.density) == pytest.approx(-1, abs=1e-5)
    assert state.S(1e-4) / 1e-8 == pytest.approx(1 / gas.plasma_energy, rel=1e-5)


def test_the_cusp_of_bosons_holds_at_finite_distances():
    state = solve(2, "boson", rtol=1e-9).in_units(length="bohr")
    r = np.linspace(0.05, 0.5, 20)
    assert np.polynomial.Polynomial.fit(r, state.u(r), 4).deriv()(0) == pytest.approx(-1, abs=3e-3)


def test_the_boson_high_density_limit():
    assert solve(0.1, "boson").total_energy == pytest.approx(
        reference.boson_high_density(0.1), abs=1e-3
    )


@pytest.mark.parametrize("rs", [0.2, 3.39, 30])
def test_a_free_u_lies_below_one_parameter(rs):
    assert (
        solve(rs, functional="ca").correlation_energy
        < solve(rs, "jastrow").correlation_energy - 1e-6
    )


def test_sc_lies_below_its_value_at_the_ca_optimum():
    ca = solve(4, functional="ca")
    assert -2e-4 < solve(4).correlation_energy - (ca.correlation_energy + ca.terms["sc_shift"]) < 0


def test_the_shift_converges_with_the_range_as_the_energy_does():
    short, long = (solve(0.1, points=n, dr=math.pi / 32).terms["sc_shift"] for n in (256, 8192))
    assert short == pytest.approx(long, abs=1e-6)


def test_within_one_percent_of_slater_jastrow_monte_carlo():
    rows = [row for row in reference.monte_carlo().rows if row["kind"] == "Slater-Jastrow VMC"]
    assert len(rows) == 4
    for row in rows:
        assert solve(row["rs"]).correlation_energy == pytest.approx(
            row["correlation_energy"], rel=0.01
        )


@pytest.mark.parametrize("functional", ["sc", "ca"])
@pytest.mark.parametrize("nu", [1, 2, 4, 8, math.inf])
def test_cold_starts_over_the_whole_range(functional, nu):
    radii = [0.1, *np.sort(10 ** np.random.default_rng(3).uniform(-1, 2, 20)), 100]
    energies = [solve(rs, functional=functional, nu=nu).correlation_energy for rs in radii]
    assert (np.diff([*energies, 0]) > 0).all()


def test_the_s_of_one_sea_obeys_the_pauli_principle():
    state, k = solve(2, nu=1, rtol=1e-8), np.linspace(0, 400, 400001)
    contact = 1 + 3 * simpson(k * k * (state.S(k) - 1), x=k)
    assert abs(contact) < 2e-4


def test_any_degeneracy_interpolates_up_to_bosons():
    energies = [solve(2, nu=nu).total_energy for nu in (1, 1.5, 2, 30, 1e4, math.inf)]
    assert (np.diff(energies) < 0).all()
    assert energies[-2] == pytest.approx(energies[-1], abs=2e-3)
    assert solve(100, nu=1e6).total_energy == pytest.approx(
        solve(100, "boson").total_energy, rel=1e-4
    )


@pytest.mark.parametrize("rs", [0.1, 10])
def test_the_number_of_transforms_does_not_grow_with_the_grid(rs):
    counts = [
        solve(rs, points=n, dr=51.2 / n).diagnostics["transforms"] for n in (1024, 4096, 32768)
    ]
    assert max(counts) <= min(1500, 1.5 * counts[0])


def test_wu_feenberg_terms_and_pair_function(charge):
    state = solve(3, "wu-feenberg")
    W = state.diagnostics["legendre_terms"]
    np.testing.assert_allclose(
        W[:5], [-7.71801e-3, 1.07997e-3, -6.031e-6, -3.31e-8, -1.41e-9], rtol=2e-3
    )
    assert sum(W) == pytest.approx(state.terms["three_body_exchange"])
    np.testing.assert_allclose(state.g([0.5, 1, 2, 4]), [0.1703, 0.2998, 0.6511, 1.0260], atol=1e-4)
    assert charge(state.g) == pytest.approx(-0.66, abs=0.005)
    assert state.S(0) == pytest.approx(0.34, abs=0.005)


def test_wu_feenberg_keeps_katos_cusp():
    state = solve(3, "wu-feenberg").in_units(length="bohr")
    r = np.linspace(0.1, 0.8, 20)
    fit = np.polynomial.Polynomial.fit(r, np.log(state.g(r)), 5)
    assert math.exp(fit(0)) == pytest.approx(state.g(0), abs=5e-5)
    assert fit.deriv()(0) == pytest.approx(1, abs=0.02)
