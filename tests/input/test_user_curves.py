"""Each form of u and S gives the right energy, or a refusal that names the cause.

The fixed values are from an independent implementation.
"""

import functools
import itertools
import math

import jellium
import numpy as np
import pandas
import pytest
from jellium import read_table, solve

KF = (9 * math.pi / 4) ** (1 / 3) / 4
R, K = np.linspace(0, 40, 401), np.arange(1, 121) * 0.05
U_ENERGY, S_ENERGY = -0.059581866697, -0.06062106


def u(r):
    return -4.4321062276 * np.expm1(-0.75 * np.maximum(r, 1e-12)) / np.maximum(r, 1e-12)


def S(k):
    return k**2 / np.sqrt(k**4 + 3.54)


def from_u(source):
    return solve(4, "jastrow", u=source).correlation_energy


def from_s(source):
    return solve(4, "wu-feenberg", structure_factor=source, boson_energy=-0.2586).correlation_energy


def shells(particles, most=40):
    """The length of every vector k of a cube, with its repeats."""
    n = np.array(list(itertools.product(range(7), repeat=3)))
    k = np.linalg.norm(2 * math.pi / (3 * math.pi**2 * particles) ** (1 / 3) * n, axis=1)
    return np.sort(k[(n * n).sum(axis=1) <= most])


@pytest.fixture
def file(tmp_path):
    def write(header, *columns):
        np.savetxt(tmp_path / "table.dat", np.column_stack(columns), header=header)
        return tmp_path / "table.dat"

    return write


@pytest.mark.parametrize("gap", [0, 1e-16, 1e-12, 1e-8, 1e-5, 3e-4])
def test_near_repeats_are_merged(gap, file):
    r = np.sort(np.append(R, R[::7] * (1 + 1e-16) + gap))
    for source in ((r, u(r).round(9)), file("r u", r[::-1], u(r[::-1]))):
        assert from_u(source) == pytest.approx(U_ENERGY, abs=2e-7)


def test_merged_grids_and_the_shells_of_a_cube(file):
    r = np.union1d(np.arange(0, 5, 0.1), np.arange(0, 40, 0.3))
    assert from_u((r, u(r))) == pytest.approx(U_ENERGY, abs=2e-6)
    for k in (shells(162), shells(162).astype(np.float32)):
        assert from_s(file("k S", k, S(k).round(6))) == pytest.approx(S_ENERGY, abs=1e-6)


def test_the_vectors_of_a_shell_are_averaged_with_their_noise():
    k = shells(66)[1:]
    noisy = S(k) * (1 + 0.003 * np.random.default_rng(0).standard_normal(k.size))
    with pytest.warns(jellium.PhysicsWarning, match="noise"):
        state = solve(4, "wu-feenberg", structure_factor=(k, noisy), boson_energy=-0.2586)
    assert abs(state.correlation_energy - S_ENERGY) < state.error < 1e-3


def test_repeats_that_disagree_are_refused():
    r = np.sort(np.append(R, 3 + 1e-12))
    with pytest.raises(ValueError, match="more than one value at r = 3"):
        from_u((r, u(r) + 0.2 * (r < 3 + 1e-13)))


@pytest.mark.parametrize(
    ("header", "message"),
    [
        *((f"r {name}", "no single column u") for name in ("V(r)", "du/dr", "f(r)", "u/2", "-u")),
        *((f"{name} u", "no single column r") for name in ("x/rs", "ra", "rs", "d", "time")),
        *((header, "half of our u") for header in ("r U", "R U(r)", "U r", "r U in Ha", "r U_ud")),
        ("r V(r) in Hartree", "no single column u"),
        ("T E", "no single column u"),
        ("r potential", "no single column u"),
        ("r[Ha] u", "must be k_F or bohr"),
    ],
)
def test_other_quantities_are_not_taken_for_u(header, message, file):
    with pytest.raises(ValueError, match=message):
        from_u(file(header, R, u(R)))
    if len(names := header.split()) == 2:
        with pytest.raises(ValueError, match=message):
            from_u(pandas.DataFrame(dict(zip(names, (R, u(R)), strict=True))))
    table = read_table(file(header, R, u(R)), "u", columns=(1, 2), length="1/kF")
    assert from_u(table) == pytest.approx(U_ENERGY, abs=1e-7)


@pytest.mark.parametrize(
    "header", ["q/kF chi(q)", "k G(k)", "qa S(q)", "kr_s S", "S kL", "qa chi(q)", "k response"]
)
def test_other_quantities_are_not_taken_for_s(header, file):
    with pytest.raises(ValueError, match="the header"):
        from_s(file(header, K, S(K)))


def test_giving_the_columns_does_not_settle_an_unknown_unit(file):
    with pytest.raises(ValueError, match="the unit in 'qa'"):
        read_table(file("qa S", K, S(K)), "S", columns=(1, 2))


@pytest.mark.parametrize(
    "header",
    ["x y", "r value", "x u", "r u_opt", "Jastrow factor", "my data", "r u\nN 54", "col1 col2"],
)
def test_titles_and_blank_names_are_no_obstacle(header, file):
    assert from_u(file(header, R, u(R))) == pytest.approx(U_ENERGY, abs=1e-7)


FRAME = pandas.DataFrame({"u": u(R), "g": 0 * R, "r [bohr]": R / KF})
LABELLED = {
    "frame": FRAME,
    "index": FRAME.set_index("r [bohr]"),
    "series": FRAME.set_index("r [bohr]")["u"],
    "dictionary": FRAME.to_dict("list"),
    "records": FRAME.to_records(index=False),
    "no names": pandas.DataFrame(np.column_stack([R, u(R)])),
    "two series": (pandas.Series(R, name="r"), FRAME["u"]),
    "our table": solve(4, "jastrow", b=0.75).in_units(length="bohr").curves(r=R / KF),
}


@pytest.mark.parametrize("source", LABELLED.values(), ids=LABELLED)
def test_labelled_columns_are_read_by_their_labels(source):
    assert from_u(source) == pytest.approx(U_ENERGY, abs=1e-7)


class WithUnit(np.ndarray):
    unit = "nm"


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ((FRAME["r [bohr]"], FRAME["u"]), "bohr.*whole data frame"),
        ((R, FRAME["u"].rename("U")), "twice the U"),
        ((R.view(WithUnit), u(R)), "nm"),
        ({"r": R.view(WithUnit), "u": u(R)}, "nm"),
        (FRAME.rename(columns={"g": "u"}), "twice"),
        (FRAME.drop(columns="u"), "no single column u"),
    ],
)
def test_labels_that_cannot_be_followed_are_refused(source, message):
    with pytest.raises(ValueError, match=message):
        from_u(source)


def test_masked_rows_are_left_out():
    values = S(K)
    values[20] = 9999
    both = np.ma.masked_equal(np.column_stack([K, values]), 9999)
    for source in ((K, both[:, 1]), both, both.T, {"k": K, "S": both[:, 1]}):
        assert from_s(source) == pytest.approx(S_ENERGY, abs=1e-7)
    assert from_s((np.ma.array(K, mask=values > 2), values)) == pytest.approx(S_ENERGY, abs=1e-7)
    with pytest.raises(ValueError, match="masked"):
        from_u(lambda r: np.ma.masked_greater(u(r), 3))


def test_a_states_own_curve_is_read_in_its_own_unit():
    state, bosons, spins = solve(4, functional="ca"), solve(4, "boson"), solve(4, "jastrow-spin")
    assert from_u(state.in_units(length="bohr").u) == pytest.approx(-0.06063958, abs=1e-7)
    assert from_s(bosons.in_units(length="bohr").S) == pytest.approx(from_s(bosons.S), abs=1e-10)
    own, atomic = (
        functools.partial(s.u, spin="parallel") for s in (spins, spins.in_units(length="bohr"))
    )
    assert from_u(atomic) == pytest.approx(from_u(own), abs=1e-9)
    with pytest.raises(ValueError, match="a state's u, not its g"):
        from_u(state.g)
    with pytest.raises(ValueError, match="a state's S, not its phi"):
        from_s(state.phi)


@pytest.mark.parametrize("gas", [{"nu": 1}, {"zeta": 0.6}, {"nu": 4}])
def test_another_gas_has_another_k_f(gas, tmp_path):
    state, path = solve(4, **gas), tmp_path / "u.csv"
    state.in_units(length="bohr").curves(r=np.linspace(0, 120, 2401)).save(path)
    table = read_table(path, "u", rs=4, **gas)
    np.testing.assert_allclose(state.u(table[0]), table[1], rtol=1e-12)
    energies = [from_u(source) for source in (path, table, state.u)]
    assert energies == pytest.approx([energies[0]] * 3, abs=2e-7)


@pytest.mark.parametrize("factor", [54, 2, 1.1, 0.9, 0.5])
def test_an_s_with_another_limit_is_refused(factor):
    short = K[:40] if abs(factor - 1) > 0.2 else K
    for source in ((K, factor * S(K)), (short, factor * S(short)), lambda k: factor * S(k)):
        with pytest.raises(ValueError, match="must tend to 1"):
            from_s(source)


@pytest.mark.parametrize("rs", [0.5, 10, 50])
@pytest.mark.parametrize("end", [2, 2.3, 2.8, 3.3, 4, 7])
def test_a_true_s_may_end_anywhere_from_2_k_f(rs, end):
    bosons, k = solve(rs, "boson"), np.linspace(0, end, 400)
    own = solve(rs, "wu-feenberg").correlation_energy
    for source in ((k, bosons.S(k)), lambda at: bosons.S(np.minimum(at, end))):
        state = solve(rs, "wu-feenberg", structure_factor=source, boson_energy=bosons.total_energy)
        assert state.correlation_energy == pytest.approx(own, rel=1e-5)


@pytest.mark.parametrize("origin", [0, 1, 54])
def test_forward_scattering_is_left_out(origin):
    assert from_s((np.append(0, K), np.append(origin, S(K)))) == pytest.approx(S_ENERGY, abs=1e-7)


def test_any_other_s_at_the_origin_is_refused():
    with pytest.raises(ValueError, match=r"S\(0\) = 0.37"):
        from_s((np.append(0, K), np.append(0.37, S(K))))


@pytest.mark.filterwarnings("ignore:the noise")
@pytest.mark.parametrize("particles", [14, 38, 54])
@pytest.mark.parametrize("first", [0, 1])
def test_the_few_shells_of_a_small_cell(particles, first):
    k = np.unique(shells(particles).round(10))[first:]
    assert from_s((k, S(k))) == pytest.approx(S_ENERGY, abs=1e-6)
    for rs in (1, 4, 20):
        bosons, own = solve(rs, "boson"), solve(rs, "wu-feenberg").correlation_energy
        table = k, bosons.S(k)
        state = solve(rs, "wu-feenberg", structure_factor=table, boson_energy=bosons.total_energy)
        assert abs(state.correlation_energy - own) < state.error < 0.01 * abs(own)
