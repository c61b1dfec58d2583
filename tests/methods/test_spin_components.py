import math
from xml.etree import ElementTree

import jellium
import numpy as np
import pytest
from jellium import ConvergenceError, PhysicsWarning, solve

METHOD = "kallio-piilo-spin"
SPINS = ("up-up", "up-down", "down-down")
X = np.linspace(0, 15, 76)


@pytest.mark.parametrize(("dimension", "cusps"), [(3, (-0.5, -1, -0.5)), (2, (-2 / 3, -2, -2 / 3))])
def test_each_pair_has_its_cusp_and_its_sum_rule(dimension, cusps):
    state = solve(4, METHOD, zeta=0.5, dimension=dimension)
    in_bohr, near = state.in_units(length="bohr"), np.linspace(0.05, 0.8, 30)
    r = np.linspace(0, 30_000, 600_001)
    measure = r[1] * 2 * (dimension - 1) * math.pi * r ** (dimension - 1) * state._gas.density
    for spin, cusp, share, charge in zip(
        SPINS, cusps, (0.75, 0.25, 0.25), (-1, 0, -1), strict=True
    ):
        slope = np.polynomial.Polynomial.fit(near, in_bohr.u(near, spin), 4).deriv()(0)
        assert slope == pytest.approx(cusp, rel=0.01)
        assert share * measure @ (state.g(r, spin) - 1) == pytest.approx(charge, abs=3e-4)


@pytest.mark.parametrize("dimension", [2, 3])
def test_up_and_down_agree_without_polarisation(dimension):
    state = solve(10, METHOD, dimension=dimension)
    for function in (state.g, state.S, state.u):
        np.testing.assert_allclose(function(X, "up-up"), function(X, "down-down"), atol=1e-7)
        assert function(1.0, "parallel") == function(1.0, "up-up")
        assert function(1.0, "antiparallel") == function(1.0, "up-down")


def test_the_pairs_add_up_to_the_totals_and_share_the_plasmon():
    state, up, down = solve(5, METHOD, zeta=-0.4), 0.7, 0.3
    g, S = ([function(X, spin) for spin in SPINS] for function in (state.g, state.S))
    np.testing.assert_allclose(np.dot([up**2, 2 * up * down, down**2], g), state.g(X), atol=1e-7)
    np.testing.assert_allclose(np.dot([up, 2 * (up * down) ** 0.5, down], S), state.S(X), atol=1e-8)
    assert state.S(1e-4) / 1e-8 == pytest.approx(1 / state._gas.plasma_energy, rel=1e-5)
    for spin in SPINS:
        assert state.phi(1e-5, spin) * 1e-10 / (4 * math.pi) == pytest.approx(
            state.u_tail, rel=1e-4
        )
    assert state.g(2.0, "down-down") < state.g(2.0, "up-up")  # up is the majority


@pytest.mark.parametrize(
    "gas",
    [{}, {"dimension": 2}, {"dimension": 2, "interaction": "single-gate", "screening_length": 5}],
)
def test_the_tail_of_each_u_continues_its_table(gas):
    state = solve(5, METHOD, zeta=0.5, **gas)
    for spin in SPINS:
        r = np.geomspace(500, 8000, 41)
        assert np.abs(np.diff(np.log(state.u(r, spin)), 2)).max() < 5e-5


def test_full_polarisation_is_kallio_piilo():
    state, one = solve(5, METHOD, zeta=-1), solve(5, "kallio-piilo", zeta=1)
    assert state.correlation_energy == one.correlation_energy
    assert state.u(1.0) == state.u(1.0, "up-up") == one.u(1.0)
    with pytest.raises(ValueError, match="up-up"):
        state.g(1.0, "down-down")


def test_beyond_its_polarisations_it_warns_and_converges_or_raises():
    with pytest.warns(PhysicsWarning, match="outside the tested range"):
        nearly = solve(5, METHOD, zeta=0.99).correlation_energy
    assert solve(5, METHOD, zeta=0.95).correlation_energy < nearly
    assert nearly < solve(5, METHOD, zeta=1).correlation_energy
    with pytest.raises(ConvergenceError, match="outside the tested range"):
        solve(5, METHOD, zeta=1 - 1e-12)


def test_what_it_refuses():
    with pytest.raises(ValueError, match="nu = 2"):
        solve(5, METHOD, nu=4)
    state = solve(5, METHOD, zeta=0.4)
    with pytest.raises(ValueError, match="spin=up-up or up-down or down-down"):
        state.u(1.0)
    with pytest.raises(ValueError, match="spin=up-up or up-down or down-down"):
        state.g(1.0, "parallel")


def test_tables_and_plots_carry_all_three_pairs():
    state = solve(5, METHOD, zeta=0.4)
    names = {f"{name}_{spin}" for name in "gu" for spin in SPINS}
    assert set(state.curves(r=X)) == {"r", "g", *names}
    assert [len(ax.lines) for ax in jellium.plot.overview(state).axes] == [4, 4, 3]


@pytest.mark.parametrize(("zeta", "pairs"), [(0, ["uu", "ud"]), (0.4, ["uu", "ud", "dd"])])
def test_each_pairing_is_exported_with_its_own_function(zeta, pairs):
    state = solve(5, METHOD, zeta=zeta)
    splines = ElementTree.fromstring(jellium.export.qmcpack(state, 30)).find("jastrow")
    assert [node.get("speciesA") + node.get("speciesB") for node in splines] == pairs
    assert len({node.find("coefficients").text for node in splines}) == len(pairs)
    assert jellium.export.casino(state, 30).count("! alpha_0,") == len(pairs)
