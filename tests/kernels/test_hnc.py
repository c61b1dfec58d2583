import math
import pickle

import numpy as np
import pytest
from jellium import ConvergenceError, PhysicsWarning, kernels, solve
from scipy.interpolate import BSpline
from scipy.optimize import minimize

GRID = kernels.Grid(1024, 0.05)
R, VOLUMES = GRID.r, 4 * np.pi * GRID.dr * GRID.r**2
CLASSIC = ("ca", "ksa", "rpa", "mrpa", "db")
negative_g = pytest.mark.filterwarnings("ignore:g.*negative", "ignore:.*closure.*negative")


def yukawa(b, a=4.4):
    return lambda r: -a * np.expm1(-b * r) / r


def test_the_energy_and_a_slope_of_an_independent_implementation():
    grid = kernels.Grid(4096, 0.025)
    fluid = kernels.hnc(4, lambda r: 4.2 / np.sqrt(r**2 + 2), grid=grid)
    slope = 4 * np.pi * grid.dr * np.sum(grid.r**2 * fluid.gradient * np.exp(-(grid.r**2)))
    assert (fluid.correlation_energy, slope) == pytest.approx(
        (-0.0600308145, -0.0027277237), abs=2e-7
    )
    assert math.isnan(fluid.error)


@negative_g
@pytest.mark.parametrize("closure", ["hnc", "py", "perturbation"])
@pytest.mark.parametrize("functional", CLASSIC)
def test_it_is_what_jastrow_runs(functional, closure):
    theory = {"functional": functional, "closure": closure}
    state = solve(4, "jastrow", a=4.4, b=0.85, points=GRID.points, dr=GRID.dr, **theory)
    fluid = kernels.hnc(4, yukawa(0.85), grid=GRID, **theory)
    assert fluid.terms == pytest.approx(state.terms, rel=1e-6)
    np.testing.assert_allclose(fluid.g[:100], state.g(R[:100]), atol=1e-6)
    np.testing.assert_allclose(fluid.S[:20], state.S(GRID.k[:20]), atol=1e-6)


def test_a_pair_is_what_jastrow_spin_runs():
    state = solve(4, "jastrow-spin", points=GRID.points, dr=GRID.dr)
    a, *b = state.parameters.values()
    functions = yukawa(b[0], a), yukawa(b[1], a)
    samples = [u(R) for u in functions]
    for pair in (functions, samples, np.array(samples), (functions[0], (R, samples[1]))):
        fluid = kernels.hnc(4, pair, grid=GRID)
        assert fluid.correlation_energy == pytest.approx(state.correlation_energy, rel=1e-6)
    for row, spin in enumerate(("parallel", "antiparallel")):
        np.testing.assert_allclose(fluid.g[row, :200], state.g(R[:200], spin), atol=1e-5)
        np.testing.assert_allclose(fluid.S[row, :200], state.S(GRID.k[:200], spin), atol=1e-5)


@pytest.mark.parametrize("nu", [1, 2, 4, math.inf])
@pytest.mark.parametrize(
    ("method", "functional"),
    [("optimal", "sc"), ("optimal", "ca"), ("kallio-piilo", "kallio-piilo")],
)
def test_an_optimum_gives_its_own_energy_and_has_no_gradient(nu, method, functional):
    state = solve(5, method, nu=nu, **({"functional": functional} if method == "optimal" else {}))
    fluid = kernels.hnc(5, state.u, nu=nu, functional=functional)
    assert fluid.correlation_energy == pytest.approx(
        state.correlation_energy, abs=fluid.error + state.error
    )
    r = fluid.grid.r
    off = kernels.hnc(5, 1.1 * state.u(r), nu=nu, functional=functional, start=fluid)
    changes = r**2 * np.exp(-np.outer([0.3, 1, 3], r))
    assert abs(changes @ fluid.gradient).max() < 1e-3 * abs(changes @ off.gradient).max()


def test_for_bosons_sc_is_the_jackson_feenberg_energy_at_any_u():
    for u in (yukawa(0.6), lambda r: 2 * np.exp(-r), lambda r: 3 / (1 + r**2)):
        sc, exact = (
            kernels.hnc(4, u, nu=math.inf, functional=f) for f in ("sc", "jackson-feenberg")
        )
        assert sc.correlation_energy == pytest.approx(exact.correlation_energy, rel=1e-6)


def assert_gradient_agrees_with_differences(u, changes, **theory):
    fluid, step = kernels.hnc(4, u, grid=GRID, **theory), 1e-3
    for du in changes:
        above, below = (kernels.hnc(4, u + s * du, start=fluid, **theory) for s in (step, -step))
        slope = (above.correlation_energy - below.correlation_energy) / (2 * step)
        assert np.sum(VOLUMES * fluid.gradient * du) == pytest.approx(slope, rel=1e-4, abs=3e-8)


CHANGES = [np.exp(-R), np.exp(-((R - 3) ** 2)), np.maximum(1 - R / 0.2, 0) ** 3]


@negative_g
@pytest.mark.parametrize("nu", [1, 2, math.inf])
@pytest.mark.parametrize("closure", ["hnc", "py", "perturbation"])
@pytest.mark.parametrize("functional", [*CLASSIC, "sc"])
def test_the_gradient(functional, closure, nu):
    theory = {"functional": functional, "closure": closure, "nu": nu}
    assert_gradient_agrees_with_differences(yukawa(0.85)(R), CHANGES, **theory)


def test_the_gradient_of_kallio_piilo():
    assert_gradient_agrees_with_differences(yukawa(0.85)(R), CHANGES, functional="kallio-piilo")


@pytest.mark.parametrize("functional", CLASSIC)
def test_the_gradient_of_a_pair(functional):
    changes = [np.outer(row, du) for du in CHANGES for row in np.eye(2)]
    pair = np.array([yukawa(0.6)(R), yukawa(1)(R)])
    assert_gradient_agrees_with_differences(pair, changes, functional=functional)


def test_a_pair_in_which_only_one_function_has_a_kink():
    def kinked(r):
        return yukawa(1)(r) + 0.3 * np.maximum(1 - r / 1.37, 0)

    coarse, fine = (
        kernels.hnc(4, (yukawa(0.6), kinked), grid=kernels.Grid(n, 51.2 / n)) for n in (1024, 8192)
    )
    assert coarse.correlation_energy == pytest.approx(fine.correlation_energy, rel=1e-5)
    slopes = [
        np.sum(f.grid.dr * f.grid.r**2 * f.gradient[1] * np.exp(-f.grid.r)) for f in (coarse, fine)
    ]
    assert slopes[0] == pytest.approx(slopes[1], rel=2e-3)


@pytest.mark.parametrize("nu", [2, math.inf])
def test_scipy_takes_a_spline_of_thirty_numbers_to_the_optimal_energy(nu):
    best = solve(4, nu=nu)
    knots = np.r_[0, 0, 0, 45 * np.linspace(0, 1, 31) ** 1.5, 45, 45, 45]
    shapes = BSpline(knots, np.eye(33, 30), 3)(R.clip(0, 45))
    tail = best.u_tail / np.sqrt(R**2 + 2)

    def energy_and_slopes(numbers):
        fluid = kernels.hnc(4, tail + shapes @ numbers, grid=GRID, nu=nu, functional="sc")
        return fluid.correlation_energy, (VOLUMES * fluid.gradient) @ shapes

    found = minimize(energy_and_slopes, np.zeros(30), jac=True, options={"gtol": 1e-7})
    assert found.fun == pytest.approx(best.correlation_energy, rel=1e-5)


def test_a_start_saves_iterations_and_changes_nothing():
    near = kernels.hnc(4, yukawa(0.85), grid=GRID, functional="sc")
    cold = kernels.hnc(4, yukawa(0.851), grid=GRID)
    for start in (near, pickle.loads(pickle.dumps(near)), kernels.hnc(3, yukawa(1), nu=1)):
        warm = kernels.hnc(4, yukawa(0.851), grid=GRID, start=start)
        assert warm.correlation_energy == pytest.approx(cold.correlation_energy, rel=1e-9)
    again = kernels.hnc(4, yukawa(0.85), start=near, functional="sc")
    assert again.grid == GRID
    assert again.diagnostics["iterations"] == 1 < cold.diagnostics["iterations"]


def test_a_pickle_holds_every_result():
    fluid = kernels.hnc(4, yukawa(0.85), grid=GRID)
    copy = pickle.loads(pickle.dumps(fluid))
    assert (repr(copy), copy.terms) == (repr(fluid), fluid.terms)
    np.testing.assert_array_equal(
        [copy.g, copy.S, copy.gradient], [fluid.g, fluid.S, fluid.gradient]
    )


def test_every_form_of_one_u(tmp_path):
    u = yukawa(0.85)
    np.savetxt(tmp_path / "u.txt", np.column_stack([R, u(R)]))
    exact = kernels.hnc(4, u, grid=GRID).correlation_energy
    forms = [
        u(R),
        u(R).tolist(),
        (R, u(R)),
        np.array([R, u(R)]),
        np.c_[R, u(R)],
        tmp_path / "u.txt",
    ]
    for form in forms:
        assert kernels.hnc(4, form, grid=GRID).correlation_energy == pytest.approx(exact, rel=1e-6)


def test_the_ideal_gas():
    fluid = kernels.hnc(4, np.zeros(GRID.points), grid=GRID, nu=1, functional="sc")
    assert abs(fluid.correlation_energy) < 1e-14
    np.testing.assert_allclose(
        fluid.S, np.where(GRID.k < 2, 0.75 * GRID.k - GRID.k**3 / 16, 1), atol=1e-12
    )


def test_doubtful_results_warn():
    with pytest.warns(PhysicsWarning, match="negative") as caught:
        kernels.hnc(4, yukawa(0.85), grid=GRID, closure="perturbation")
    assert caught[0].filename == __file__
    with pytest.warns(PhysicsWarning, match="outside the tested range"):
        kernels.hnc(150, yukawa(1), grid=GRID)


PAIR = yukawa(0.6), yukawa(1)


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ({"u": np.ones(100)}, ValueError, "u must have 1024 elements"),
        ({"u": np.exp(-R), "grid": None}, ValueError, "give the grid"),
        ({"u": np.where(R > 50, np.nan, 0)}, ValueError, "u must be finite"),
        ({"u": np.ones(1024)}, ValueError, "does not decay"),
        ({"u": np.exp(-R) * (R < 2)}, ValueError, "u jumps"),
        ({"u": lambda r: 1 / r}, ValueError, "not finite at r = 0"),
        ({"u": lambda r: -20 * np.exp(-r * r / 9)}, ConvergenceError, "did not converge"),
        ({"u": PAIR, "nu": 4}, ValueError, "a pair of u needs nu = 2"),
        ({"u": PAIR, "functional": "sc"}, ValueError, "a pair of u needs"),
        ({"u": PAIR, "closure": "py"}, ValueError, "a pair of u needs"),
        ({"u": PAIR, "start": kernels.hnc(4, PAIR[0], grid=GRID)}, ValueError, "start and u"),
        ({"functional": "kallio-piilo", "closure": "py"}, ValueError, "needs the hnc closure"),
        ({"functional": "jackson-feenberg"}, ValueError, "for bosons"),
        ({"functional": "lda"}, ValueError, "functional must be one of"),
        ({"nu": 0.5}, ValueError, "nu must be"),
        ({"rs": 1e5}, ValueError, "far outside"),
        ({"grid": (1024, 0.05)}, TypeError, "grid must be a kernels.Grid"),
        ({"grid": kernels.Grid(128, 0.01)}, ValueError, "range points . dr must be at least"),
        ({"start": 1}, TypeError, "start must be"),
    ],
)
def test_bad_input(arguments, error, message):
    with pytest.raises(error, match=message):
        kernels.hnc(**{"rs": 4, "u": yukawa(0.85), "grid": GRID} | arguments)
