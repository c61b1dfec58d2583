import math

import numpy as np
import pytest
from jellium import solve
from jellium._core import Gas, probes


@pytest.mark.parametrize("functional", ["ca", "sc", "jackson-feenberg"])
@pytest.mark.parametrize(
    ("nu", "zeta", "interaction"),
    [
        (1, 0, "coulomb"),
        (2, 0, "coulomb"),
        (math.inf, 0, "yukawa"),
        (2, 0.5, "erf"),
        (2, 0.99, "erfc"),
    ],
)
def test_gradient_against_finite_differences(functional, nu, zeta, interaction):
    gas = Gas(3, nu, zeta, interaction, mu=None if interaction == "coulomb" else 0.3)
    grid = probes.Grid(256, math.pi / 16)
    k, dk = grid.k, grid.dk

    def objective(phi):
        return probes.energy_and_gradient(gas, functional, math.pi / 16, phi)

    phi = 30 * np.exp(-k * k / 2) / k**2
    gradient = objective(phi)[1]
    measure = (dk * k * k / (2 * math.pi**2))[: gradient.size]
    for centre in (0.4, 2.0, 4.0):
        step = 3e-4 * np.exp(-(((k - centre) / 0.5) ** 2))
        difference = (objective(phi + step)[0] - objective(phi - step)[0]) / 2
        assert measure @ (gradient * step[: gradient.size]) == pytest.approx(difference, rel=1e-6)


@pytest.mark.parametrize(("nu", "zeta"), [(math.inf, 0), (2, 0), (2, 0.6), (1, 0)])
def test_the_imposed_cusp_is_the_one_of_lowest_energy(nu, zeta):
    """A few steps out u is free, and would bend away from a wrong slope at the origin."""
    state = solve(2, nu=nu, zeta=zeta or None, points=8192, dr=math.pi / 512, rtol=1e-8)
    imposed = (state.u(1e-7) - state.u(0)) / 1e-7
    r = np.linspace(0.1, 0.6, 30)
    free = np.polyfit(r, state.u(r), 4)[-2]
    assert free == pytest.approx(imposed, rel=0.02)
