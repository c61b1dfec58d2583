"""Form factors as textbooks print them, and as tables."""

import math
import multiprocessing
from concurrent.futures import ProcessPoolExecutor

import jellium
import numpy as np
import pandas as pd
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


@pytest.mark.parametrize(("factor", "rs"), [(21, "105"), (1e-3, "0.005")])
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


def keldysh(length):
    return lambda k: 1 / (1 + length * k)


def sheet(k):
    """One over a sheet's dielectric function, which returns to 1."""
    return 1 / (1 + 6 * k / (1 + (0.9 * k) ** 2))


def with_first(value, f):
    return lambda k: np.where(k == 0, value, f(k))


def significant(digits, f):
    return lambda k: np.array([float(f"{value:.{digits}g}") for value in f(k)])


def noisy(size, f):
    return lambda k: f(k) + size * np.random.default_rng(0).normal(size=k.shape)


def gate(k):
    return np.tanh(4 * k)


MESH = np.hypot(*np.meshgrid(*[np.linspace(-4, 4, 121)] * 2))
EVEN = np.linspace(0, 8, 200)


@pytest.mark.parametrize(
    ("k", "f", "printed", "within", "noted"),
    [
        (np.linspace(0, 4, 120), sheet, sheet, 3e-4, None),
        (np.linspace(0, 2.5, 120), sheet, significant(4, sheet), 1e-3, "smoothed"),
        (MESH.ravel(), keldysh(3), keldysh(3), 5e-5, "repeated k"),
        (MESH, keldysh(3), noisy(1e-3, keldysh(3)), 1e-4, "smoothed"),
        (np.linspace(0, 3, 400), keldysh(12), lambda k: keldysh(12)(k).round(3), 1e-4, "smoothed"),
        (EVEN, gate, lambda k: gate(k).round(3), 1e-4, "smoothed"),
        (EVEN, lambda k: np.exp(-2 * k), lambda k: np.exp(-2 * k).round(4), 1e-4, "smoothed"),
        (EVEN[1:], keldysh(30), keldysh(30), 5e-5, None),
        *(
            (EVEN, keldysh(length), with_first(value, keldysh(length)), 5e-5, "placeholder")
            for length, value in ((3, 0), (30, 0), (3, np.nan), (3, np.inf), (3, -1), (3, 1e10))
        ),
        (EVEN, gate, with_first(1, gate), 5e-5, "placeholder"),
    ],
)
@pytest.mark.filterwarnings("ignore:the form factor, not rtol")
def test_tables_as_codes_print_them(k, f, printed, within, noted):
    found, truth = layer((k, printed(k)), rs=4), layer(f, rs=4)
    miss = abs(found.correlation_energy - truth.correlation_energy)
    assert miss < within
    assert max(miss, abs(found.total_energy - truth.total_energy)) < found.error + truth.error
    assert noted in found.diagnostics["table"] if noted else "table" not in found.diagnostics


@pytest.mark.filterwarnings("ignore:the form factor, not rtol")
def test_an_insulator_in_space_may_have_one_for_its_placeholder():
    def f(k):
        return 1 / (1 + 4 / (1 + k * k))

    found = solve(3, "kallio-piilo", interaction=(EVEN, with_first(1, f)(EVEN)))
    truth = solve(3, "kallio-piilo", interaction=f)
    assert abs(found.total_energy - truth.total_energy) < found.error < 1e-4


@pytest.mark.parametrize(
    "form",
    [
        lambda k, f, _: {"k": k, "f": f},
        lambda k, f, _: {"F(q)": list(f), "q [1/bohr]": list(k)},
        lambda k, f, _: pd.DataFrame({"k": k, "f": f}),
        lambda k, f, _: pd.DataFrame({"1/eps": f, "qx": k / 2, "|q|": k}),
        lambda k, f, _: pd.DataFrame({"k": k, "form_factor": f}).set_index("k"),
        lambda k, f, _: (pd.Series(k, name="k"), pd.Series(f, name="f")),
        lambda k, f, path: np.savetxt(path, np.c_[k, f]) or path,
        lambda k, f, path: (
            pd.DataFrame({"k [1/bohr]": k, "f": f}).sample(frac=1, random_state=0).to_csv(path)
            or path
        ),
        lambda k, f, path: np.savetxt(path, np.c_[k, f]) or jellium.read_table(path, "f"),
    ],
)
@pytest.mark.filterwarnings("ignore:the form factor, not rtol")
def test_every_form_of_a_table_gives_one_energy(form, tmp_path):
    f = with_first(np.nan, keldysh(3))(EVEN)
    expected = layer((EVEN, f)).total_energy
    assert layer(form(EVEN, f, tmp_path / "f.csv")).total_energy == pytest.approx(
        expected, rel=1e-9
    )


@pytest.mark.parametrize(
    ("header", "message"),
    [
        ("k [1/Angstrom],f", "must be 1/bohr"),
        ("k/kF,f", "no one density"),
        ("q,epsilon", "no single column f"),
        ("k,v(k)", "no single column f"),
        ("r,f", "no single column k"),
    ],
)
def test_a_file_of_something_else_is_refused(header, message, tmp_path):
    np.savetxt(path := tmp_path / "f.csv", np.c_[K, fang_howard(K)], "%.9f", ",", header=header)
    with pytest.raises(ValueError, match=message):
        layer(path)


def test_a_dielectric_function_is_not_taken_for_its_inverse():
    with pytest.raises(ValueError, match="must not grow at large k"):
        layer((EVEN, 1 + 3 * EVEN))


@pytest.mark.parametrize("heading", ["k f", "q F", "k  f"])
def test_two_headings_are_not_the_unit_kf(heading, tmp_path):
    k = np.geomspace(1e-3, 50, 80)
    np.savetxt(tmp_path / "sheet.txt", np.c_[k, 1 / (1 + 2 * k)], header=heading)
    state = solve(4, "kallio-piilo", dimension=2, interaction=tmp_path / "sheet.txt")
    assert state.correlation_energy == pytest.approx(-0.0510002, abs=2e-5)


def test_a_table_that_misses_the_gas_warns_of_its_unit():
    k = np.linspace(0, 2e9, 200)
    with pytest.warns(PhysicsWarning, match="unit of k is 1/bohr"):
        solve(3, "beyond-jastrow", dimension=2, interaction=(k, 1 / (1 + 4e-9 * k)))


def test_a_noisy_table_has_a_limit_on_its_rows():
    k = np.linspace(0, 50, 120_000)
    noise = np.random.default_rng(0).normal(0, 1e-4, k.size)
    with pytest.raises(ValueError, match="limit for such a table is 100000"):
        solve(3, "kallio-piilo", dimension=2, interaction=(k, 1 / (1 + k) + noise))
