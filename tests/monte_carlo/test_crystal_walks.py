"""The crystal by Monte Carlo. bench/monte_carlo.py has the long checks."""

import json
import math
import pathlib

import pytest
from jellium import ConvergenceError, PhysicsWarning, solve

DATA = pathlib.Path(__file__).parents[1] / "data"
LAYER = {"dimension": 2, "phase": "crystal"}
RECTANGLE = {"electrons": 56, "cell": [[7, 0], [0, 6.928]], "twist": 0}


def test_a_gated_layer_agrees_with_an_independent_implementation():
    row = json.loads((DATA / "crystal_dmc.jsonl").read_text().splitlines()[3])
    state, expected = solve(row["rs"], "dmc", **row["options"]), row["expect"]["total_energy"]
    assert state.total_energy == pytest.approx(
        expected["value"], abs=expected["within"] + state.error
    )
    assert state.error <= 3e-3 * -state.correlation_energy
    assert state.diagnostics["species"] == [28, 28]
    phonons = solve(
        row["rs"], "wigner-crystal", **{n: v for n, v in row["options"].items() if n != "phase"}
    )
    assert state.total_energy < phonons.terms["static"] + phonons.terms["phonons"]
    assert 1 < state.diagnostics["lindemann_ratio"] / phonons.diagnostics["lindemann_ratio"] < 1.3
    assert state.kinetic_energy == pytest.approx(phonons.terms["phonons"] / 2, rel=0.2)
    with pytest.raises(ValueError, match="a crystal has no g or S"):
        state.g(1.0)


def test_a_published_cell():
    """Smith et al., arXiv:2405.19397."""
    state = solve(50, "dmc", **LAYER, **RECTANGLE)
    assert state.total_energy == pytest.approx(-0.0396566, abs=state.error)
    assert list(state.terms) == ["cell"]
    assert not state.warnings


@pytest.mark.filterwarnings("ignore:the crystal melted")  # that of the bosons may at this rs
def test_the_nodes_raise_the_energy():
    bosons, two, one = (
        solve(18, "dmc", nu=nu, electrons=16, twist=0, rtol=rtol, **LAYER)
        for nu, rtol in ((math.inf, 1e-3), (2, 3e-3), (1, 3e-3))  # for like absolute errors
    )
    for lower, higher in ((bosons, two), (two, one)):
        errors = (state.diagnostics["standard_error"] for state in (lower, higher))
        assert higher.total_energy - lower.total_energy > 2 * math.hypot(*errors)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"zeta": 0.5}, "zeta must be 0 or 1"),
        ({"electrons": 57}, "57 electrons make no whole hexagonal crystal"),
        ({"electrons": 58, "cell": RECTANGLE["cell"]}, "next number that does is 168"),
        ({"electrons": (30, 26)}, "have zeta"),
        ({"cell": "cubic"}, "cannot hold a whole hexagonal crystal"),
        ({"twist": 0.2}, "twist must be 0"),
        ({"phase": "solid"}, "phase must be"),
        ({"phase": "fluid", "lattice": "hexagonal"}, "a fluid has no lattice"),
        ({"electrons": 20000}, "would take about"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises(ValueError, match=message):
        solve(40, "dmc", **LAYER | options)


def test_an_unstable_lattice_has_no_walk():
    with pytest.raises(ConvergenceError, match="no square crystal"):
        solve(40, "dmc", lattice="square", **LAYER)


def test_a_crystal_that_melts_in_its_walk_says_so():
    gates = {"interaction": "double-gate", "screening_length": 16}
    with pytest.warns(PhysicsWarning, match="melted during the walk"):
        solve(62.3, "dmc", phase="crystal", dimension=2, nu=math.inf, rtol=0.02, **gates)


def test_a_small_crystal_says_so():
    with pytest.warns(PhysicsWarning, match="4 particles is far smaller"):
        solve(80, "dmc", phase="crystal", dimension=2, nu=1, electrons=4, rtol=0.02)


def test_a_flat_cell_is_refused_before_any_search():
    with pytest.raises(ValueError, match="too flat"):
        solve(40, "dmc", phase="crystal", dimension=2, cell=[[1, 0], [0, 1000]])
