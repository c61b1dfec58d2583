"""The guide and the cell's potential at given configurations. Lengths are in rs, as in the C++."""

import itertools
import math

import numpy as np
import pytest
from jellium import ConvergenceError
from jellium._core import Gas, probes
from scipy import special, stats

LOG_PSI, LAPLACIAN, PHASE, POTENTIAL, ENERGY, IMAGINARY_ENERGY = range(6)
GRADIENT = slice(6, None)
TWIST = [0.31, -0.17, 0.06]


def evaluate(guide, values, positions, single=False):
    """`positions` has the axes (configuration, coordinate and then particle)."""
    positions = np.atleast_2d(positions)
    return guide.evaluate(values, positions.ravel(), single).reshape(len(positions), -1)


def side_of(guide):
    return 2 * guide.radius


def vectors_of(guide, dimension):
    return np.array(guide.vectors)[:dimension, :dimension]


def potential(guide, positions):
    return evaluate(guide, np.zeros(len(guide.parameters)), positions)[:, POTENTIAL]


CELLS = {
    "plane": (Gas(5, dimension=2), [18], "cubic"),
    "space": (Gas(5), [22], "cubic"),
    "polarised": (Gas(3, zeta=0.4, dimension=2), [14, 6], "hexagonal"),
    "one-sea": (Gas(8, nu=1), [17], "fcc"),
    "valleys": (
        Gas(5, 4, 0.2, dimension=2, interaction="double-gate", screening_length=5),
        [20],
        [1.3, 0, 0, 1],
    ),
    "bosons": (Gas(5, nu=math.inf), [13], [1, 0.1, 0, 2.3, 1.2, 0, 0.4, -0.5, 0.9]),
    "crystal": (Gas(15, dimension=2), [16], "crystal"),
    "ferromagnet": (Gas(40, nu=1), [16], "crystal"),
    "small-crystal": (Gas(20, nu=1, dimension=2), [4], "crystal"),
}


@pytest.fixture(scope="module", params=CELLS)
def sampled(request):
    """A guide at a twist with every term on, and configurations that are typical of it."""
    gas, electrons, cell = CELLS[request.param]
    twist = TWIST[: gas.dimension] if math.isfinite(gas.nu) else None
    guide = (
        probes.Guide.of_crystal(gas, electrons)
        if cell == "crystal"
        else probes.Guide(gas, electrons, twist, cell=cell)
    )
    values, positions = guide.tune(1)
    assert np.all(values != 0)
    return guide, values, positions.reshape(-1, gas.dimension * sum(electrons))


def dimension_of(guide):
    return 2 if guide.vectors[2] == [0, 0, 1] else 3


def phase(guide, inputs, x):
    """Of the determinants, with the backflow from the kernel's own tables of eta and c."""
    d, orbitals = dimension_of(guide), inputs["orbitals"]
    if not orbitals:
        return 1.0
    r, vectors = x.reshape(d, -1).T, vectors_of(guide, d)
    apart = r[:, None] - r
    apart -= np.round(apart @ np.linalg.inv(vectors)) @ vectors
    images = apart[:, :, None] + np.array(list(itertools.product((-1, 0, 1), repeat=d))) @ vectors
    distance = np.linalg.norm(images, axis=-1)
    species = np.repeat(np.arange(len(orbitals)), list(map(len, orbitals)))
    in_majority = np.bincount(species)[species] == len(orbitals[0])
    kind = np.where(species[:, None] != species, 1, np.where(in_majority, 0, 2))
    table = inputs["pairs"].reshape(3, -1, 4, 8)[..., 5]
    place = table.shape[1] * np.sqrt(distance / guide.radius)
    piece = np.minimum(place, table.shape[1] - 1).astype(int)
    r_eta = (table[kind[..., None], piece] * (place - piece)[..., None] ** np.arange(4)).sum(-1)
    eta = np.where(distance < guide.radius, r_eta / np.maximum(distance, 1e-9), 0)
    moved = r + (eta[..., None] * images).sum((1, 2))
    c = inputs["backflow_waves"].reshape(3, -1)
    G = np.array(inputs["G"])[: c.shape[1], :d]
    moved += (c[kind] * np.sin(apart @ G.T)).sum(1) @ G
    matrices = (
        np.exp(1j * moved[species == s] @ np.array(k).T[:d]) for s, k in enumerate(orbitals)
    )
    return np.prod([np.linalg.slogdet(matrix)[0] for matrix in matrices])


def test_the_phase_s_part_of_the_energy_agrees_with_differences(sampled):
    """Its gradient is in the real part, and its Laplacian in the imaginary part."""
    guide, values, configurations = sampled
    # A shorter step would show the joins of the table's pieces.
    inputs, x, h = guide.inputs(values), configurations[0], 1e-2
    here = phase(guide, inputs, x)
    turns = {
        n: np.angle([phase(guide, inputs, x + step) / here for step in n * h * np.eye(len(x))])
        for n in (-2, -1, 1, 2)
    }
    slopes = (8 * (turns[1] - turns[-1]) - (turns[2] - turns[-2])) / (12 * h)
    curvatures = (16 * (turns[1] + turns[-1]) - (turns[2] + turns[-2])) / (12 * h**2)
    found = evaluate(guide, values, x)[0]
    assert found[PHASE] == pytest.approx(slopes @ slopes, rel=2e-4)
    expected = -curvatures.sum() - 2 * slopes @ found[GRADIENT]
    assert found[IMAGINARY_ENERGY] == pytest.approx(expected, abs=2e-4 * abs(curvatures).sum())


def test_the_derivatives_by_the_parameters_agree_with_differences(sampled):
    guide, values, configurations = sampled
    x, h = configurations[0], 1e-5
    expected = []
    for step in h * np.eye(len(values)):
        above, below = (
            evaluate(guide, moved, x)[0, LOG_PSI] + np.log(phase(guide, guide.inputs(moved), x))
            for moved in (values + step, values - step)
        )
        expected.append((above - below) / (2 * h))
    np.testing.assert_allclose(guide.derivatives(values, x), expected, rtol=1e-4, atol=1e-6)


def test_each_parameter_has_its_own_name(sampled):
    guide, values, _ = sampled
    assert len(set(guide.parameters)) == len(values)


def test_the_gradient_and_the_laplacian_agree_with_differences(sampled):
    guide, values, configurations = sampled
    for x in configurations[:200:50]:
        h, found = 1e-3, evaluate(guide, values, x)[0]
        # Near a node, a difference of second order would not do.
        moved = {n: evaluate(guide, values, x + n * h * np.eye(len(x))) for n in (-2, -1, 1, 2)}
        slopes = (8 * (moved[1] - moved[-1]) - (moved[2] - moved[-2])) / (12 * h)
        np.testing.assert_allclose(found[GRADIENT], slopes[:, LOG_PSI], atol=2e-4, rtol=2e-4)
        curvatures = np.diag(slopes[:, GRADIENT])
        assert found[LAPLACIAN] == pytest.approx(curvatures.sum(), abs=2e-4 * abs(curvatures).sum())


def test_single_precision_moves_the_energy_by_far_less_than_a_standard_error(sampled):
    """It changes the local energy, and through |Psi|^2 the weight of each configuration."""
    guide, values, x = sampled
    double = evaluate(guide, values, x)
    change, spread = evaluate(guide, values, x, single=True) - double, double[:, ENERGY].std()
    most = np.sqrt(np.mean(change[:, ENERGY] ** 2)) + 2 * change[:, LOG_PSI].std() * spread
    assert most < spread / np.sqrt(1e6) / 5  # few runs have a million independent samples


def test_a_crystal_s_nodes_tilt_with_their_neighbours_and_then_settle():
    """Far past melting, a wrong slope of the energy would carry the tilts away."""
    guide = probes.Guide.of_crystal(Gas(15, dimension=2), [16])
    tilts = ["tilt" in name for name in guide.parameters]
    values, _ = guide.tune(0, tolerance=0.01)
    assert values[tilts][0] < 0  # the node turns as the two sites beside its bond do
    assert abs(values[tilts]).max() < 2


def test_an_optimiser_that_keeps_running_away_raises():
    with pytest.raises(ConvergenceError, match="diverged 3 times"):
        probes.Guide(Gas(5, dimension=2), [10]).tune(0, tolerance=0.01, largest_growth=0.01)


def test_the_guide_is_periodic_and_homogeneous(sampled):
    guide, values, configurations = sampled
    x = configurations[0]
    d = dimension_of(guide)
    turns = np.random.default_rng(0).integers(-3, 4, (d, len(x) // d))
    turns *= "springs" not in guide.inputs(values)  # which tie each particle to its own site
    moved = x + 0.37 + (vectors_of(guide, d).T @ turns).ravel()
    np.testing.assert_allclose(
        evaluate(guide, values, moved), evaluate(guide, values, x), rtol=1e-7, atol=1e-7
    )


@pytest.mark.parametrize(("dimension", "cell"), [(2, "cubic"), (2, "hexagonal"), (3, "bcc")])
@pytest.mark.parametrize("twisted", [False, True])
def test_the_ideal_gas_has_its_exact_energy_and_no_variance(dimension, cell, twisted):
    twist = np.array(TWIST[:dimension]) * twisted
    gas = Gas(5, dimension=dimension)
    guide = probes.Guide(gas, [26], list(twist), jastrow=False, cell=cell)
    integers = np.array(list(itertools.product(range(-4, 5), repeat=dimension)))
    k = 2 * np.pi * (integers + twist) @ np.linalg.inv(vectors_of(guide, dimension)).T
    exact = 2 * np.sort((k**2).sum(1))[:13].sum()
    fractions = np.random.default_rng(1).uniform(size=(20, dimension, 26))
    x = (vectors_of(guide, dimension).T @ fractions).reshape(20, -1)
    for single, rtol in ((False, 1e-10), (True, 1e-3)):
        found = evaluate(guide, np.zeros(len(guide.parameters)), x, single)
        cancelling = np.sum(found[:, GRADIENT] ** 2, axis=1)  # which is large near a node
        assert (abs(found[:, ENERGY] - found[:, POTENTIAL] - exact) < rtol * cancelling).all()


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"interaction": "erf", "mu": 0.25},
        {"interaction": "yukawa", "mu": 0.2},
        {"dimension": 2},
        {"dimension": 2, "interaction": "keldysh", "screening_length": 5},
        {"dimension": 2, "interaction": "double-gate", "screening_length": 1.5},
    ],
)
def test_the_potential_does_not_depend_on_where_it_is_split(options):
    gas = Gas(5, nu=math.inf, **options)
    usual, finer = (probes.Guide(gas, [30], jastrow=False, least_cutoff=k) for k in (0, 14))
    x = np.random.default_rng(2).uniform(0, side_of(usual), (200, gas.dimension * 30))
    moved = (potential(usual, x) - potential(finer, x)) / (30 * 2 * gas.rs)  # in e^2 / rs each
    assert abs(moved.mean()) < 1e-5
    assert moved.std() < 5e-5


@pytest.mark.parametrize(
    ("basis", "repeats", "madelung"),
    [
        ([(0, 0)], 6, -1.100244),
        ([(0, 0, 0)], 4, -0.880059),
        ([(0, 0, 0), (0.5, 0.5, 0.5)], 3, -0.895929),
        ([(0, 0, 0), (0, 0.5, 0.5), (0.5, 0, 0.5), (0.5, 0.5, 0)], 2, -0.895874),
    ],
    ids=["square", "cubic", "bcc", "fcc"],
)
def test_madelung_energies(basis, repeats, madelung):
    """Of the Wigner crystals, per particle and in e^2 / rs."""
    dimension = len(basis[0])
    corners = np.array(list(itertools.product(range(repeats), repeat=dimension)))
    sites = (corners[:, None] + np.array(basis)).reshape(-1, dimension) / repeats
    gas = Gas(1, nu=math.inf, dimension=dimension)
    guide = probes.Guide(gas, [len(sites)], jastrow=False)
    found = potential(guide, (side_of(guide) * sites.T).ravel())[0] / (2 * len(sites))
    assert found == pytest.approx(madelung, abs=5e-6)  # bcc lies 5.5e-5 below fcc


def test_the_waves_grow_in_number_with_the_particles():
    usual, large = (probes.Guide(Gas(5), [n]) for n in (54, 216))
    assert large.cutoff == pytest.approx(usual.cutoff)
    assert probes.Guide(Gas(5), [54], jastrow=False).cutoff > usual.cutoff


@pytest.mark.parametrize("cell", ["cubic", "fcc", "bcc", [1, 0.1, 0, 1.3, 1.2, 0, 0.4, -0.5, 0.9]])
def test_the_potential_is_ewald_s(cell):
    guide = probes.Guide(Gas(1, nu=math.inf), [20], jastrow=False, least_cutoff=14, cell=cell)
    vectors = vectors_of(guide, 3)
    r, volume = (
        np.random.default_rng(3).uniform(size=(20, 3)) @ vectors,
        abs(np.linalg.det(vectors)),
    )
    alpha, integers = 0.9, np.array(list(itertools.product(range(-9, 10), repeat=3)))
    images = integers[abs(integers).max(1) <= 4] @ vectors
    distances = np.linalg.norm(r[:, None, None] - r[:, None] + images, axis=-1)
    distances = distances[distances > 0]
    G = 2 * np.pi * integers[integers.any(1)] @ np.linalg.inv(vectors).T
    G2, density = (G * G).sum(1), abs(np.exp(1j * r @ G.T).sum(0)) ** 2
    ewald = (
        np.sum(special.erfc(alpha * distances) / distances) / 2
        + 2 * np.pi / volume * np.sum(np.exp(-G2 / (4 * alpha**2)) / G2 * density)
        - 20 * alpha / np.sqrt(np.pi)
        - np.pi * 20**2 / (2 * alpha**2 * volume)
    )
    assert potential(guide, r.T.ravel())[0] / 2 == pytest.approx(ewald, abs=20 * 1e-5)


def test_the_random_numbers_are_normal_and_independent():
    x, other = probes.normal_numbers(0, 200_000), probes.normal_numbers(1, 200_000)
    assert stats.kstest(x, "norm").pvalue > 1e-4
    for product in (x * other, x[1:] * x[:-1], (x[1:] ** 2 - 1) * (x[:-1] ** 2 - 1), x**4 - 3):
        assert abs(product.mean()) < 4 * stats.sem(product)


def test_like_particles_do_not_bind_at_low_density():
    """With valleys, one u serves all pairs, and like ones must be given their own cusp."""
    guide = probes.Guide(Gas(50, nu=4, dimension=2), [8])
    x = np.tile(side_of(guide) * np.outer([0.7549, 0.5698], np.arange(8)), (30, 1, 1))
    x[:, :, 1] = x[:, :, 0] + np.outer(np.linspace(0.02, 0.6, 30), [0.6, 0.8])
    log_psi = evaluate(guide, np.zeros(len(guide.parameters)), x.reshape(30, -1))[:, LOG_PSI]
    assert (np.diff(log_psi) > 0).all()
