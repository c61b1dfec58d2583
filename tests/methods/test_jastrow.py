import math

import jellium
import numpy as np
import pytest
from jellium import ConvergenceError, PhysicsWarning, solve
from jellium._core import Gas
from scipy.integrate import simpson
from scipy.optimize import minimize


@pytest.mark.parametrize("rs", [0.1, 3.39, 100])
def test_sum_rule_and_plasmon_limit(rs, charge):
    state = solve(rs, "jastrow")
    assert charge(state.g) == pytest.approx(-1, abs=1e-4)
    assert state.S(1e-5) / 1e-10 == pytest.approx(1 / Gas(rs).plasma_energy, rel=1e-4)
    assert state.S(0) == 0
    assert state.g(0) > 0


@pytest.mark.parametrize("options", [{"a": 0, "b": 1}, {"u": lambda r: 0 * r}])
@pytest.mark.parametrize("closure", ["hnc", "py", "perturbation"])
def test_the_ideal_gas(options, closure):
    state, x = solve(2, "jastrow", closure=closure, **options), np.linspace(0, 30, 301)
    assert abs(state.correlation_energy) < 1e-14
    np.testing.assert_allclose(state.g(x), Gas(2).ideal_pair(x), atol=1e-8)
    np.testing.assert_allclose(state.S(x), Gas(2).ideal_structure(x), atol=1e-10)


def test_g_and_s_give_the_same_potential_energy():
    state, gas = solve(3.39, "jastrow", b=0.85), Gas(3.39)
    x = np.linspace(0, 400, 400001)
    from_g = 2 * math.pi * gas.density * (simpson(x * (state.g(x) - 1)) + 9 / 8 / x[1])
    from_S = simpson(state.S(x) - gas.ideal_structure(x)) / math.pi
    for integral in (from_g, from_S):
        potential = integral * x[1] * 2 * gas.kf
        assert potential == pytest.approx(state.terms["potential_correlation"], rel=1e-6)


def test_the_cusp_of_g_follows_that_of_u():
    state = solve(3.39, "jastrow", b=0.85)
    assert state.u(0) == pytest.approx(state.parameters["a"] * 0.85, rel=1e-10)
    assert math.log(state.g(1e-4) / state.g(0)) == pytest.approx(
        state.u(0) - state.u(1e-4), rel=1e-4
    )
    assert state.u(1e6) * 1e6 == pytest.approx(state.parameters["a"])


@pytest.mark.parametrize("functional", ["ca", "ksa", "rpa"])
def test_cold_starts_find_a_minimum_over_the_whole_range(functional):
    for rs in [0.1, *10 ** np.random.default_rng(2).uniform(-1, 2, 5), 100]:
        best = solve(rs, "jastrow", functional=functional)
        for factor in (0.99, 1.01):
            nearby = solve(rs, "jastrow", functional=functional, b=best.parameters["b"] * factor)
            assert nearby.correlation_energy > best.correlation_energy


@pytest.mark.parametrize("rs", [0.5, 2, 6])
def test_percus_yevick_lies_far_below_hnc(rs, charge):
    state = solve(rs, "jastrow", functional="ksa", closure="py")
    assert (
        state.correlation_energy < 1.05 * solve(rs, "jastrow", functional="ksa").correlation_energy
    )
    assert charge(state.g) == pytest.approx(-1, abs=1e-3)


def test_the_perturbation_closure_has_its_closed_form_and_warns():
    with pytest.warns(PhysicsWarning, match="negative") as caught:
        state = solve(3.39, "jastrow", functional="rpa", closure="perturbation", b=0.85)
    assert caught[0].filename == __file__
    gas, k = Gas(3.39), np.array([0.3, 1.0, 2.5])
    phi, ideal = (
        4 * math.pi * gas.plasmon_tail * 0.85**2 / (k * k * (k * k + 0.85**2)),
        gas.ideal_structure(k),
    )
    np.testing.assert_allclose(state.S(k), ideal / (1 + gas.density * phi * ideal), rtol=1e-7)
    assert state.g(0) < 0


@pytest.mark.parametrize(
    "options",
    [
        {"functional": "mrpa"},
        {"functional": "db"},
        {"functional": "ksa", "closure": "perturbation"},
    ],
)
def test_no_minimum_asks_for_a_fixed_b(options):
    with pytest.raises(ValueError, match=r"no minimum.*ive a fixed b") as failure:
        solve(3.39, "jastrow", **options)
    assert isinstance(failure.value, ConvergenceError)


@pytest.mark.parametrize(("rs", "start"), [(1, (20, 0.1)), (4, (1, 2)), (20, (3, 1))])
def test_the_minimum_is_that_of_an_independent_search(rs, start):
    def energy(x):
        return solve(rs, "jastrow", a=x[0], b=x[1], rtol=1e-7).correlation_energy

    def u(r, a, b):
        return -a * np.expm1(-b * r) / r

    found = solve(rs, "jastrow", u=u, parameters=dict(zip("ab", start, strict=True)))
    near = 1.1 * np.array([*found.parameters.values()])
    other = minimize(energy, near, method="Nelder-Mead", options={"fatol": 1e-10})
    assert found.correlation_energy == pytest.approx(other.fun, abs=found.error)


def test_a_search_steps_back_from_where_a_function_raises():
    refused = []

    def u(r, b):
        if b < 0.84:
            refused.append(b)
            raise ValueError("b is too small")
        return -a * np.expm1(-b * r) / r

    usual = solve(3.39, "jastrow")
    a = usual.parameters["a"]
    found = solve(3.39, "jastrow", u=u, parameters={"b": 1.1})
    assert refused
    assert found.parameters["b"] == pytest.approx(usual.parameters["b"], rel=1e-3)


def test_four_parameters_lie_between_one_and_the_optimum():
    four = solve(3.39, "jastrow", form="four-parameter")
    one, free = solve(3.39, "jastrow"), solve(3.39, functional="ca")
    assert free.correlation_energy < four.correlation_energy < one.correlation_energy - 1e-6
    reduced = solve(3.39, "jastrow", form="four-parameter", c=0, d=1)
    assert reduced.correlation_energy == pytest.approx(one.correlation_energy, abs=1e-8)


def test_the_energy_curve():
    curve = jellium.energy_curve(3.39, [0.6, 0.85, 1.1], units="Ha")
    assert curve["ca"].argmin() == 1
    assert curve["db"][1] == pytest.approx(
        solve(3.39, "jastrow", functional="db", b=0.85).correlation_energy / 2
    )
    assert (np.diff(curve["mrpa"]) < 0).all()


class TestSpin:
    def test_pauli_and_the_sum_rule_of_each_channel(self, charge):
        state, half = solve(5, "jastrow-spin"), 1 / (6 * math.pi**2)
        assert state.g(0, spin="parallel") == 0
        assert charge(lambda r: state.g(r, "parallel"), half) == pytest.approx(-1, abs=0.01)
        assert charge(lambda r: state.g(r, "antiparallel"), half) == pytest.approx(0, abs=0.01)
        assert state.S(0, "parallel") == state.S(0, "antiparallel") == 0
        x = np.linspace(0, 20, 41)
        np.testing.assert_allclose(
            state.g(x, "parallel") + state.g(x, "antiparallel"), 2 * state.g(x), atol=1e-6
        )
        np.testing.assert_allclose(
            state.S(x, "parallel") + state.S(x, "antiparallel"), state.S(x), atol=1e-9
        )

    @pytest.mark.parametrize("functional", ["ca", "ksa", "rpa"])
    @pytest.mark.parametrize("rs", [0.5, 50])
    def test_parallel_spins_need_less_repulsion(self, rs, functional):
        found = solve(rs, "jastrow-spin", functional=functional).parameters
        assert found["b_parallel"] < found["b_antiparallel"]

    def test_one_b_can_be_fixed(self):
        state = solve(3.39, "jastrow-spin", b_parallel=0.5)
        assert state.parameters["b_parallel"] == 0.5
        assert state.correlation_energy > solve(3.39, "jastrow-spin").correlation_energy
        with pytest.raises(ValueError, match="for each spin"):
            state.u(1)
