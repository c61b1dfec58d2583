"""The minimisation of `jastrow` and `jastrow-spin`, from any start and with any minimiser."""

import json

import jellium
import numpy as np
import pytest
from jellium import ConvergenceError, PhysicsWarning, solve
from jellium._cli import main
from scipy import optimize

RS, A = 3.39, 4.080186497776169
#: Of Yukawa's form, and of the next two. Each is from Nelder and Mead's search over fixed u.
YUKAWA, TWO_PARAMETERS, THREE_PARAMETERS = -0.0660334717, -0.06584483, -0.0661615385


def yukawa(r, b):
    return -A * np.expm1(-b * r) / r


def softened(r, a, w, c=0):
    return a / np.sqrt(r**2 + w**2) + c * np.exp(-r)


def energy_from(u, options=None, **start):
    return solve(RS, "jastrow", u=u, parameters=start, **options or {}).correlation_energy


def test_no_start_gives_a_wrong_energy():
    random = np.random.default_rng(0)
    for _ in range(10):
        a, w = 10 ** random.uniform(-0.5, 1.2, 2)
        c = random.choice([-1, 1]) * 10 ** random.uniform(-7, 0)
        assert energy_from(softened, a=a, w=w, c=c) == pytest.approx(THREE_PARAMETERS, abs=1e-8)


@pytest.mark.parametrize(("a", "w"), [(10, 10), (1e-7, 1), (0, 1)])
def test_far_starts(a, w):
    assert energy_from(softened, a=a, w=w) == pytest.approx(TWO_PARAMETERS, abs=1e-8)


@pytest.mark.parametrize(("unit", "start"), [(1, 1e-6), (1, 0.01), (1e-8, 0), (1e-8, 1), (1e5, 0)])
def test_the_scale_comes_from_the_energy_and_not_from_the_start(unit, start):
    state = solve(
        2.5, "jastrow", u=lambda r, c: softened(r, 3, 5**0.5, unit * c), parameters={"c": start}
    )
    assert state.correlation_energy == pytest.approx(-0.07691326, abs=2e-8)


@pytest.mark.parametrize(
    ("u", "start"),
    [
        pytest.param(lambda r, p: yukawa(r, 0.3 + p**2), {"p": 0}, id="maximum"),
        pytest.param(lambda r, p: yukawa(r, 0.5 + p**3), {"p": 0}, id="inflection"),
        pytest.param(lambda r, p, q: yukawa(r, 0.5 + p * q), {"p": 0, "q": 0}, id="saddle"),
        pytest.param(lambda r, p, q: yukawa(r, p * q), {"p": 3, "q": 0.1}, id="redundant"),
    ],
)
def test_a_level_point_is_not_taken_for_a_minimum(u, start):
    assert energy_from(u, **start) == pytest.approx(YUKAWA, abs=1e-8)


def test_a_parameter_that_does_nothing_is_named():
    with pytest.warns(PhysicsWarning, match="does not fix q"):
        assert energy_from(lambda r, b, q: yukawa(r, b), b=3, q=0.1) == pytest.approx(
            YUKAWA, abs=1e-8
        )


def test_an_energy_that_only_tends_to_its_lowest_value_has_no_minimum():
    with pytest.raises(ConvergenceError, match="no minimum in p"):
        energy_from(lambda r, p: yukawa(r, 0.7 - 0.3 * np.exp(-p)), p=1)


@pytest.mark.parametrize(
    ("rs", "energy"),
    [(0.1, -0.2255807), (20, -0.02159908), (50, -0.0106219278), (100, -0.00594777)],
)
def test_four_parameters_reach_their_lowest_valley(rs, energy):
    state = solve(rs, "jastrow", form="four-parameter")
    assert state.correlation_energy == pytest.approx(energy, rel=1e-6)
    assert state.correlation_energy > solve(rs, functional="ca").correlation_energy


def test_a_valley_that_only_a_long_grid_can_see():
    state = solve(10, "jastrow", form="four-parameter", functional="rpa")
    for factor in (0.8, 1.2):
        nearby = solve(
            10, "jastrow", form="four-parameter", functional="rpa", b=factor * state.parameters["b"]
        )
        assert nearby.correlation_energy > state.correlation_energy + state.error


class TestMinimizer:
    @pytest.mark.parametrize(
        "name", ["Nelder-Mead", "powell", "BFGS", "L-BFGS-B", "SLSQP", "Newton-CG"]
    )
    def test_by_name(self, name, monkeypatch):
        used, scipys = [], optimize.minimize

        def spy(*arguments, method, **keywords):
            used.append(method)
            return scipys(*arguments, method=method, **keywords)

        monkeypatch.setattr(optimize, "minimize", spy)
        state = solve(RS, "jastrow", minimizer=name)
        assert state.correlation_energy == pytest.approx(YUKAWA, abs=1e-8)
        assert used[0] == state.options["minimizer"] == name

    def test_a_function_sees_the_parameters_the_energy_and_the_bounds(self):
        def by_table(energy, start, bounds):
            assert (start.tolist(), bounds) == ([0.5], [(0.2, 2)])
            assert energy([0.85413]) == pytest.approx(YUKAWA, rel=1e-4)
            return optimize.OptimizeResult(x=min(np.linspace(0.2, 2, 10), key=energy))

        options = {"minimizer": by_table, "bounds": {"b": (0.2, 2)}}
        assert energy_from(yukawa, options, b=0.5) == pytest.approx(YUKAWA, abs=1e-8)

    @pytest.mark.parametrize("answer", [0.3, -1, np.nan])
    def test_a_wrong_answer_is_not_believed(self, answer):
        options = {"minimizer": lambda energy, start: optimize.OptimizeResult(x=[answer])}
        assert energy_from(yukawa, options, b=0.5) == pytest.approx(YUKAWA, abs=1e-8)

    def test_by_spin(self):
        state = solve(RS, "jastrow-spin", minimizer=optimize.minimize)
        assert state.correlation_energy == pytest.approx(
            solve(RS, "jastrow-spin").correlation_energy, rel=1e-8
        )


class TestBounds:
    def test_a_minimum_on_a_bound_says_so(self, tmp_path):
        with pytest.warns(PhysicsWarning, match="on the upper bound of b, 0.7"):
            state = solve(RS, "jastrow", bounds={"b": (None, 0.7)})
        assert state.parameters["b"] == 0.7
        assert state.correlation_energy == pytest.approx(-0.0645205147, abs=1e-8)
        state.save(tmp_path / "state.npz")
        loaded = jellium.load(tmp_path / "state.npz")
        assert (loaded.options["bounds"], loaded.warnings) == ({"b": [None, 0.7]}, state.warnings)

    def test_a_minimum_just_inside_does_not(self):
        state = solve(RS, "jastrow", bounds={"b": (0, 0.8545)})
        assert state.correlation_energy == pytest.approx(YUKAWA, abs=1e-9)

    @pytest.mark.parametrize("minimizer", [None, "BFGS"])
    def test_u_is_never_called_outside_them(self, minimizer):
        def guarded(r, a, w, c):
            assert 0 <= c <= 1
            return softened(r, a, w, c)

        options = {"bounds": {"c": (0, 1)}, "minimizer": minimizer}
        with pytest.warns(PhysicsWarning, match="upper bound of c"):
            bounded = energy_from(guarded, options, a=4, w=1, c=-1)
        fixed = energy_from(softened, {"vary": ["a", "w"]}, a=4, w=1, c=1)
        assert bounded == pytest.approx(fixed, rel=1e-8)

    def test_they_give_mrpa_a_minimum_only_if_they_hold_it(self):
        with pytest.warns(PhysicsWarning, match="upper bound"):
            assert (
                solve(RS, "jastrow", functional="mrpa", bounds={"b": (0.1, 2)}).parameters["b"] == 2
            )
        with pytest.raises(ConvergenceError, match="no minimum in b"):
            solve(RS, "jastrow", functional="mrpa", bounds={"b": (0.1, None)})

    def test_by_spin_and_in_a_scan(self):
        with pytest.warns(PhysicsWarning, match="lower bound of b_parallel"):
            states = jellium.scan([2, 2.1, 2.2], "jastrow-spin", bounds={"b_parallel": (0.9, 5)})
        assert states.table()["b_parallel"].tolist() == [0.9] * 3

    def test_on_the_command_line(self, capsys):
        line = "solve --rs 3.39 --method jastrow --bounds b=:0.7 --minimizer Powell --json"
        assert main(line.split()) == 0
        printed = capsys.readouterr()
        assert json.loads(printed.out)["parameters"]["b"] == 0.7
        assert "upper bound" in printed.err


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"minimizer": "simplex"}, ValueError, "minimizer must be a function, or the name"),
        ({"minimizer": 3}, TypeError, "minimizer must be"),
        (
            {"minimizer": lambda energy, start, **_: start},
            TypeError,
            "must return a result whose x",
        ),
        ({"bounds": [(0, 1)]}, TypeError, "bounds must map names"),
        ({"bounds": {"b": 1}}, TypeError, "must be a pair"),
        ({"bounds": {"b": (1, 0.5)}}, ValueError, "with the lowest below"),
        ({"bounds": {"b": (np.nan, 1)}}, ValueError, "lower bound of b"),
        ({"bounds": {"b": (-2, -1)}}, ValueError, "must admit values from 0.001"),
        ({"bounds": {"a": (1, 5)}}, ValueError, "no varied parameter. Those varied are b"),
        ({"bounds": {"b": (0, 5)}, "b": 1}, ValueError, "None is varied"),
    ],
)
def test_bad_options(options, error, message):
    with pytest.raises(error, match=message):
        solve(RS, "jastrow", **options)
