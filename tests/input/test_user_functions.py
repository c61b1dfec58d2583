import math

import numpy as np
import pytest
from jellium import PhysicsWarning, solve

R = np.linspace(0.01, 30, 600)


@pytest.mark.parametrize("functional", ["ca", "ksa", "mrpa", "db"])
def test_the_built_in_form_as_a_function_and_as_a_table(yukawa, functional):
    built_in = solve(3.39, "jastrow", functional=functional, b=0.85)
    scalar_only = lambda r: float(yukawa(math.fabs(r)))  # noqa: E731
    for u in (yukawa, scalar_only, (R, yukawa(R)), np.column_stack([R, yukawa(R)])[::-1]):
        state = solve(3.39, "jastrow", functional=functional, u=u)
        assert state.correlation_energy == pytest.approx(built_in.correlation_energy, abs=1e-7)
        assert state.u(100) == pytest.approx(built_in.u(100))


def test_its_parameters_are_minimised(yukawa):
    state = solve(3.39, "jastrow", u=yukawa, parameters={"b": 2.0})
    assert state.parameters["b"] == pytest.approx(solve(3.39, "jastrow").parameters["b"], abs=1e-4)
    assert solve(3.39, "jastrow", u=yukawa, parameters={"b": 2.0}, vary=[]).parameters == {"b": 2.0}


def test_the_optimal_u_gives_back_its_energy():
    best = solve(4, functional="ca")
    assert solve(4, "jastrow", u=best.u).correlation_energy == pytest.approx(
        best.correlation_energy, rel=1e-6
    )


def test_a_short_ranged_u_keeps_a_linear_s():
    state = solve(2, "jastrow", u=lambda r: 0.5 * np.exp(-r * r))
    assert state.S(1e-6) == pytest.approx(0.75e-6, rel=1e-5)


@pytest.mark.parametrize(
    ("u", "message"),
    [
        (lambda r: np.where(abs(r - 3) < 0.2, np.nan, np.exp(-r)), r"not finite at r = 2\.\d"),
        (lambda r: 1 / r, "not finite at r = 0"),
        (lambda r: np.exp(r), "not finite at r = 10000"),
        (lambda r: 1 + 0 * r, "does not decay.*at r = 1e7"),
        (lambda r: 1 / np.sqrt(1 + r), "does not decay"),
        (lambda r: -1 / (1 + r), "repulsive"),
        (lambda r: np.ones(3), "one value for each r"),
        ((R, 1 + 0 * R), "does not decay.*at r = 30"),
        ((R, np.where(R > 5, np.inf, 1)), r"at r = 5\.0"),
        ((R + 2, 1 / (R + 2)), "starts at r = 2.01"),
        ((np.round(R), 1 / (1 + R)), "more than one value at r = 0"),
        ((R[:3], R[:3]), "at least 6"),
        ((R, R[1:]), "ragged"),
    ],
)
def test_a_bad_u_is_named_with_its_place(u, message):
    with pytest.raises(ValueError, match=message):
        solve(3.39, "jastrow", u=u)


def test_a_rounded_table_warns_of_its_cost(yukawa):
    with pytest.warns(PhysicsWarning, match="roughly [23]e-04 Ry"):
        rounded = solve(3.39, "jastrow", u=(R, yukawa(R).round(4)), rtol=1e-4)
    exact = solve(3.39, "jastrow", u=(R, yukawa(R).round(7)))
    assert rounded.correlation_energy - exact.correlation_energy < rounded.error
    assert rounded.correlation_energy - exact.correlation_energy == pytest.approx(2.5e-4, rel=0.2)


def test_a_state_keeps_the_function_as_it_was(yukawa):
    b = 0.85
    state = solve(3.39, "jastrow", u=lambda r: yukawa(r, b))
    b = 2.0
    assert state.u(1.0) == pytest.approx(yukawa(1.0, 0.85))


def test_unknown_parameters(yukawa):
    with pytest.raises(TypeError, match="beta"):
        solve(3.39, "jastrow", u=yukawa, parameters={"beta": 1})


def test_wu_feenberg_on_a_users_bosons():
    boson, own = solve(3, "boson"), solve(3, "wu-feenberg")
    k = np.linspace(0.02, 30, 1500)
    for S in (boson.S, (k, boson.S(k))):
        state = solve(3, "wu-feenberg", structure_factor=S, boson_energy=boson.total_energy)
        assert state.correlation_energy == pytest.approx(own.correlation_energy, abs=1e-7)
        np.testing.assert_allclose(state.g([0, 1, 4]), own.g([0, 1, 4]), atol=3e-4)


def test_wu_feenberg_says_what_a_users_s_lacks():
    k = np.linspace(0, 2, 50)
    with pytest.raises(ValueError, match="both or neither"):
        solve(3, "wu-feenberg", structure_factor=(k, k / 3))
    with pytest.raises(ValueError, match="must cover"):
        solve(3, "wu-feenberg", structure_factor=(k / 2, k / 3), boson_energy=-0.3)
    with pytest.raises(ValueError, match="negative"):
        solve(3, "wu-feenberg", structure_factor=(k, k - 1), boson_energy=-0.3)
    with pytest.raises(ValueError, match=r"does not give g\(r\)"):
        solve(3, "wu-feenberg", structure_factor=(k, k / 3), boson_energy=-0.3).g(1)
