import math
import re

import numpy as np
import pytest
from jellium import PhysicsWarning, methods, reference, solve
from jellium._core import Gas
from scipy.special import zeta

quietly = pytest.mark.filterwarnings("ignore::jellium.PhysicsWarning")


@quietly
def test_bare_denominators_give_onsagers_constant_and_the_rpa():
    terms = solve(1, "bwf", denominators="bare", rtol=1e-8).terms
    assert terms["second_order_exchange"] == pytest.approx(
        math.log(2) / 3 - 1.5 * zeta(3) / math.pi**2, abs=1e-9
    )
    assert terms["ring"] == pytest.approx(solve(1, "rpa", rtol=1e-10).correlation_energy, rel=1e-9)


@pytest.mark.parametrize("denominators", ["bare", "hartree-fock"])
def test_the_high_density_expansion(denominators):
    gaps = [
        abs(
            solve(rs, "bwf", denominators=denominators).correlation_energy
            - reference.high_density(rs)
        )
        for rs in (1e-2, 1e-3, 1e-4)
    ]
    assert gaps[2] < gaps[1] / 4 < gaps[0] / 16
    assert gaps[2] < 1e-4 * math.log(1e-4) ** 2 / 100  # the next terms are rs and rs ln(rs)^2


def test_bwf_warns_past_its_validity_and_gives_no_curves():
    with pytest.warns(PhysicsWarning, match="not valid"):
        state = solve(2, "bwf")
    with pytest.raises(ValueError, match=r"does not give g\(r\)"):
        state.g(1)


def test_bwf_is_the_same_to_the_bit_on_any_threads():
    assert len({solve(0.1, "bwf", threads=n).correlation_energy for n in (1, 2, 7)}) == 1


def test_the_coefficient_f_grows_as_the_square_of_a_logarithm():
    f = [methods.bwf_coefficient(q_min) for q_min in (0.1, 0.01, 0.001, 0.0001)]
    np.testing.assert_allclose(f, [0.14369, 0.38762, 0.74098, 1.20370], atol=1e-5)
    np.testing.assert_allclose(np.diff(f, 2), 0.1094, atol=1e-4)
    with pytest.raises(ValueError, match="q_min"):
        methods.bwf_coefficient(0)


def test_gaskells_high_density_limit():
    first, second = (solve(rs, "gaskell").correlation_energy for rs in (1e-4, 1e-3))
    assert (second - first) / math.log(10) == pytest.approx(0.0570, abs=1e-4)
    assert first == pytest.approx(0.0570 * math.log(1e-4) - 0.132, abs=1.5e-3)


@quietly
def test_gaskells_u_gives_back_its_energy():
    state = solve(2, "gaskell")
    again = solve(2, "jastrow", u=state.u, functional="rpa", closure="perturbation")
    assert again.correlation_energy == pytest.approx(state.correlation_energy, rel=2e-6)
    assert again.g(0) == pytest.approx(state.g(0), abs=1e-4)


@quietly
@pytest.mark.parametrize("method", ["rpa", "hubbard", "stls", "gaskell"])
def test_sum_rule_plasmon_limit_and_potential_energy(method, charge):
    state, gas = solve(5, method), Gas(5)
    assert charge(state.g) == pytest.approx(-1, abs=1e-4)
    assert state.S(1e-3) / 1e-6 == pytest.approx(1 / gas.plasma_energy, rel=1e-4)
    k = np.linspace(0, 300, 300001)
    potential = 2 * gas.kf / math.pi * k[1] * np.sum(state.S(k) - gas.ideal_structure(k))
    assert potential == pytest.approx(state.terms["potential_correlation"], rel=2e-6)


@quietly
def test_local_fields():
    q = np.array([0, 0.5, 2, 50, 1e5])
    assert not solve(2, "rpa").local_field(q).any()
    np.testing.assert_allclose(
        solve(2, "hubbard").local_field(q), q * q / (2 * (q * q + 1)), atol=1e-9
    )
    stls = solve(2, "stls")
    assert stls.local_field(np.inf) == pytest.approx(1 - stls.g(0), abs=1e-5)


@pytest.mark.parametrize(
    ("method", "rs"), [("rpa", 2), ("hubbard", 4), ("stls", 10), ("gaskell", 2)]
)
def test_a_negative_g_warns(method, rs):
    with pytest.warns(PhysicsWarning, match="negative"):
        assert solve(rs, method).g(0) < 0
    assert solve(0.3, method).g(0) > 0


@pytest.mark.parametrize(("method", "rs"), [("stls", 20), ("stls", 6), ("rpa", 30), ("gaskell", 9)])
def test_the_warning_quotes_the_minimum_of_g(method, rs):
    with pytest.warns(PhysicsWarning, match="negative") as caught:
        state = solve(rs, method)
    quoted = float(re.search(r"negative, (\S+) at", str(caught[0].message))[1])
    assert quoted == pytest.approx(state.g(np.linspace(0, 4, 801)).min(), rel=0.01)
