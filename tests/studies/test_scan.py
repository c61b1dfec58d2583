import _thread
import math
import multiprocessing
import signal
from concurrent.futures import Executor, Future, ProcessPoolExecutor, ThreadPoolExecutor

import jellium
import numpy as np
import pandas
import pytest
from jellium import PhysicsWarning, scan, solve

CASES = [
    (rs, method) for rs in (0.3, 0.6) for method in ("optimal", "jastrow", "jastrow", "stls", "bwf")
]


def energy(case):
    return solve(*case).correlation_energy


@pytest.mark.parametrize("method", ["optimal", "jastrow", "jastrow-spin"])
def test_warm_starts_keep_the_order_and_an_honest_error(method):
    radii = np.random.default_rng(0).permutation(np.geomspace(1, 12, 60))
    result = scan(radii, method)
    assert [state.rs for state in result] == radii.tolist()
    for state in result:
        truth = solve(state.rs, method, rtol=1e-8).correlation_energy
        assert abs(state.correlation_energy - truth) <= state.error <= 1e-6 * abs(truth)


def test_one_failure_loses_nothing_else():
    with pytest.warns(PhysicsWarning, match="no result at rs"):
        result = scan([1, 5000, 2, -1])
    assert [state and state.rs for state in result] == [1, None, 2, None]
    assert list(result.failures) == [5000, -1]
    assert np.isnan(result.pressure).tolist() == [False, True, False, True]


def test_a_mistake_that_fails_everywhere_raises():
    with pytest.raises(ValueError, match="functional"):
        scan([1, 2], functional="none")
    for bad in (4, [], "1,2", ["1"]):
        with pytest.raises((ValueError, TypeError), match="rs must"):
            scan(bad)


@pytest.fixture
def _ctrl_c():
    """A job that was started in the background ignores it."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


@pytest.mark.usefixtures("_ctrl_c")
def test_ctrl_c_keeps_what_is_done(yukawa):
    calls = 0

    def interrupting(r):
        nonlocal calls
        calls += 1
        if calls == 50:
            _thread.interrupt_main()
        return yukawa(r)

    with pytest.warns(PhysicsWarning, match="interrupted"):
        result = scan(np.linspace(3, 4, 2000), "jastrow", u=interrupting, threads=1)
    assert result.interrupted
    assert 0 < sum(state is not None for state in result) < 2000


def test_thermodynamics():
    result = scan([0.1, 2, 5.5, 100])
    for state, pressure in zip(result, result.pressure, strict=True):
        kinetic = 0.6 * state.kf**2 + state.terms["kinetic_correlation"]
        virial = (kinetic + state.total_energy) / (4 * math.pi * state.rs**3)
        assert pressure == pytest.approx(virial, rel=2e-5)
        potential = 5 / 3 * state.correlation_energy - state.terms["potential_correlation"] / 3
        assert result.correlation_potential[result.rs == state.rs] == pytest.approx(
            potential, rel=1e-5
        )
    near = scan([1.998, 2.002])
    slope = np.diff(near.pressure)[0] / np.diff(np.log(near.rs**-3.0))[0]
    assert result.compressibility[1] == pytest.approx(1 / slope, rel=1e-4)
    assert result.compressibility[2] < 0  # the gas's known instability, past rs = 5.2
    assert result.in_units("Ha").compressibility == pytest.approx(2 * result.compressibility)


def test_a_process_pool_gives_the_same_bits():
    radii = np.geomspace(1, 3, 12)
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
        remote = scan(radii, executor=pool)
    local = scan(radii, threads=1)
    assert remote.correlation_energy.tolist() == local.correlation_energy.tolist()
    assert remote[3].g(1.0) == local[3].g(1.0)


@pytest.mark.filterwarnings("ignore")
def test_a_local_dask_cluster():
    from dask.distributed import Client

    settings = {
        "n_workers": 2,
        "threads_per_worker": 1,
        "host": "127.0.0.1",
        "dashboard_address": None,
    }
    with Client(**settings) as client:
        remote = scan([1, 2, 5000, 5], "jastrow", executor=client)
        table = remote.thermodynamics(client.get_executor())
    local = scan([1, 2, 5000, 5], "jastrow")
    assert table.rows == local.thermodynamics().rows
    assert remote[0].S(1.0) == local[0].S(1.0)


def test_many_threads_give_the_serial_results():
    with ThreadPoolExecutor(8) as pool:
        assert list(pool.map(energy, CASES * 4)) == list(map(energy, CASES)) * 4


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
@pytest.mark.skipif("fork" not in multiprocessing.get_all_start_methods(), reason="no fork")
def test_a_fork_gives_the_serial_results():
    serial = list(map(energy, CASES))
    with ProcessPoolExecutor(2, multiprocessing.get_context("fork")) as pool:
        assert list(pool.map(energy, CASES)) == serial


PRESSURE = 0.000439956616  # at b = 0.8, from an independent implementation


def test_derivatives_belong_to_the_function_as_it_was():
    b = 0.8
    result = scan([3], "jastrow", u=lambda r: -3.8 * np.expm1(-b * r) / r)
    b = 0.4
    assert result.pressure[0] == pytest.approx(PRESSURE, abs=1e-9)


def test_derivatives_belong_to_the_table_as_it_was(tmp_path):
    r = np.linspace(1e-6, 40, 801)
    table = np.column_stack([r, -3.8 * np.expm1(-0.8 * r) / r])
    np.savetxt(tmp_path / "u.dat", table)
    results = [scan([3], "jastrow", u=u) for u in (table, tmp_path / "u.dat")]
    table[:, 1] /= 2
    (tmp_path / "u.dat").unlink()
    assert [result.pressure[0] for result in results] == pytest.approx([PRESSURE] * 2, abs=1e-9)


def test_an_executors_error_is_raised_and_not_remembered():
    class Broken(Executor):
        def submit(self, *_):
            future = Future()
            future.set_exception(OSError("the worker died"))
            return future

    result = scan([2, 4])
    with pytest.raises(OSError, match="worker died"):
        result.thermodynamics(Broken())
    assert result.pressure.tolist() == scan([2, 4]).pressure.tolist()


def test_the_error_is_honest_where_the_energy_crosses_zero():
    result = scan(np.linspace(0.24, 0.6, 40), "jastrow", b=0.85)
    assert result.correlation_energy[0] > 0 > result.correlation_energy[-1]
    for state in result:
        truth = solve(state.rs, "jastrow", b=0.85, points=2**15, dr=math.pi / 64, rtol=1e-10)
        assert abs(state.correlation_energy - truth.correlation_energy) <= state.error


@pytest.mark.parametrize("method", ["optimal", "jastrow"])
def test_dense_and_sparse_scans_give_the_same_derivatives(method):
    dense = scan(np.geomspace(0.3, 30, 91), method)
    sparse = scan(dense.rs[::15], method)
    for name, rtol in (
        ("correlation_potential", 1e-6),
        ("pressure", 1e-5),
        ("compressibility", 1e-4),
    ):
        np.testing.assert_allclose(getattr(dense, name)[::15], getattr(sparse, name), rtol=rtol)


def test_a_scan_has_what_it_prints_and_pandas_takes_it():
    with pytest.warns(PhysicsWarning, match="no result"):
        result = scan([1, 5000, 5]).in_units("eV")
    frame = pandas.DataFrame(result.table().rows)
    for name in ("rs", "correlation_energy", "error", "total_energy"):
        np.testing.assert_array_equal(frame[name], getattr(result, name))


@pytest.mark.parametrize(
    ("method", "gas"),
    [("beyond-jastrow", {}), ("beyond-jastrow", {"zeta": 0.6}), ("wu-feenberg", {})],
)
def test_theories_built_on_an_optimum_start_warm_and_stay_honest(method, gas):
    warm = scan(np.geomspace(2, 5, 40), method, **gas)[1::6]
    cold = [solve(state.rs, method, **gas) for state in warm]
    work = [sum(state.diagnostics["transforms"] for state in states) for states in (warm, cold)]
    assert work[0] < 0.6 * work[1]
    for state in warm:
        tight = solve(state.rs, method, rtol=state.options["rtol"] / 30, **gas)
        assert abs(state.correlation_energy - tight.correlation_energy) <= state.error


@pytest.mark.parametrize(
    "gas",
    [
        {"interaction": "erfc", "mu": 0.104, "zeta": 0.549, "rtol": 7.9e-7},
        {"interaction": "erf", "mu": 0.00183, "zeta": 0.9997, "rtol": 4.1e-7},
    ],
    ids=["erfc", "erf"],
)
@pytest.mark.filterwarnings("ignore::jellium.PhysicsWarning")
def test_the_error_holds_while_the_screening_length_moves_across_the_mesh(gas):
    for state in scan(np.geomspace(100 / 3, 100, 60), "kallio-piilo", **gas)[:45:4]:
        tight = solve(state.rs, "kallio-piilo", **gas | {"rtol": 2e-9})
        assert abs(state.correlation_energy - tight.correlation_energy) <= state.error


def test_the_derivatives_of_a_dense_gated_scan_take_few_solves(monkeypatch):
    gas = {"dimension": 2, "interaction": "double-gate", "screening_length": 10}
    result, solves = jellium.scan(np.geomspace(1, 20, 200), "beyond-jastrow", **gas), []
    solve_batch = jellium._studies.batches.solve_batch

    def counted(batch, stop):
        solves.extend(batch.densities)
        return solve_batch(batch, stop)

    monkeypatch.setattr(jellium._studies.batches, "solve_batch", counted)
    assert np.isfinite(result.compressibility).all()
    assert 0 < len(solves) < 100


def test_a_short_scan_has_work_for_many_cores():
    class Counting(ThreadPoolExecutor):
        tasks = 0

        def submit(self, *arguments):
            self.tasks += 1
            return super().submit(*arguments)

    with Counting(16) as pool:
        scan(np.geomspace(1, 10, 64), executor=pool)
    assert pool.tasks >= 16


def test_a_parameter_cannot_pass_for_one_of_our_columns(tmp_path):
    trial = {
        "u": lambda r, error, rs: error / np.sqrt(r**2 + rs**2),
        "parameters": {"error": 4, "rs": 1},
    }
    result = scan([3.39], "jastrow", **trial)
    (row,) = result.table().rows
    assert (row["rs"], row["error"]) == (3.39, result[0].error)
    assert row["parameter_rs"] == result[0].parameters["rs"]
    result[0].save(tmp_path / "state.csv")
    names = [line.split(",")[0] for line in (tmp_path / "state.csv").read_text().splitlines()]
    assert len(names) == len(set(names))


def test_the_limit_of_time_changes_no_digit_and_may_be_lifted():
    run = {"dimension": 2, "nu": np.inf, "rtol": 0.05}
    usual, endless = (scan([5], "dmc", max_hours=hours, **run)[0] for hours in (None, np.inf))
    assert (usual.total_energy, usual.options) == (endless.total_energy, endless.options)


def test_the_limit_of_time_is_the_same_on_any_executor():
    def refusal(**how):
        with pytest.raises(ValueError, match="raise max_hours") as caught:
            scan([5, 5.5], "dmc", dimension=2, max_hours=1e-6, threads=2, **how)
        return str(caught.value)

    with ThreadPoolExecutor(1) as pool:
        assert refusal(executor=pool) == refusal()
    assert "on 2 threads" in refusal()
