"""Form factors as textbooks print them, and as tables."""

import math
import multiprocessing
from concurrent.futures import ProcessPoolExecutor

import jellium
import numpy as np
import pytest
from jellium import PhysicsWarning, scan, solve
from scipy.interpolate import CubicSpline, interp1d
from scipy.special import erfc, erfcx


def layer(f, rs=3, method="kallio-piilo"):
    return solve(rs, method, dimension=2, interaction=f)


def square_well(x):
    p = 4 * np.pi**2
    return (3 * x + 2 * p / x - 2 * p * p * (1 - np.exp(-x)) / (x * x * (x * x + p))) / (x * x + p)


def slab(x):
    return 2 * (x - 1 + np.exp(-x)) / x**2


def stable_slab(x):
    series = sum(2 * (-np.minimum(x, 0.5)) ** n / math.factorial(n + 2) for n in range(16))
    return np.where(x < 0.5, series, slab(x))


def gates(near, far):
    return lambda k: 2 * np.sinh(near * k) * np.sinh(far * k) / np.sinh((near + far) * k)


def stable_gates(near, far):
    return lambda k: (
        np.expm1(-2 * near * k) * np.expm1(-2 * far * k) / -np.expm1(-2 * (near + far) * k)
    )


def fang_howard(k):
    return (1 + 9 * k / 8 + 3 * k**2 / 8) / (1 + k) ** 3


K = np.linspace(0, 40, 2001)


@pytest.mark.parametrize(
    ("f", "energy"),
    [
        (lambda k: square_well(2 * k), -0.09650446),
        (gates(4, 15), -0.11721134),
        (lambda k: 2 * math.sinh(4 * k) * math.sinh(15 * k) / math.sinh(19 * k), -0.11721134),
        (lambda k: k / ((k + 1e-8) * (1 + 2 * k)), -0.04933963),
        (CubicSpline(K, fang_howard(K)), -0.04828472),
        (interp1d(K, fang_howard(K), "cubic"), -0.04828472),
        ((K, fang_howard(K)), -0.04828472),
        (np.column_stack([K, fang_howard(K)])[::-1], -0.04828472),
        (np.frompyfunc(fang_howard, 1, 1), -0.04828472),
    ],
)
@pytest.mark.filterwarnings("ignore:the form factor, not rtol")
def test_against_an_independent_implementation(f, energy):
    assert layer(f).correlation_energy == pytest.approx(energy, abs=2e-7)


@pytest.mark.parametrize("method", ["kallio-piilo", "boson"])
@pytest.mark.parametrize(
    ("printed", "stable"),
    [
        *((lambda k, w=w: slab(w * k), lambda k, w=w: stable_slab(w * k)) for w in (0.03, 1, 100)),
        *((gates(*d), stable_gates(*d)) for d in ((1, 2), (30, 450))),
        (lambda k: np.exp(k * k) * erfc(k), erfcx),
        (lambda k: 1 - np.exp(-8 * k), lambda k: -np.expm1(-8 * k)),
    ],
)
def test_rounding_and_overflow_cost_nothing(printed, stable, method):
    found, truth = (layer(f, method=method) for f in (printed, stable))
    assert found.total_energy == pytest.approx(truth.total_energy, rel=1e-7)
    assert found.u_tail == pytest.approx(truth.u_tail, rel=1e-3)


@pytest.mark.parametrize(
    "k", [np.linspace(0, 2, 81), np.linspace(0.02, 10, 500), np.geomspace(0.01, 30, 30)]
)
@pytest.mark.parametrize("f", [fang_howard, lambda k: np.tanh(2 * k), lambda k: 1 / (1 + 3 * k)])
def test_what_a_table_leaves_open_is_in_the_error(k, f):
    with pytest.warns(PhysicsWarning, match="the form factor, not rtol"):
        found = layer((k, f(k)))
    truth = layer(f)
    assert abs(found.correlation_energy - truth.correlation_energy) < found.error
    assert (
        abs(found.total_energy - truth.total_energy)
        < found.error
        < 0.03 * -truth.correlation_energy
    )


@pytest.mark.parametrize(
    ("f", "message"),
    [
        ((K[:20], fang_howard(K[:20])), "must be known from k = 0.167 to 0.667.*it ends"),
        ((K[:3], K[:3]), "at least 6"),
        ((K, 1 - K), "not negative"),
        ((K.round(), fang_howard(K)), "more than one value"),
        (gates(500, 2000), "not finite"),
        (lambda k: 1 + 0.01 * np.random.default_rng(0).random(np.shape(k)), "smooth"),
        (lambda k: 1 + 0.01 * np.sin(1e4 * k), "smooth"),
        (lambda k: 1e16 + 0 * k, "far too strong"),
    ],
)
def test_a_fault_where_it_matters_is_named(f, message):
    with pytest.raises(ValueError, match=message):
        layer(f)


def test_a_functions_own_error_comes_through():
    with pytest.raises(KeyError, match="width"):
        layer(lambda k: {}["width"] * k)


@pytest.mark.parametrize(("factor", "rs"), [(30, "150"), (1e-3, "0.005")])
def test_the_tested_range_is_one_of_couplings(factor, rs):
    with pytest.warns(PhysicsWarning, match=f"Coulomb gas at rs = {rs}, outside"):
        solve(5, "kallio-piilo", interaction=lambda k: factor + 0 * k)


def test_a_scan_samples_once_and_so_runs_in_other_processes():
    calls = []

    def f(k):
        calls.append(k)
        return square_well(2 * k)

    alone = layer(f)
    once = len(calls)
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        result = scan([3, 4, 8], "kallio-piilo", dimension=2, interaction=f, executor=pool)
        with pytest.raises(TypeError, match="top level of a module"):
            scan([3], "jastrow", u=lambda r: np.exp(-r), executor=pool)
    assert np.isfinite([result.pressure, result.chemical_potential]).all()
    assert len(calls) == 2 * once
    assert result[0].total_energy == pytest.approx(alone.total_energy, rel=1e-12)


def test_a_table_is_saved_with_its_state(tmp_path):
    state = layer((K, fang_howard(K)))
    state.save(tmp_path / "table.npz")
    loaded = jellium.load(tmp_path / "table.npz")
    assert (loaded.interaction, loaded.total_energy) == ("table", state.total_energy)
    assert loaded.options == state.options
