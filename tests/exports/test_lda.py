import math
import pickle

import jellium
import numpy as np
import pytest
from jellium import PhysicsWarning, export, reference, solve
from jellium._core import Gas


@pytest.fixture(scope="module")
def functional():
    return export.lda()


def densities(rs, zeta):
    return 3 / (8 * math.pi * np.asarray(rs, float) ** 3) * np.array([1 + zeta, 1 - zeta])


def correlation(functional, rs, zeta):
    """In Ry."""
    total = 2 * functional("", densities([rs], np.array([zeta])), 1)[0][0]
    return total - Gas(rs, 2, zeta).exchange_energy


@pytest.mark.filterwarnings("ignore:.*false ferromagnet")
def test_it_interpolates_the_theory_to_1e_5(functional):
    random = np.random.default_rng(0)
    for zeta in (0, 1, -0.5, *random.uniform(0, 1, 8), *(1 - 10 ** random.uniform(-5, -1, 8))):
        rs = 10 ** random.uniform(-1, 2)
        exact = solve(rs, "beyond-jastrow", zeta=zeta).correlation_energy
        assert correlation(functional, rs, zeta) == pytest.approx(exact, abs=1e-5)


@pytest.mark.parametrize(("zeta", "logarithm"), [(0, 0.0621814), (1, 0.0310907)])
@pytest.mark.filterwarnings("ignore:.*false ferromagnet")
def test_the_limits(functional, zeta, logarithm):
    slope = (correlation(functional, 1e-5, zeta) - correlation(functional, 1e-6, zeta)) / math.log(
        10
    )
    assert slope == pytest.approx(logarithm, rel=1e-3)
    assert 1e8 * 2 * functional("", densities([1e8], np.array([zeta])), 1)[0] == pytest.approx(
        -1.792, abs=2e-3
    )
    for rs in (1e-3, 0.03, 300, 1e4):
        assert correlation(functional, rs, zeta) == pytest.approx(
            reference.perdew_wang(rs, zeta=zeta), rel=0.03
        )


@pytest.mark.parametrize("kind", ["functional", "short_range"])
@pytest.mark.filterwarnings("ignore:.*false ferromagnet")
def test_derivatives_against_differences_also_across_the_ends_of_the_range(kind, request):
    functional = request.getfixturevalue(kind)
    rs, zeta = np.meshgrid([0.003, 0.1, 2, 12.5, 17, 100, 2000], [0, 0.3, -0.8, 0.999])
    rho = densities(rs.ravel(), zeta.ravel())
    _, (first, *_), (second,), _ = functional("", rho, 1, deriv=2)
    for spin, columns in ((0, [0, 1]), (1, [1, 2])):
        step = 1e-5 * rho * (np.arange(2) == spin)[:, None]
        ahead, behind = (functional("", rho + sign * step, 1) for sign in (1, -1))
        change = ahead[0] * (rho + step).sum(axis=0) - behind[0] * (rho - step).sum(axis=0)
        np.testing.assert_allclose(first[:, spin], change / (2 * step[spin]), rtol=1e-6)
        np.testing.assert_allclose(
            second[:, columns].T, (ahead[1][0] - behind[1][0]).T / (2 * step[spin]), rtol=1e-4
        )


@pytest.mark.filterwarnings("ignore:.*false ferromagnet")
def test_without_spin_it_is_the_same_functional(functional):
    n = np.geomspace(1e-9, 1e4, 9)
    one, two = functional("", n, deriv=2), functional("", [n / 2, n / 2], 1, deriv=2)
    ahead, behind = (functional("", n * factor)[1][0] for factor in (1 + 1e-5, 1 - 1e-5))
    np.testing.assert_allclose([one[0], one[1][0]], [two[0], two[1][0][:, 1]], rtol=1e-13)
    np.testing.assert_allclose(one[2][0], (ahead - behind) / (2e-5 * n), rtol=1e-7)


def test_zero_density_is_safe(functional):
    energy, (first, *_), (second,), _ = functional(
        "", [[0, -1e-18, 0.1, 1e-29], [0, 0, 0, 0]], 1, deriv=2
    )
    assert np.isfinite([*energy, *first.ravel(), *second.ravel()]).all()
    assert (energy[:2].tolist(), energy[2] < 0) == ([0, 0], True)
    assert functional("", np.empty(0))[0].shape == (0,)


def test_a_theory_without_spin_says_so():
    functional = export.lda("stls")
    assert correlation(functional, 3, 0) == pytest.approx(
        solve(3, "stls").correlation_energy, abs=1e-5
    )
    with pytest.raises(ValueError, match="no spin polarisation"):
        correlation(functional, 3, 0.5)
    with pytest.warns(PhysicsWarning, match="second derivatives by spin"):
        functional("", np.full((2, 1), 0.015), spin=1, deriv=2)
    with pytest.raises(ValueError, match="method must be one of"):
        export.lda("boson")


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize(
    ("atom", "spin", "perdew_wang"), [("He", 0, -2.826319618), ("N", 3, -54.112751693)]
)
def test_atoms_in_pyscf(functional, atom, spin, perdew_wang):
    pyscf = pytest.importorskip("pyscf")
    molecule = pyscf.M(atom=atom, basis="cc-pvdz", spin=spin, verbose=0)
    mean_field = molecule.KS().define_xc_(functional, "LDA")
    energy = mean_field.kernel()
    assert mean_field.converged
    assert 1e-5 < abs(energy - perdew_wang) / molecule.nelectron < 1.5e-3
    # Newton's method takes the second derivatives.
    assert molecule.KS().define_xc_(functional, "LDA").newton().kernel() == pytest.approx(
        energy, abs=1e-7
    )


@pytest.mark.parametrize(
    ("shape", "spin"),
    [((9, 1), 0), ((2, 9), 0), ((4, 9), 0), ((3, 3, 3), 0), ((9, 2), 1), ((2, 4, 9), 1), ((8,), 1)],
)
def test_densities_of_another_shape_are_refused(functional, shape, spin):
    with pytest.raises(ValueError, match="shape"):
        functional("", np.full(shape, 0.02), spin)


def test_pyscfs_gradients_may_follow_the_density(functional):
    n = np.linspace(0.01, 0.09, 9)
    for rho in (n[None], np.array([n, -n, n, 0 * n])):
        assert functional("", rho)[0].tolist() == functional("", n)[0].tolist()
        assert functional("", [rho / 2, rho / 2], 1)[0].tolist() == functional("", n)[0].tolist()


@pytest.fixture(scope="module")
def short_range():
    return export.lda(interaction="erf", mu=0.4, complement=True)


@pytest.mark.parametrize("interaction", ["erf", "yukawa"])
def test_a_screened_gas_and_its_complement_add_up_to_the_coulomb_gas(interaction):
    gas = {"interaction": interaction, "mu": 0.7}
    own, rest = (export.lda("rpa", **gas, complement=which) for which in (False, True))
    rho = densities(np.geomspace(1e-5, 1e5, 11), np.full(11, 0.3))
    total = own("", rho, 1)[0] + rest("", rho, 1)[0]
    np.testing.assert_allclose(total, export.lda("rpa")("", rho, 1)[0], rtol=1e-12)
    with pytest.warns(PhysicsWarning, match="negative"):
        state = solve(3, "rpa", zeta=0.3, **gas)
    found = 2 * own("", densities([3], np.array([0.3])), 1)[0][0]
    assert found == pytest.approx(state.total_energy - state._gas.kinetic_energy, abs=1e-5)


@pytest.mark.parametrize("zeta", [0, 0.6, 1])
def test_the_limits_of_the_short_range_functional(short_range, functional, zeta):
    """At low density the hole is empty. At high density only -mu / sqrt(pi) is missing."""
    rho = densities([1e4, 1e-5], np.full(2, zeta))
    dilute, dense = short_range("", rho, 1)[0]
    assert dilute == pytest.approx(-3 / (8 * 0.4**2 * 1e12), rel=1e-3, abs=0)
    assert functional("", rho, 1)[0][1] - dense == pytest.approx(-0.4 / math.pi**0.5, rel=1e-4)


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize(("atom", "libxc"), [("He", -2.858407801), ("Ne", -128.229839551)])
def test_range_separated_atoms_in_pyscf(short_range, atom, libxc):
    molecule = pytest.importorskip("pyscf").M(atom=atom, basis="cc-pvdz", verbose=0)
    energy = molecule.RKS().define_xc_(short_range, "LDA", rsh=(0.4, 1, -1)).kernel()
    assert 1e-5 < abs(energy - libxc) / molecule.nelectron < 1.5e-3


@pytest.mark.filterwarnings("ignore")
def test_the_rpa_with_spin_against_libxc():
    """That is a fit to the RPA, good to about 0.3 mHa at these polarisations."""
    libxc = pytest.importorskip("pyscf.dft.libxc")
    rs, zeta = np.meshgrid([0.1, 1, 5, 20], [0, 0.5, 1])
    rho = densities(rs.ravel(), zeta.ravel())
    theirs = libxc.eval_xc("LDA_X,LDA_C_PW_RPA", rho, 1)[0]
    np.testing.assert_allclose(export.lda("rpa")("", rho, 1)[0], theirs, rtol=0, atol=3e-4)


def test_what_a_functional_refuses(short_range):
    for options, message in (
        ({"complement": True}, "needs an interaction"),
        ({"interaction": "erf"}, "needs mu"),
        ({"interaction": "keldysh"}, "erf, erfc, yukawa"),
        ({"interaction": "erf", "mu": 1e3}, "at most 50"),
    ):
        with pytest.raises(ValueError, match=message):
            export.lda(**options)
    with pytest.raises(TypeError, match="no option 'interaction'"):
        export.lda("stls", interaction="erf", mu=1)
    with pytest.raises(ValueError, match=r"has mu = 0\.4"):
        short_range("", [0.1], omega=0.5)


def test_a_functional_can_be_pickled():
    functional, rho = (
        jellium.export.lda("rpa", interaction="erf", mu=0.4),
        np.array([1e-9, 0.01, 1e6]),
    )
    copy = pickle.loads(pickle.dumps(functional))
    np.testing.assert_array_equal(copy("", rho)[0], functional("", rho)[0])


def test_it_warns_where_its_own_gas_would_polarise(functional):
    def spins(*radii):
        return np.tile(3 / (8 * np.pi * np.array(radii) ** 3), (2, 1))

    for rho, deriv in (spins(32.0), 1), (spins(2.0, 60.0), 2):
        with pytest.warns(PhysicsWarning, match="false ferromagnet"):
            functional("", rho, spin=1, deriv=deriv)
    # A dense gas, an atom's tail and a functional without spin give none.
    functional("", spins(2.0, 20.0), spin=1, deriv=2)
    functional("", spins(1.0, 60.0), spin=1, deriv=1)
    functional("", spins(32.0).sum(axis=0), spin=0, deriv=2)
