"""Small cells against the lowest published energies. bench/monte_carlo.py has all of them."""

import functools
import json
import math

import jellium
import pytest
from jellium import compare, reference, solve
from jellium._cli import main

ROUGH = {"twist": 0, "rtol": 0.1}


@functools.cache
def at_gamma(rs, nu, electrons):
    return solve(rs, "dmc", nu=nu, electrons=electrons, twist=0)


@pytest.mark.parametrize("cell", [(5, 2, 14), (10, 1, 19)])
def test_a_cell_reaches_iterated_backflow(cell):
    """With the least variance, and no waves in the backflow, these lie about 1% higher."""
    state = at_gamma(*cell)
    published = {row["method"]: row for row in compare(state).rows}
    scale = -reference.perdew_wang(state.rs, state.nu)
    above = state.total_energy - published["iterated-backflow"]["total_energy"]
    assert above < 0.0015 * scale + 3 * state.diagnostics["standard_error"]
    assert above > -0.002 * scale - state.error
    assert published["iterated-backflow"]["dmc_above"] == pytest.approx(100 * above / scale)


def test_it_stays_above_the_nearly_exact_energy():
    table = compare(at_gamma(5, 2, 14), units="Ha")
    assert table["method"].tolist() == ["dmc", "tc-fciqmc", "iterated-backflow", *["network"] * 2]
    assert table["total_energy"][1] == -0.16004 / 2
    assert table["total_energy"][0] + table["error"][0] > table["total_energy"][1]


@pytest.mark.parametrize(
    ("options", "published"),
    [
        ({"electrons": (7, 7), "cell": [[0, 2, 0], [2, 0, 0], [0, 0, 2]], "twist": (1, 0, 0)}, 4),
        ({"electrons": 14, "twist": 0.25}, 0),
        ({"electrons": 14, "cell": [[1, 0, 0], [0, 1, 0], [0, 0, 1.01]]}, 0),
        ({"electrons": 14, "nu": math.inf}, 0),
        ({"electrons": 14, "interaction": "yukawa", "mu": 0.1}, 0),
    ],
)
def test_only_the_same_cell_is_shown(options, published):
    table = compare(solve(5, "dmc", backflow=False, **ROUGH | options))
    assert len(table) == 1 + published
    assert any("no published energy" in note for note in table.notes) == (not published)


def test_the_rectangle_is_known_by_its_sides():
    options = {"dimension": 2, "phase": "crystal", "electrons": 56, "cell": [[7, 0], [0, 6.928]]}
    assert compare(solve(30, "dmc", **options, **ROUGH))["source"][1] == "arXiv:2405.19397"


def test_the_command_runs_the_cell(capsys):
    flags = "--rs 10 --nu 1 --electrons 19 --twist 0 --json"
    assert main(["compare", *flags.split()]) == 0
    printed = capsys.readouterr().out
    assert json.dumps(at_gamma(10, 1, 19).total_energy) in printed
    assert "arXiv:2202.04622" in printed


def test_what_is_no_single_cell_is_refused():
    with pytest.raises(ValueError, match="need a twist"):
        compare(5, electrons=14)
    with pytest.raises(ValueError, match="run of dmc at one twist"):
        compare(solve(5))
    with pytest.raises(ValueError, match="one cell has none"):
        jellium.plot.compare(compare(at_gamma(5, 2, 14)))
