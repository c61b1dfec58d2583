import math

import jellium
import numpy as np
import pytest
from jellium import reference, solve
from scipy.integrate import quad

pytestmark = pytest.mark.filterwarnings("ignore:g.r. is negative")
outside_the_range = pytest.mark.filterwarnings("ignore:.*outside the tested range")

FORM_FACTORS = {
    "double-gate": np.tanh,
    "single-gate": lambda x: 1 - np.exp(-2 * x),
    "keldysh": lambda x: 1 / (1 + x),
}
GATED = {"interaction": "double-gate", "screening_length": 10}


def layer(rs, method="kallio-piilo", **options):
    return solve(rs, method, dimension=2, **options)


@outside_the_range
@pytest.mark.parametrize(
    ("zeta", "ring", "logarithm"), [(0, math.log(2) - 1, 2**0.5), (1, (math.log(2) - 1) / 2, 0.25)]
)
def test_the_high_density_limit(zeta, ring, logarithm):
    """Loos and Gill's series, in Ha. What it leaves is of the order of rs."""

    def remainder(rs):
        exact = ring + 0.114357 - logarithm * (10 / (3 * math.pi) - 1) * rs * math.log(rs)
        return layer(rs, "beyond-jastrow", zeta=zeta, rtol=1e-4).correlation_energy / 2 - exact

    assert abs(remainder(0.01)) < min(abs(remainder(0.04)) / 2, 5e-4)


@pytest.mark.parametrize(
    ("gas", "cusp"),
    [
        ({}, -2),
        ({"zeta": 0.9}, -2),
        ({"nu": 1}, -2 / 3),
        ({"nu": math.inf}, -2),
        (GATED, -2),
        (GATED | {"interaction": "keldysh"}, 0),
    ],
)
def test_the_cusps_hold_at_finite_distances(gas, cusp):
    state, r = layer(5, **gas).in_units(length="bohr"), np.linspace(0.02, 0.6, 30)
    slope = np.polynomial.Polynomial.fit(r, state.u(r), 4).deriv()(0)
    assert slope == pytest.approx(cusp, abs=0.02)


@pytest.mark.parametrize("method", ["kallio-piilo", "beyond-jastrow", "boson", "rpa"])
def test_the_plasmon_limit_and_the_charge(method):
    state, density = layer(3, method).in_units(length="bohr"), 1 / (9 * math.pi)
    k = 1e-5
    plasmon = math.sqrt(2 * density * k * k * 4 * math.pi / k)
    assert state.S(k) == pytest.approx(k * k / plasmon, rel=2e-4)
    r = np.linspace(0, 2000, 200_001)
    hole = 2 * math.pi * r * (state.g(r) - 1) * np.exp(-((r / 1200) ** 8))
    assert density * r[1] * hole.sum() == pytest.approx(-1, abs=2e-4)
    if method != "rpa":
        assert state.u(1e8) * 1e4 == pytest.approx(state.u_tail, rel=1e-3)
        assert state.phi(k) * density * state.S(k) == pytest.approx(1, abs=0.02)


def test_between_gates_S_starts_linearly_and_u_ends_as_one_over_r():
    state = layer(5, **GATED)
    assert state.S(2e-4) == pytest.approx(2 * state.S(1e-4), rel=1e-4)
    assert state.u(1e4) == pytest.approx(2 * state.u(2e4), rel=1e-3)
    assert state.u_tail == 0


@outside_the_range
@pytest.mark.parametrize("gate", ["double-gate", "single-gate"])
@pytest.mark.parametrize("method", ["beyond-jastrow", "rpa"])
def test_a_far_gate_tends_to_coulomb(method, gate):
    coulomb = layer(4, method).correlation_energy
    near, far = (
        abs(layer(4, method, interaction=gate, screening_length=D).correlation_energy / coulomb - 1)
        for D in (100, 1000)
    )
    assert far < near / 5 < 0.01


@pytest.mark.parametrize("name", FORM_FACTORS)
def test_the_exchange_energy_follows_the_stated_convention(name):
    state = layer(4, "rpa", interaction=name, screening_length=3)

    def integrand(y):
        ideal = 2 / math.pi * (math.asin(y) + y * math.sqrt(1 - y * y))
        return 2 * state.kf * FORM_FACTORS[name](3 * 2 * state.kf * y) * (ideal - 1)

    hartree_fock = state.kf**2 / 2 + quad(integrand, 0, 1)[0]
    assert state.total_energy - state.correlation_energy == pytest.approx(hartree_fock, rel=1e-8)


@pytest.mark.parametrize("method", ["kallio-piilo", "beyond-jastrow", "boson", "rpa"])
@pytest.mark.parametrize(
    ("named", "form_factor"),
    [
        *(
            ({"dimension": 2, "interaction": name, "screening_length": 6}, lambda k, f=f: f(6 * k))
            for name, f in FORM_FACTORS.items()
        ),
        ({"interaction": "yukawa", "mu": 0.5}, lambda k: k * k / (k * k + 0.25)),
        ({"interaction": "erf", "mu": 0.5}, lambda k: np.exp(-k * k)),
        ({"dimension": 2}, lambda k: 1),
    ],
)
def test_a_form_factor_gives_what_its_named_twin_does(method, named, form_factor):
    twin = solve(4, method, **named)
    own = solve(4, method, dimension=twin.dimension, interaction=form_factor)
    assert abs(own.total_energy - twin.total_energy) <= own.error + twin.error
    for name in {"g", "S", "u"} & set(twin.functions):
        x = [0, 0.5, 2, 9, 300]
        np.testing.assert_allclose(getattr(own, name)(x), getattr(twin, name)(x), 2e-3, 1e-4)


@pytest.mark.parametrize(
    ("form_factor", "message"),
    [
        (lambda k: 1 - k, "negative"),
        (lambda k: 1 + k, "grow at large k"),
        (lambda k: 1 / k, "grow at small k"),
        (lambda k: np.where(k > 3, np.nan, 1), "finite"),
        (lambda k: 0 * k, "zero"),
        (lambda k: np.where(k > 1, 0.5, 1), "smooth"),
        (lambda k: np.sqrt(k / (1 + k)), "whole power"),
    ],
)
def test_a_bad_form_factor_is_refused(form_factor, message):
    with pytest.raises(ValueError, match=message):
        layer(4, interaction=form_factor)


@pytest.mark.parametrize(
    ("method", "options", "message"),
    [
        ("optimal", {"dimension": 2}, "beyond-jastrow, boson, dmc, kallio-piilo"),
        ("stls", {"dimension": 2}, "three dimensions"),
        ("rpa", {"dimension": 1}, "dimension"),
        ("rpa", {"dimension": 2, "interaction": "erf", "mu": 1}, "double-gate"),
        ("rpa", GATED, "needs dimension=2"),
        ("rpa", {"dimension": 2, "interaction": "keldysh"}, "needs screening_length"),
        ("rpa", {"dimension": 2, "screening_length": 3}, "needs an interaction"),
        ("boson", {"dimension": 2, "points": 1024, "dr": 0.05}, "rtol"),
        ("kallio-piilo", {"interaction": np.tanh, "points": 1024, "dr": 0.05}, "rtol"),
    ],
)
def test_what_cannot_be_done_names_what_can(method, options, message):
    with pytest.raises(ValueError, match=message):
        solve(4, method, **options)


def test_the_exports_refuse_a_layer():
    with pytest.raises(ValueError, match="three dimensions"):
        jellium.export.qmcpack(layer(4), 26)


@pytest.mark.filterwarnings("ignore:.*Wigner crystal")
@pytest.mark.filterwarnings("ignore:.*false ferromagnet")
def test_the_deviations_from_monte_carlo_that_the_manual_states():
    rows = [row for row in reference.recent_monte_carlo(2).rows if row["source"] == "azadi2024"]
    deviations = [
        layer(row["rs"], "beyond-jastrow", zeta=row["zeta"], rtol=1e-4).correlation_energy
        / row["correlation_energy"]
        - 1
        for row in rows
    ]
    assert len(rows) == 22
    assert np.abs(deviations).mean() < 0.0135
    assert np.abs(deviations).max() < 0.0245


def test_the_fit_of_attaccalite_et_al():
    found = reference.attaccalite(5, zeta=[0, 1]) / 2
    np.testing.assert_allclose(found, [-0.04943836, -0.01397411], atol=1e-8)


@pytest.mark.parametrize("gas", [{"zeta": 0.5}, GATED, {"interaction": lambda k: np.tanh(9 * k)}])
def test_the_derivatives_of_a_scan_are_those_of_its_energies(gas):
    rs, step = 4, 0.02
    densities = (1 + step * np.arange(-1, 2)) / (math.pi * rs**2)
    energies = [layer((math.pi * n) ** -0.5, rtol=1e-8, **gas).total_energy * n for n in densities]
    result = jellium.scan([rs], "kallio-piilo", dimension=2, **gas)
    n, dn = densities[1], densities[1] * step
    pressure = n * (energies[2] - energies[0]) / (2 * dn) - energies[1]
    assert result.pressure[0] == pytest.approx(pressure, rel=2e-4)
    assert 1 / result.compressibility[0] == pytest.approx(
        n * n * np.diff(energies, 2)[0] / dn**2, rel=2e-3
    )
    assert result.thermodynamics().units["pressure"] == "Ry/bohr^2"


def test_a_convergence_study_refines_the_degree_and_the_range():
    study, state = jellium.converge(5, "kallio-piilo", dimension=2), layer(5)
    assert list(dict.fromkeys(study["refining"])) == ["degree", "range"]
    assert study.error < state.error
    assert study.extrapolated == pytest.approx(state.correlation_energy, abs=state.error)


def test_compare_has_the_methods_and_the_benchmarks_of_a_layer():
    rows = {row["method"]: row for row in jellium.compare(5, dimension=2).rows}
    assert {"beyond-jastrow", "kallio-piilo", "rpa", "Attaccalite", "azadi2024"} <= rows.keys()
    assert rows["beyond-jastrow"]["vs_recent"] == pytest.approx(1.9, abs=0.05)


def test_a_saved_state_keeps_its_form_factor(tmp_path):
    def thick_layer(k):
        return 1 / (1 + 2 * k)

    state = layer(5, interaction=thick_layer)
    state.save(tmp_path / "layer.npz")
    loaded = jellium.load(tmp_path / "layer.npz")
    assert "thick_layer" in loaded.interaction
    assert (loaded.dimension, loaded.total_energy) == (2, state.total_energy)
    assert (loaded.u(1e4), loaded.phi(0.1)) == (state.u(1e4), state.phi(0.1))


def test_the_coupling_decides_whether_the_gas_has_frozen():
    with pytest.warns(jellium.PhysicsWarning, match="frozen.*rs = 31"):
        layer(32)
    assert not layer(31).warnings
    assert not layer(40, interaction="keldysh", screening_length=40).warnings


def test_very_many_seas_are_all_but_bosons():
    many, bosons = (layer(5, "beyond-jastrow", nu=nu) for nu in (1e8, math.inf))
    assert many.total_energy == pytest.approx(bosons.total_energy, abs=many.error)
