import json
import math

import jellium
import numpy as np
import pytest
from jellium import reference
from jellium._base.files import packaged_rows
from jellium._solver.registry import METHODS
from jellium._studies import reproduce
from jellium._studies.reproduce import TABLES


@pytest.mark.parametrize("table", TABLES)
def test_the_papers_tables(table):
    result = jellium.reproduce(table)
    assert len(result) >= 12
    assert [row for row in result.rows if row["status"] == "MISMATCH"] == []


def test_a_wrong_figure_is_a_mismatch(monkeypatch):
    rows = packaged_rows("papers/stevens-pokrant-1")
    next(row for row in rows if row["quantity"] == "ec ca, rs = 3.39")["printed"] = "-0.0665"
    monkeypatch.setattr(reproduce, "packaged_rows", lambda _: rows)
    assert jellium.reproduce("stevens-pokrant-1").mismatches == 1
    assert "MISMATCH" in repr(jellium.reproduce("stevens-pokrant-1"))


def test_known_errors_are_held_to_converged_values():
    known = [row for row in jellium.reproduce().rows if row["status"].startswith("known")]
    expected = {row["quantity"]: row["expected"] for row in known}
    independent = {
        "shift corrected, nu = 2, rs = 50": -0.247442,
        "ec, rs = 1": -0.09535,
        "f": 0.74098,
    }
    assert {name: expected[name] for name in independent} == pytest.approx(independent, abs=6e-6)


def test_a_drift_from_a_converged_value_is_a_mismatch(monkeypatch):
    rows = packaged_rows("papers/stevens-pokrant-3")
    moved = [row | {"converged": str(float(row["converged"] or 0) * 1.0003)} for row in rows]
    monkeypatch.setattr(reproduce, "packaged_rows", lambda _: moved)
    assert jellium.reproduce("stevens-pokrant-3").mismatches == 3


@pytest.mark.filterwarnings("ignore:mu . rs")
@pytest.mark.parametrize(
    "gas", [{"interaction": "erf", "mu": 10}, {"interaction": "yukawa", "mu": 4}, {"nu": 500}]
)
def test_converge_finds_its_own_grids_for_a_short_length(gas):
    study = jellium.converge(2, "kallio-piilo", max_points=16384, **gas)
    truth = jellium.solve(2, "kallio-piilo", rtol=1e-8, **gas)
    assert abs(study.extrapolated - truth.correlation_energy) <= study.error + truth.error < 2e-7


@pytest.mark.filterwarnings("ignore:mu . rs")
def test_converge_blames_only_what_was_given():
    with pytest.raises(ValueError, match="max_points must be at least 4096"):
        jellium.converge(2, "kallio-piilo", interaction="erf", mu=10, max_points=2048)


def test_a_table_has_its_columns_names_as_a_data_frame_does():
    table = jellium.scan([1, 2]).table()
    assert ("rs" in table, "nope" in table, 0 in table) == (True, False, False)
    assert list(table) == ["rs", "correlation_energy", "error", "total_energy"]


def test_converge_shows_the_order_and_extrapolates():
    study = jellium.converge(1, "jastrow", b=0.6, max_points=8192)
    ranges = study["refining"] == "range"
    assert study["points"][ranges].tolist() == [512, 1024, 2048, 4096, 8192]
    np.testing.assert_allclose(study["observed_order"][ranges][3:], 4, atol=0.02)
    truth = jellium.solve(1, "jastrow", b=0.6, rtol=1e-11).correlation_energy
    assert abs(study.extrapolated - truth) < study.error < 1e-9


@pytest.mark.filterwarnings("ignore::jellium.PhysicsWarning")
@pytest.mark.parametrize("method", [name for name, method in METHODS.items() if method.smooth])
def test_converge_takes_every_method(method):
    rs, gas = (1, {}) if METHODS[method].phase == "fluid" else (50, {"dimension": 2})
    study = jellium.converge(rs, method, max_points=2048, units="Ha", **gas)
    state = jellium.solve(rs, method, **gas)
    assert abs(study.extrapolated - state.correlation_energy / 2) <= state.error / 2 + study.error


def test_compare():
    rows = {row["method"]: row for row in jellium.compare(5).rows}
    assert rows.keys() >= METHODS.keys() - {"boson", "dmc", "wigner-crystal"}
    assert rows["Monte Carlo"]["correlation_energy"] == pytest.approx(-0.0563, abs=1e-4)
    assert rows["optimal"]["vs_monte_carlo"] == pytest.approx(2.97, abs=0.02)
    assert "bwf" not in jellium.compare(8)["method"]
    assert "boson" in jellium.compare(8, nu=math.inf)["method"]
    with pytest.raises(ValueError, match="no method covers"):
        jellium.compare(1e4)


def test_the_reference_curves_agree_where_they_overlap():
    for row in reference.monte_carlo().rows:
        if row["source"] == "ca1980" and row["nu"] <= 2:
            fit = reference.perdew_wang(row["rs"], row["nu"])
            assert fit == pytest.approx(row["correlation_energy"], abs=3 * row["error"] + 1e-4)
    for curve, rs, tolerance in (
        (reference.high_density, 1e-3, 2e-3),
        (reference.gell_mann_brueckner, 1e-3, 1e-2),
        (reference.low_density, 100, 0.01),
        (reference.wigner, 5, 0.05),
        (reference.wigner_pines, 2, 0.01),
    ):
        assert curve(rs) == pytest.approx(reference.perdew_wang(rs), rel=tolerance)


def test_tables_save_every_digit(tmp_path):
    table = jellium.energy_curve(2, [0.5, 0.7], "ca")
    table.save(tmp_path / "curve.csv")
    table.save(tmp_path / "curve.json")
    assert (tmp_path / "curve.csv").read_text().startswith("b [kF],ca [Ry]\n")
    assert (
        np.loadtxt(tmp_path / "curve.csv", delimiter=",", skiprows=1)[:, 1].tolist()
        == table["ca"].tolist()
    )
    assert json.loads((tmp_path / "curve.json").read_text())["rows"] == table.rows


def test_compare_takes_any_gas_and_several_densities():
    table = jellium.compare([5, 7], zeta=78 / 118)
    rows = {(row["rs"], row["method"]): row for row in table.rows}
    assert rows[5, "spink2013"]["correlation_energy"] == -0.0474338
    assert rows[5, "beyond-jastrow"]["vs_monte_carlo"] == pytest.approx(-0.9, abs=0.05)
    assert -0.9 < rows[7, "beyond-jastrow"]["vs_recent"] < -0.7
    assert (7, "spink2013 (interpolated)") in rows
    assert "stls" not in table["method"]
    assert "spink2013" not in jellium.compare(1, zeta=1)["method"]
    screened = jellium.compare(5, interaction="erfc", mu=0.2)
    assert "interaction = erfc, mu = 0.2" in screened.title
    assert np.isnan([screened["vs_monte_carlo"], screened["vs_perdew_wang"]]).all()


def test_perdew_wang_with_spin_against_libxc():
    found = reference.perdew_wang([1, 2, 5], zeta=[0, -0.5, 1]) / 2
    np.testing.assert_allclose(found, [-0.0597738642, -0.0407397065, -0.0154468618], atol=1e-10)
    assert reference.perdew_wang(5, 1) == reference.perdew_wang(5, zeta=1)
    with pytest.raises(ValueError, match="zeta must be from"):
        reference.perdew_wang(5, zeta=2)
    assert (len(reference.monte_carlo()), len(reference.recent_monte_carlo())) == (29, 100)


def test_a_study_starts_where_the_user_says():
    study = jellium.converge(3, "kallio-piilo", min_points=1024, max_points=4096)
    assert study["points"].tolist() == [1024, 2048, 4096] * 2
    exact = jellium.solve(3, "kallio-piilo", rtol=1e-9).correlation_energy
    assert abs(study.extrapolated - exact) < study.error < 1e-6
    for points, message in ((1000, "power of two"), (2048, "at most 1024"), (128, "at least 256")):
        with pytest.raises(ValueError, match=f"min_points must be .*{message}"):
            jellium.converge(3, min_points=points, max_points=4096)
