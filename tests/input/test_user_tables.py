"""Tables of u and S, from their files to an energy. The fixed values are independent ones."""

import numpy as np
import pytest
from jellium import PhysicsWarning, load, solve

BOSONS = solve(4, "boson", rtol=1e-8)
WU_FEENBERG = -0.054532343176


def expand(structure):
    return solve(4, "wu-feenberg", structure_factor=structure, boson_energy=BOSONS.total_energy)


@pytest.mark.parametrize(
    ("u", "end", "right"),
    [
        (lambda r: 2.5 * np.maximum(1 - r / 6, 0) ** 3, 5.8, -0.05276991914),
        (lambda r: 2.5 * np.maximum(1 - r / 6, 0) ** 3, 10, -0.05276991914),
        (lambda r: 2 * np.exp(-r * r / 8), 9, -0.049490026639),
    ],
)
def test_a_u_that_has_died_out(u, end, right):
    r = np.arange(0, end + 0.01, 0.1)
    assert solve(4, "jastrow", u=(r, u(r))).correlation_energy == pytest.approx(right, abs=1e-6)


@pytest.mark.parametrize("suffix", ["csv", "json"])
@pytest.mark.parametrize("length", ["1/kF", "bohr"])
def test_our_own_curves_read_back_and_say_how(tmp_path, length, suffix):
    state, path = solve(4, "jastrow", b=0.75).in_units(length=length), tmp_path / f"u.{suffix}"
    state.curves(r=np.linspace(0, 60, 1201)).save(path)
    again = solve(4, "jastrow", u=path)
    assert again.correlation_energy == pytest.approx(-0.059581866697, abs=1e-7)
    again.save(tmp_path / "state.npz")
    said = f"r in {length} from column 1 (r [{length}]), u from column 3 (u)"
    assert said in " ".join(repr(load(tmp_path / "state.npz")).split())


@pytest.mark.parametrize("stated", [True, False])
@pytest.mark.parametrize("seed", range(6))
def test_noisy_monte_carlo_data_on_an_uneven_grid(seed, stated):
    random = np.random.default_rng(seed)
    k = np.sort(np.append(random.uniform(0.1, 3.2, 90), 0.07))
    errors = 0.005 * BOSONS.S(k)
    table = k, BOSONS.S(k) + errors * random.standard_normal(k.size), errors
    with pytest.warns(PhysicsWarning, match="noise .* not rtol"):
        state = expand(table if stated else table[:2])
    assert abs(state.correlation_energy - WU_FEENBERG) < state.error < 5e-4


def test_stated_errors_widen_the_error_but_do_not_move_smooth_data(tmp_path):
    k = np.linspace(0.05, 4, 80)
    (tmp_path / "S.dat").write_text("".join(f"{x:.2f} {BOSONS.S(x):.8f}(200000)\n" for x in k))
    plain = expand((k, BOSONS.S(k)))
    with pytest.warns(PhysicsWarning, match="noise"):
        state = expand(tmp_path / "S.dat")
    assert state.correlation_energy == pytest.approx(WU_FEENBERG, abs=1e-7)
    assert state.error > 100 * plain.error


def test_a_third_row_that_is_no_error_is_refused():
    k = np.linspace(0.05, 4, 80)
    with pytest.raises(ValueError, match="must hold the errors"):
        expand((k, BOSONS.S(k), BOSONS.S(k)))
