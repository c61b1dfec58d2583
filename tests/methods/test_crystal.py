"""The Wigner crystal by self-consistent phonons."""

import json
import math
import pathlib

import jellium
import numpy as np
import pytest
from jellium import ConvergenceError, PhysicsWarning, solve

ROWS = (pathlib.Path(__file__).parents[1] / "data" / "crystal.jsonl").read_text().splitlines()


def crystal(rs, **options):
    return solve(rs, "wigner-crystal", **options)


@pytest.mark.filterwarnings("ignore:the Lindemann ratio")
@pytest.mark.parametrize("row", [json.loads(row) for row in ROWS])
def test_against_an_independent_implementation(row):
    state = crystal(row["rs"], **row["options"])
    found = state.terms | state.diagnostics | {"total_energy": state.total_energy}
    for name, expected in row["expect"].items():
        assert found[name] == pytest.approx(expected["value"], abs=expected["within"])
    assert sum(state.terms.values()) == pytest.approx(state.total_energy)
    assert state.error <= 1e-4 * -state.correlation_energy


@pytest.mark.parametrize(
    ("lattice", "static", "zero_point", "within"),
    [
        ("hexagonal", -2.212205174, 1.627, 1e-3),
        ("bcc", -1.791858511, 2.65725, 1e-3),
        ("fcc", -1.791747230, 2.66664, 1e-3),
    ],
)
def test_the_exact_limits_at_low_density(lattice, static, zero_point, within):
    """What the phonons have beyond their zero-point energy is a series in 1 / sqrt(rs)."""
    radii, d = np.array([250, 500, 1000]), 2 if lattice == "hexagonal" else 3
    terms = [crystal(rs, dimension=d, lattice=lattice).terms for rs in radii]
    assert terms[-1]["static"] * 1000 == pytest.approx(static, abs=2e-9)
    limit = np.polyfit(radii**-0.5, [own["phonons"] for own in terms] * radii**1.5, 2)[-1]
    assert limit == pytest.approx(zero_point, abs=within)


def test_far_gates_only_add_their_capacitor():
    gated = crystal(60, dimension=2, interaction="double-gate", screening_length=3000)
    shift = gated.total_energy - crystal(60, dimension=2).total_energy
    assert shift == pytest.approx(math.log(2) / 3000, rel=1e-3)


@pytest.mark.parametrize(
    ("rs", "gas", "message"),
    [
        (40, {"dimension": 2, "lattice": "square"}, "no square crystal.*imaginary frequency"),
        (500, {"dimension": 2, "lattice": "square"}, "no square crystal.*imaginary frequency"),
        (150, {"interaction": "erf", "mu": 0.002}, "no bcc crystal of this gas"),
    ],
)
def test_an_unstable_lattice_is_named(rs, gas, message):
    with pytest.raises(ConvergenceError, match=message):
        crystal(rs, **gas)


def test_a_melted_crystal_and_a_frozen_fluid_warn():
    for rs, gas in ((28, {"dimension": 2}), (80, {}), (45, {"dimension": 2, "nu": math.inf})):
        with pytest.warns(PhysicsWarning, match="has melted"):
            crystal(rs, **gas)
    for rs, dimension in ((80, 2), (150, 3)):
        with pytest.warns(PhysicsWarning, match='wigner-crystal, or dmc with phase="crystal"'):
            fluid = solve(rs, "beyond-jastrow", dimension=dimension)
        assert len(fluid.warnings) == 1
        assert fluid.total_energy == pytest.approx(
            crystal(rs, dimension=dimension).total_energy, rel=3e-3
        )


def test_the_spins_only_change_the_reference():
    totals = [
        crystal(50, dimension=2, order=6, **spins).total_energy
        for spins in ({}, {"nu": 1}, {"nu": 4, "zeta": 0.3})
    ]
    assert totals == pytest.approx([totals[0]] * 3, rel=1e-10)


def test_a_form_factor_gives_the_energy_of_its_named_twin():
    named = crystal(70, dimension=2, interaction="keldysh", screening_length=40)
    own = crystal(70, dimension=2, interaction=lambda k: 1 / (1 + 40 * k))
    assert own.total_energy == pytest.approx(named.total_energy, abs=1e-9)


@pytest.mark.parametrize("gas", [{}, {"interaction": "single-gate", "screening_length": 50}])
def test_its_error_covers_a_finer_solve_and_its_energy_is_smooth(gas):
    radii = [59, 60, 61]
    result = jellium.scan(radii, "wigner-crystal", dimension=2, **gas)
    fine = np.array([crystal(rs, dimension=2, order=19, **gas).total_energy for rs in radii])
    assert (abs(result.total_energy - fine) < result.error).all()
    expected = fine[1] - 30 * (fine[2] - fine[0]) / 2
    assert result.chemical_potential[1] == pytest.approx(expected, rel=2e-4)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: crystal(100, lattice="hexagonal"), "bcc or fcc"),
        (lambda: crystal(100, lattice="hcp"), "lattice must be"),
        (lambda: crystal(100).g(1.0), "only energies"),
        (lambda: jellium.export.lda("wigner-crystal"), "method must be"),
        (
            lambda: jellium.scan([50], "wigner-crystal", dimension=2).spin_susceptibility,
            "no susceptibility",
        ),
    ],
)
def test_what_it_refuses(call, message):
    with pytest.raises(ValueError, match=message):
        call()


@pytest.mark.filterwarnings("ignore:.*Lindemann")
@pytest.mark.parametrize(("rs", "gate"), [(1000, 204), (600, 120)])
def test_a_soft_crystal_that_only_the_first_order_misses(rs, gate):
    gas = {"dimension": 2, "interaction": "double-gate", "screening_length": gate}
    found, fine = (solve(rs, "wigner-crystal", order=order, **gas) for order in (None, 19))
    assert abs(found.total_energy - fine.total_energy) < found.error
