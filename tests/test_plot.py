import jellium
import matplotlib.pyplot as plt
import numpy as np
import pytest
from jellium import plot, solve


@pytest.fixture(autouse=True)
def _close_figures():
    yield
    plt.close("all")


def test_functions_are_drawn_in_the_first_states_units():
    state = solve(4).in_units(length="bohr")
    for draw, name, unit in (
        (plot.g, "g", "[bohr]"),
        (plot.S, "S", "[1/bohr]"),
        (plot.u, "u", "[bohr]"),
    ):
        (ax,) = draw([state, solve(4)]).axes
        assert ax.get_xlabel().endswith(unit)
        for line in ax.lines:
            np.testing.assert_allclose(line.get_ydata(), getattr(state, name)(line.get_xdata()))


def test_the_overview_has_what_the_theory_has():
    assert [len(ax.lines) for ax in plot.overview(solve(4, "jastrow-spin")).axes] == [3, 3, 2]
    assert plot.overview(solve(1, "stls")).axes[2].get_ylabel() == "$G(k)$"
    with pytest.raises(ValueError, match="only energies"):
        plot.overview(solve(1, "bwf"))


def test_energies_come_with_monte_carlo():
    (ax,) = plot.energy(jellium.scan([5, 1, 20]).in_units("eV")).axes
    assert ax.get_ylabel().endswith("[eV]")
    assert {"Perdew-Wang", "DMC, Ceperley-Alder"} <= set(ax.get_legend_handles_labels()[1])
    np.testing.assert_allclose(
        ax.lines[0].get_ydata(), ax.lines[2].get_ydata()[[0, 2, 4]], rtol=0.05
    )
