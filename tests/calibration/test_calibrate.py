"""Whole calibrations, in small cells. bench/calibration.py has the long checks."""

import json
import math
import pickle
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import jellium
import numpy as np
import pytest
from jellium import PhysicsWarning, calibrate, plot, scan, solve
from jellium._cli import main

pytestmark = pytest.mark.filterwarnings("ignore:.*far smaller than the usual")
GATED = {"dimension": 2, "interaction": "double-gate", "screening_length": 12}
QUICK = {"electrons": 8, "rtol": 0.03, "progress": False}


@pytest.fixture(scope="module")
def layer():
    return calibrate((4, 12), zeta=(0, 1), electrons=20, rtol=8e-3, progress=False, **GATED)


def test_it_meets_rtol_and_predicts_a_new_run(layer):
    for rs in (4, 5.5, 12):
        size = -solve(rs, layer).correlation_energy
        assert all(solve(rs, layer, zeta=zeta).error <= 8e-3 * size for zeta in (0, 0.45, -1))
    new, state = solve(7, "dmc", zeta=0.3, electrons=20, **GATED), solve(7, layer, zeta=0.3)
    assert abs(new.total_energy - state.total_energy) < math.hypot(new.error, state.error)
    assert state.terms["theory"] == solve(7, "beyond-jastrow", zeta=0.3, **GATED).correlation_energy
    assert sum(state.terms.values()) == state.correlation_energy
    assert len(set(layer.runs["seed"])) == len(layer.runs) > 3


def test_a_run_can_be_repeated_from_its_row(layer):
    row = layer.runs.rows[0]
    own = {name: row[name] for name in ("zeta", "rtol", "seed")}
    state = solve(row["rs"], "dmc", electrons=20, **GATED, **own)
    assert state.correlation_energy == row["correlation_energy"]


def test_its_derivatives_are_those_of_its_energy_and_have_errors(layer):
    result = scan([5.94, 6, 6.06], layer)
    below, energy, above = result.total_energy
    assert result.chemical_potential[1] == pytest.approx(energy - (above - below) * 25, rel=1e-4)
    table, hartrees = result.thermodynamics(), result.in_units("Ha")
    for name in ("pressure", "compressibility", "correlation_potential", "chemical_potential"):
        assert table[f"{name}_error"].tolist() == result.error_of(name).tolist()
        assert (result.error_of(name) < 0.3 * abs(getattr(result, name))).all()
        ratio = getattr(hartrees, name) / getattr(result, name)
        np.testing.assert_allclose(hartrees.error_of(name), ratio * result.error_of(name))
    assert result.error_of("total_energy").tolist() == result.error.tolist()
    with pytest.raises(ValueError, match="not known for optimal: use calibrate"):
        scan([4]).error_of("pressure")


def test_the_susceptibility_says_where_it_has_no_finite_error(layer):
    dense = scan([4], layer)
    assert 0 < dense.error_of("spin_susceptibility")[0] < dense.spin_susceptibility[0]
    with pytest.warns(PhysicsWarning, match="outside this calibration's range"):
        dilute = scan([30], layer)
    with pytest.warns(PhysicsWarning, match="no finite error at rs = 30"):
        assert dilute.error_of("spin_susceptibility")[0] == math.inf


def test_it_knows_its_gas_and_its_range(layer):
    assert solve(6, layer, **GATED).total_energy == solve(6, layer).total_energy
    for other in ({"dimension": 3}, {"nu": 4}, {"screening_length": 13}, {"interaction": abs}):
        with pytest.raises(ValueError, match="of another gas"):
            solve(6, layer, **other)
    with pytest.warns(PhysicsWarning, match=r"rs = 2 is outside .* 4 <= rs <= 12"):
        assert solve(2, layer).error > 8e-3 * -solve(4, layer).correlation_energy
    with pytest.raises(ValueError, match=r"only energies.*beyond-jastrow.*dmc"):
        solve(6, layer).g(1.0)
    with pytest.raises(ValueError, match="statistical"):
        jellium.converge(6, layer)
    with pytest.raises(ValueError, match="three dimensions"):
        jellium.export.lda(layer)
    with pytest.raises((TypeError, ValueError), match="calibrated"):
        jellium.export.averaged_g(6, 1.0, layer)


def test_it_stands_in_tables_plots_and_other_processes(layer):
    rows = {row["method"]: row for row in jellium.compare(6, layer, zeta=0.5).rows}
    assert rows["calibrated"]["correlation_energy"] == solve(6, layer, zeta=0.5).correlation_energy
    assert "beyond-jastrow" in rows
    with ProcessPoolExecutor(1) as pool:
        result = scan([5, 9], layer, executor=pool)
    assert result.total_energy.tolist() == scan([5, 9], layer).total_energy.tolist()
    assert pickle.loads(pickle.dumps(result)).pressure.tolist() == result.pressure.tolist()
    assert plot.energy(result).axes[0].collections
    drawn = [bars.lines[0].get_xdata().size for bars in plot.calibration(layer).axes[0].containers]
    assert sum(drawn) == len(layer.runs)


def test_it_saves_and_loads_whole(layer, tmp_path):
    layer.save(tmp_path / "layer.npz")
    for copy in (jellium.load(tmp_path / "layer.npz"), pickle.loads(pickle.dumps(layer))):
        assert (copy.runs.to_json(), copy.rs, copy.zeta) == (layer.runs.to_json(), (4, 12), (0, 1))
        assert (copy.version, copy.warnings) == (jellium.__version__, layer.warnings)
        assert solve(7, copy, zeta=0.2).to_json() == solve(7, layer, zeta=0.2).to_json()
    solve(7, layer).save(tmp_path / "state.npz")
    assert repr(jellium.load(tmp_path / "state.npz")) == repr(solve(7, layer))


def test_a_form_factor_is_known_by_its_samples(tmp_path):
    calibrate((5, 8), dimension=2, interaction=lambda k: 1 / (1 + 3 * k), **QUICK).save(
        tmp_path / "own.npz"
    )
    fit = jellium.load(tmp_path / "own.npz")
    same = scan([6], fit, interaction=lambda q: (1 + 3 * q) ** -1)
    assert same.total_energy[0] == solve(6, fit).total_energy
    assert "calibrated" in jellium.compare(6, fit)["method"]
    with pytest.raises(ValueError, match="of another gas"):
        solve(6, fit, interaction=lambda k: 1 / (1 + 3.01 * k))
    with pytest.raises(ValueError, match="range of zeta that starts at zero"):
        _ = same.spin_susceptibility
    with pytest.warns(PhysicsWarning, match="zeta = 0.5 is outside"):
        solve(6, fit, zeta=0.5)


@pytest.mark.filterwarnings("ignore:most of this correlation energy")
def test_one_polarisation_is_the_default_and_gives_a_functional():
    fit = calibrate((3, 6), zeta=1, **QUICK)
    state = solve(4, fit)
    assert (state.zeta, state.warnings) == (1, ())
    density = np.array([3 / (4 * np.pi * 4**3)])
    functional = jellium.export.lda(fit)
    energy = functional("LDA", [density, 0 * density], spin=1)[0][0]
    assert 2 * energy == pytest.approx(state.total_energy - state._gas.kinetic_energy, abs=1e-5)
    with pytest.warns(PhysicsWarning, match="outside the calibrated range"):
        functional("LDA", density * 100)


def test_a_crystal():
    fit = calibrate((40, 60), phase="crystal", dimension=2, electrons=16, progress=False)
    state, theory = solve(50, fit), solve(50, "wigner-crystal", dimension=2)
    assert 0 < theory.total_energy - state.total_energy < 0.01 * -state.correlation_energy
    assert scan([50], fit).error_of("pressure")[0] > 0


def test_a_seed_gives_one_result_on_any_executor_and_it_says_how_long(capsys):
    one = calibrate((5, 8), dimension=2, threads=1, **QUICK | {"progress": None})
    assert "Monte Carlo run" in capsys.readouterr().err
    with ThreadPoolExecutor(3) as pool:
        assert calibrate((5, 8), dimension=2, executor=pool, **QUICK).runs.rows == one.runs.rows
    assert calibrate((5, 8), dimension=2, seed=1, **QUICK).runs.rows != one.runs.rows
    assert not capsys.readouterr().err


def test_it_warns_of_a_run_that_the_others_do_not_predict(layer):
    spoiled = pickle.loads(pickle.dumps(layer))
    run = spoiled._runs[0]
    spoiled._add(
        run | {"correlation_energy": run["correlation_energy"] - 30 * run["standard_error"]}
    )
    assert not layer._surprises()
    assert any(f"rs = {run['rs']:g} and" in text for text in spoiled._surprises())


@pytest.mark.parametrize(
    ("rs", "options", "message"),
    [
        (5, {}, "must be a range"),
        ((8, 5), {}, "must be a range"),
        ((2, 5, 8), {}, "must be a range"),
        ((0, 5), {}, "must be positive"),
        ((5, 5000), {}, "far outside"),
        ((5, 8), {"zeta": (0, 2)}, "zeta must be from"),
        ((5, 8), {"zeta": (0, 1), "nu": 3}, "even"),
        ((5, 8), {"zeta": (0, 1), "phase": "crystal"}, "must be 0 or 1"),
        ((5, 8), {"twist": 0}, "no option 'twist'"),
        ((5, 8), {"zeta": (0, 1), "rtol": 2e-4}, "one zeta at a time"),
        ((5, 8), {"rtol": 0}, "rtol must be"),
        ((5, 8), {"nu": 2.5}, "whole"),
        ((5, 8), {"backflow": 1}, "True or False"),
        ((5, 8), {"lattice": "bcc"}, "a fluid has no lattice"),
    ],
)
def test_bad_arguments(rs, options, message):
    with pytest.raises((TypeError, ValueError), match=message):
        calibrate(rs, progress=False, **options)


def test_the_command(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    flags = "--zeta 0:1 --dimension 2 --electrons 8 --rtol 0.05 --save fit.npz --plot fit.png"
    assert main(f"calibrate --rs 4:8 {flags}".split()) == 0
    table = capsys.readouterr().out
    assert (main(["show", "fit.npz"]), capsys.readouterr().out) == (0, table)
    assert main(["scan", "--rs", "5:7:3", "--method", "fit.npz", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["rows"][0]["chemical_potential_error"] > 0
    assert main(["solve", "--rs", "5", "--method", "fit.npz", "--save", "state.npz"]) == 0
    assert main(["compare", "--rs", "5", "--calibration", "fit.npz"]) == 0
    assert "calibrated" in capsys.readouterr().out
    for line, cause in (
        ("solve --rs 5 --method state.npz", "not a calibration"),
        ("solve --rs 5 --method none.npz", "none.npz"),
        ("solve --rs 5 --method fit.npz --nu 4", "another gas"),
        ("calibrate --rs 4:8:10", "with no count"),
    ):
        assert main(line.split()) == 2
        assert cause in capsys.readouterr().err


def test_the_interval_of_the_susceptibility_is_that_of_its_inverse(layer):
    result = scan(np.linspace(*layer.rs, 12), layer)
    with pytest.warns(PhysicsWarning) as said:
        chi, (lowest, highest) = (
            result.spin_susceptibility,
            result.interval_of("spin_susceptibility"),
        )
    assert any("exceeds half of its value" in str(one.message) for one in said)
    finite = np.isfinite(lowest + highest)
    np.testing.assert_allclose((1 / lowest + 1 / highest)[finite], 2 / chi[finite])
    assert np.all((lowest < chi) & (chi < highest))
    lowest, highest = result.interval_of("total_energy")
    np.testing.assert_allclose(highest - lowest, 2 * result.error)


def test_a_later_failure_keeps_the_finished_runs():
    class FailsSoon(ThreadPoolExecutor):
        jobs = 0

        def submit(self, *job):
            self.jobs += 1
            return super().submit(*job) if self.jobs == 1 else super().submit(math.sqrt, -1)

    with FailsSoon(1) as pool, pytest.warns(PhysicsWarning) as said:
        fit = calibrate(
            (5, 20), dimension=2, electrons=10, rtol=0.02, executor=pool, progress=False
        )
    assert (len(fit.runs), fit.interrupted) == (1, True)
    assert "a failure ended its runs" in str(said[-1].message)
