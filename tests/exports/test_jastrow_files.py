"""The files for QMC codes, read back by the codes' own rules."""

import itertools
import math
import pathlib
from xml.etree import ElementTree

import numpy as np
import pytest
from jellium import PhysicsWarning, export, load, solve
from scipy.interpolate import BSpline
from scipy.special import erf, erfc

DATA = pathlib.Path(__file__).parents[1] / "data"


def spline(p, reach, cusp):
    step = reach / (len(p) + 1)
    U = BSpline(step * np.arange(-3, len(p) + 5), [p[1] - 2 * step * cusp, *p, 0, 0, 0], 3)
    return lambda r, derivative=0: U(np.minimum(r, reach), derivative)


def lattice(most):
    return np.array([n for n in itertools.product(range(-most, most + 1), repeat=3) if any(n)])


def wave_term(a, kc, side, x):
    """What a pair at the separations x adds to ln Psi. Each of +G and -G counts once."""
    n = lattice(int(kc * side / (2 * math.pi)))
    n = n[np.linalg.norm(n, axis=1) * 2 * math.pi / side <= kc]
    shells, index = np.unique((n * n).sum(axis=1), return_inverse=True)
    assert len(shells) == len(a)
    return np.cos(2 * math.pi / side * x @ n.T) @ np.asarray(a)[index] / side**3


def test_the_readers_here_give_qmcpacks_own_check_values():
    p = [0.02904699284, -0.1004179, -0.1752703883, -0.2232576505, -0.2728029201]
    p += [-0.3253286875, -0.3624525145, -0.3958223107, -0.4268582166, -0.4394531176]
    U = spline(p, 10, -0.5)(np.array([0, 0.6, 3, 9.6]))
    assert pytest.approx([0.1374071801, -0.04952403966, -0.2382237097, -0.006239062395]) == U
    x = np.array([[0, 0, 0], np.subtract([-0.28, 0.0225, -2.709], [-1.08389, 1.9679, -0.0128914])])
    assert wave_term([-100, -50], 1.5, 6, x).sum() == pytest.approx(-4.4088303951)


def periodic(state, side, x, spin=None):
    """U = u / 2 summed over all images by Ewald's method, up to a constant."""
    state, width = state.in_units("Ha", "bohr"), side / 4
    images = np.linalg.norm(x[:, None] + side * np.vstack([[0, 0, 0], lattice(2)]), axis=2)
    near = state.u(images, spin) * erfc((images / width) ** 2 - 3) / 2
    r = np.linspace(0, 3.5 * width, 4001)
    G = 2 * math.pi / side * lattice(9)
    k, index = np.unique(np.linalg.norm(G, axis=1).round(12), return_inverse=True)
    short = state.u(r, spin) * (1 - erf((r / width) ** 2 - 3)) / 2
    far = state.phi(k, spin) - 4 * math.pi * r[1] * np.sinc(np.outer(k, r) / math.pi) @ (
        r * r * short
    )
    return (near.sum(axis=1) + np.cos(x @ G.T) @ far[index] / side**3) / 2


def separations(side, shortest):
    x = np.random.default_rng(0).uniform(-side / 2, side / 2, (300, 3))
    x[:100] *= np.linspace(0.02, 0.6, 100)[:, None]
    return x[np.linalg.norm(x, axis=1) > shortest]


@pytest.mark.parametrize(
    ("rs", "electrons", "options"),
    [
        (5, 14, {}),
        (1, 54, {"method": "beyond-jastrow"}),
        (20, 246, {"zeta": 0.5}),
        (4, 19, {"zeta": 1}),
        (3, 38, {"method": "jastrow-spin"}),
        (3, 38, {"interaction": "erf", "mu": 0.3}),
        (3, 38, {"method": "boson", "interaction": "yukawa", "mu": 0.3}),
    ],
)
def test_qmcpacks_two_terms_add_up_to_the_periodic_u(rs, electrons, options):
    state, side = solve(rs, **options), rs * (4 * math.pi * electrons / 3) ** (1 / 3)
    *splines, waves = ElementTree.fromstring(export.qmcpack(state, electrons)).iter("correlation")
    one_species = options.get("zeta") == 1 or state.method == "boson"
    assert [s.get("speciesA") + s.get("speciesB") for s in splines] == ["uu", "ud"][
        : 2 - one_species
    ]
    assert waves.get("symmetry") == "isotropic"

    def numbers(node):
        return np.array(node.find("coefficients").text.split(), float)

    x = separations(side, 0.8 * rs)  # nearer in, each pairing has its own cusp
    long = -wave_term(numbers(waves), float(waves.get("kc")), side, x)
    # The term in k has no spin, so it cannot supply a difference that reaches past the splines.
    spin_gap = 0
    if state.method == "jastrow-spin":
        u = [state.u(side / 2 * state.kf, spin) for spin in ("parallel", "antiparallel")]
        spin_gap = abs(u[0] - u[1]) / 4
    for node, spin in zip(splines, ("parallel", "antiparallel"), strict=False):
        reach, cusp = float(node.get("rcut")), float(node.get("cusp"))
        assert (reach, len(numbers(node))) == (pytest.approx(side / 2), int(node.get("size")))
        kato = -0.25 if spin == "parallel" and state.method != "boson" else -0.5
        assert cusp == (0 if state.interaction == "erf" else kato)
        found = spline(numbers(node), reach, cusp)(np.linalg.norm(x, axis=1)) + long
        exact = periodic(state, side, x, spin if state.method == "jastrow-spin" else None)
        assert np.ptp(found - exact) < 0.02 * np.ptp(exact) + spin_gap


@pytest.mark.parametrize("name", ["format-1-optimal", "format-1-spin", "format-2-screened"])
def test_saved_states_export_in_any_units(name, tmp_path):
    state = load(DATA / f"{name}.npz")
    assert export.qmcpack(state, 54, tmp_path / "j.xml") is None
    assert (tmp_path / "j.xml").read_text() == export.qmcpack(state.in_units("eV", "1/kF"), 54)


@pytest.mark.parametrize(("rs", "electrons"), [(5, 14), (2, 114)])
def test_the_casino_package_reads_the_u_term_back(rs, electrons, tmp_path):
    with np.errstate(under="ignore"):  # which also undoes the package's change to these settings
        reader = pytest.importorskip("casino.readers.jastrow").Jastrow()
    state, side = solve(rs), rs * (4 * math.pi * electrons / 3) ** (1 / 3)
    export.casino(state, electrons=electrons, path=tmp_path / "correlation.data")
    reader.read(str(tmp_path))
    cutoff = reader.u_cutoff[0]["value"]
    assert (reader.trunc, cutoff) == (3, pytest.approx(side / 2))
    x = separations(side, 0.8 * rs)
    exact, r = periodic(state, side, x), np.minimum(np.linalg.norm(x, axis=1), cutoff)
    for alphas, cusp in zip(reader.u_parameters, (0.25, 0.5), strict=True):
        u = np.polynomial.Polynomial(alphas) * np.polynomial.Polynomial([-cutoff, 1]) ** 3
        assert u.deriv()(0) == pytest.approx(cusp)
        # A term of short range cannot follow the cube's corners. A wrong factor of 2 leaves 1/2.
        assert np.std(u(r) + exact) < np.std(exact) / 3


def test_a_fully_polarised_state_by_spin_exports_as_the_state_of_one_spin():
    def alphas(method):
        lines = export.casino(solve(3, method, zeta=1), 7).splitlines()
        return [line for line in lines if "alpha_" in line and line[-1] in "12"]

    assert alphas("kallio-piilo-spin") == alphas("kallio-piilo") != []


def test_what_cannot_be_exported(tmp_path):
    with pytest.raises(ValueError, match="no Jastrow function"):
        export.qmcpack(solve(1, "stls"), 14, tmp_path / "j.xml")
    with pytest.raises(ValueError, match="electrons must be from 2"):
        export.casino(solve(1), 0, tmp_path / "correlation.data")
    with pytest.raises(TypeError, match="result of solve"):
        export.qmcpack("run.npz", 14)
    assert not list(tmp_path.iterdir())
    with pytest.warns(PhysicsWarning, match="cusps of Coulomb electrons"):
        export.casino(solve(1, interaction="erf", mu=1), 14)


@pytest.mark.parametrize(
    ("electrons", "gas", "pairs"),
    [
        (2, {}, ["ud"]),
        (2, {"zeta": 0.4}, ["ud"]),
        (2, {"zeta": 1}, ["uu"]),
        (3, {}, ["uu", "ud"]),
        ((5, 1), {"zeta": 0.6, "method": "kallio-piilo-spin"}, ["uu", "ud"]),
        ((1, 5), {"zeta": 0.6}, ["ud", "dd"]),
        ((7, 0), {"nu": 1}, ["uu"]),
    ],
)
def test_a_lone_spin_gets_no_function_for_its_own_pairs(electrons, gas, pairs):
    splines = ElementTree.fromstring(export.qmcpack(solve(5, **gas), electrons)).find("jastrow")
    assert [node.get("speciesA") + node.get("speciesB") for node in splines] == pairs
