"""The physics of polarised and screened gases."""

import math

import jellium
import numpy as np
import pytest
from jellium import PhysicsWarning, solve
from jellium._core import Gas
from scipy.integrate import simpson
from scipy.special import erf

METHODS = pytest.mark.parametrize("method", ["optimal", "kallio-piilo", "beyond-jastrow"])


def energy(*arguments, **options):
    return solve(*arguments, **options).correlation_energy


@METHODS
def test_full_polarisation_is_one_sea_and_the_sign_does_not_matter(method):
    one, up = solve(3, method, nu=1), solve(3, method, zeta=1)
    assert (up.total_energy, up.kf, up.g(1.0), up.u(1.0)) == (
        one.total_energy,
        one.kf,
        one.g(1.0),
        one.u(1.0),
    )
    assert solve(3, method, zeta=-0.4).total_energy == solve(3, method, zeta=0.4).total_energy
    assert energy(3, method, zeta=1e-9) == pytest.approx(energy(3, method), rel=1e-6)


@METHODS
def test_the_energy_is_continuous_at_full_polarisation(method):
    full = energy(3, method, zeta=1, rtol=1e-7)
    gaps = np.array(
        [energy(3, method, zeta=1 - x, rtol=1e-7) / full - 1 for x in (1e-2, 1e-4, 1e-6)]
    )
    np.testing.assert_allclose(gaps / [1e-2, 1e-4, 1e-6], gaps[1] / 1e-4, rtol=0.5)
    assert 0 < gaps[2] < 1e-5


@pytest.mark.filterwarnings("ignore:mu . rs")
@METHODS
@pytest.mark.parametrize(
    ("interaction", "mus"), [("erf", (10, 40)), ("erfc", (1e-2, 1e-3)), ("yukawa", (1e-2, 1e-3))]
)
def test_the_coulomb_limit(method, interaction, mus):
    far, near = (
        abs(energy(2, method, interaction=interaction, mu=mu) / energy(2, method) - 1) for mu in mus
    )
    assert near < min(far / 10, 3e-4)


def screened_exchange(interaction, x):
    """Over the Coulomb one, for a sea with mu = x k_F."""
    if interaction == "yukawa":
        return (
            1
            - x * x / 6
            - 4 * x / 3 * math.atan(2 / x)
            + x * x / 2 * (1 + x * x / 12) * math.log(1 + 4 / x**2)
        )
    a = x / 2
    long = (
        8
        * a
        / 3
        * (
            math.sqrt(math.pi) * erf(1 / x)
            + (2 * a - 4 * a**3) * math.exp(-1 / x**2)
            - 3 * a
            + 4 * a**3
        )
    )
    return long if interaction == "erf" else 1 - long


@pytest.mark.parametrize("interaction", ["erf", "erfc", "yukawa"])
@pytest.mark.parametrize(("zeta", "mu"), [(0, 0.04), (0.6, 0.5), (1, 1.6)])
def test_the_hartree_fock_energy_has_its_closed_form(interaction, zeta, mu):
    state, expected = solve(3, zeta=zeta, interaction=interaction, mu=mu), 0
    for x in {(1 + zeta) / 2, (1 - zeta) / 2} - {0}:
        k = (4.5 * math.pi * x) ** (1 / 3) / 3
        own = 0.6 * k * k - 1.5 * k / math.pi * screened_exchange(interaction, mu / k)
        expected += own * (x if zeta else 1)
    assert state.total_energy - state.correlation_energy == pytest.approx(expected, rel=1e-11)


SHAPES = {
    "erf": lambda k, mu: np.exp(-k * k / (4 * mu * mu)),
    "erfc": lambda k, mu: -np.expm1(-k * k / (4 * mu * mu)),
    "yukawa": lambda k, mu: k * k / (k * k + mu * mu),
}


@pytest.mark.parametrize("method", ["optimal", "kallio-piilo"])
@pytest.mark.parametrize("interaction", SHAPES)
def test_hellmann_feynman_in_mu(method, interaction):
    gas = {"zeta": 0.5, "interaction": interaction, "points": 4096, "dr": math.pi / 64}
    state, ideal = solve(3, method, mu=0.4, **gas), Gas(3, 2, 0.5).ideal_structure
    k = np.linspace(0, 60, 60001)
    slope = (
        SHAPES[interaction](k * state.kf, 0.4001) - SHAPES[interaction](k * state.kf, 0.3999)
    ) / 2e-4
    expected = 2 * state.kf / math.pi * simpson(slope * (state.S(k) - ideal(k)), x=k)
    found = (energy(3, method, mu=0.4001, **gas) - energy(3, method, mu=0.3999, **gas)) / 2e-4
    assert found == pytest.approx(expected, rel=2e-6)


@pytest.mark.parametrize(
    ("options", "slope"),
    [
        ({"zeta": 0.6}, -1),
        ({"zeta": 1 - 1e-6}, -1),
        ({"zeta": 1}, -0.5),
        ({"interaction": "yukawa", "mu": 1}, -1),
        ({"interaction": "erfc", "mu": 0.1, "zeta": 1}, -0.5),
        ({"interaction": "erf", "mu": 0.5}, 0),
    ],
)
def test_cusps_and_the_sum_rule(options, slope, charge):
    state = solve(3, **options)
    atomic, step = state.in_units(length="bohr"), 1e-9
    assert (atomic.u(step) - atomic.u(0)) / step == pytest.approx(slope, abs=2e-3)
    if options.get("zeta") != 1:
        assert math.log(atomic.g(step) / atomic.g(0)) / step == pytest.approx(-slope, abs=0.01)
    density = Gas(3, 2, state.zeta).density
    assert charge(state.g, density) == pytest.approx(-1, abs=1e-4 if state.mu is None else 5e-3)


@pytest.mark.parametrize("nu", [2, math.inf])
@pytest.mark.parametrize("interaction", SHAPES)
def test_tails(interaction, nu):
    state, gas = solve(3, nu=nu, interaction=interaction, mu=0.4), Gas(3, nu)
    if interaction == "erf":
        assert state.S(1e-4) / 1e-8 == pytest.approx(1 / gas.plasma_energy, rel=1e-4)
        r = np.linspace(30, 50, 41)  # within the samples, before the imposed tail takes over
        assert np.polyfit(1 / r, r * state.u(r), 1)[1] == pytest.approx(gas.plasmon_tail, rel=2e-3)
    else:
        k = np.array([1e-5])
        excess = (k / state.S(k) - k / gas.ideal_structure(k))[0] / (2 * math.pi**2 * gas.density)
        assert [r * r * state.u(r) for r in (100, 1e4)] == pytest.approx([excess] * 2, rel=3e-3)


@pytest.mark.parametrize("method", ["optimal", "kallio-piilo"])
@pytest.mark.parametrize("rs", [0.1, 100])
@pytest.mark.parametrize("zeta", [0.9, 1 - 1e-6])
@pytest.mark.parametrize("interaction", SHAPES)
def test_cold_starts_in_the_corners(method, rs, zeta, interaction):
    weak, strong = (
        energy(rs, method, zeta=zeta, interaction=interaction, mu=x / rs) for x in (0.1, 5)
    )
    assert (strong < weak < 0) if interaction == "erf" else (weak < strong < 0)


def test_a_scan_differentiates_at_fixed_zeta_and_mu():
    gas = {"zeta": 0.5, "interaction": "yukawa", "mu": 0.4}
    low, high = (solve(rs, **gas, points=4096, dr=math.pi / 64) for rs in (2.999, 3.001))
    pressure = -(high.total_energy - low.total_energy) / 0.002 / (4 * math.pi * 9)
    assert jellium.scan([3], **gas).pressure[0] == pytest.approx(pressure, rel=1e-5)


@pytest.mark.parametrize(
    ("method", "options", "message"),
    [
        ("optimal", {"zeta": 0.5, "nu": 1}, "needs nu = 2"),
        ("optimal", {"zeta": 1.1}, "zeta must be from -1 to 1"),
        ("optimal", {"mu": 1}, "mu needs an interaction"),
        ("boson", {"interaction": "erf"}, "needs mu"),
        ("optimal", {"interaction": "erf", "mu": 0}, "mu must be positive"),
        ("kallio-piilo", {"interaction": "gauss", "mu": 1}, "coulomb, erf, erfc, yukawa"),
        ("boson", {"zeta": 0.5}, "take zeta are beyond-jastrow, dmc, kallio-piilo, .*optimal"),
        ("stls", {"mu": 1}, "take mu are beyond-jastrow, boson, dmc, kallio-piilo, .*optimal"),
    ],
)
def test_bad_gases(method, options, message):
    with pytest.raises((ValueError, TypeError), match=message):
        solve(3, method, **options)


@pytest.mark.parametrize("mu", [0.01, 3])
def test_a_mu_outside_the_tested_range_warns(mu):
    with pytest.warns(PhysicsWarning, match=r"mu \* rs = .* outside the tested range"):
        assert solve(4, interaction="yukawa", mu=mu).warnings


@METHODS
@pytest.mark.parametrize("interaction", SHAPES)
def test_a_fixed_step_that_misses_the_screening_length_warns(method, interaction):
    gas = {"interaction": interaction, "mu": 1.2}
    fine = solve(4, method, points=1024, dr=0.1, **gas)
    assert fine.correlation_energy == pytest.approx(energy(4, method, **gas), rel=2e-4)
    with pytest.warns(PhysicsWarning, match=r"does not resolve .* dr <= 0\.12"):
        solve(4, method, points=1024, dr=0.15, **gas)


@pytest.mark.parametrize("interaction", SHAPES)
@pytest.mark.parametrize(
    ("method", "mu"),
    [("optimal", 5e3), ("optimal", 1e4), ("kallio-piilo", 2e4), ("beyond-jastrow", 1e9)],
)
def test_a_mu_that_no_grid_resolves_is_refused(method, interaction, mu):
    with pytest.raises(ValueError, match=r"mu \* rs"):
        solve(1, method, interaction=interaction, mu=mu)


@pytest.mark.filterwarnings("ignore:.*outside the tested range")
def test_elements_resolve_a_huge_mu():
    """Second-order perturbation theory in a weak, short potential goes as 1 / mu^3."""
    one, two = (solve(1, "kallio-piilo", interaction="yukawa", mu=mu) for mu in (4e3, 8e3))
    assert one.correlation_energy == pytest.approx(8 * two.correlation_energy, rel=2e-3, abs=0)


@pytest.mark.parametrize("gas", [{"nu": 1}, {"zeta": 1}])
def test_one_sea_at_a_tight_tolerance(gas):
    state = solve(1, "kallio-piilo", rtol=1e-9, **gas)
    assert state.correlation_energy == pytest.approx(-0.0562262694, abs=state.error + 2e-10)


@pytest.mark.parametrize(
    ("rs", "gas", "energy"),
    [
        (5, {"dimension": 2, "nu": 4, "zeta": 0.5}, -0.1386977858),
        (
            12,
            {
                "dimension": 2,
                "interaction": "double-gate",
                "screening_length": 20,
                "nu": 6,
                "zeta": 0.2,
            },
            -0.0806642346,
        ),
        (3, {"nu": 4, "zeta": 0.8}, -0.0870982684),
    ],
)
def test_polarised_valleys_against_an_independent_implementation(rs, gas, energy):
    assert solve(rs, "kallio-piilo", **gas).correlation_energy == pytest.approx(energy, abs=1e-7)


@pytest.mark.parametrize("nu", [4, 6])
@pytest.mark.parametrize(
    ("method", "gas"),
    [
        ("optimal", {}),
        *((m, {"dimension": d}) for m in ("kallio-piilo", "beyond-jastrow", "rpa") for d in (2, 3)),
    ],
)
@pytest.mark.filterwarnings("ignore:g.r. is negative")
def test_polarised_valleys_lie_between_nu_and_half_of_it(method, gas, nu):
    def energy(nu, zeta):
        return solve(2, method, nu=nu, zeta=zeta, **gas).total_energy

    assert energy(nu, 1) == pytest.approx(energy(nu / 2, 0), abs=2e-6)
    assert energy(nu, 1 - 1e-5) == pytest.approx(energy(nu / 2, 0), abs=2e-5)
    assert energy(nu, 1e-4) == pytest.approx(energy(nu, 0), abs=2e-6)
