import math

import numpy as np
import pytest
from jellium import export, solve
from jellium._core import Gas
from scipy.integrate import simpson


@pytest.mark.filterwarnings("ignore:g.r. is negative")
@pytest.mark.parametrize(
    ("rs", "method", "options"),
    [
        (0.1, "optimal", {}),
        (30, "optimal", {"zeta": 0.6}),
        (4, "kallio-piilo", {"interaction": "yukawa", "mu": 0.3}),
        (4, "beyond-jastrow", {}),
        (4, "boson", {}),
        (4, "stls", {}),
    ],
)
def test_the_averaged_hole_gives_back_the_correlation_energy(rs, method, options):
    state, r = solve(rs, method, **options), np.linspace(0, 390, 39001)
    gas = Gas(state.rs, state.nu, state.zeta, state.interaction, mu=state.mu)
    change = export.averaged_g(rs, r, method, **options) - gas.ideal_pair(r)
    integral = simpson(r * change * np.exp(-(state.mu or 0) / gas.kf * r), x=r)
    if (
        gas.fermions and gas.interaction == "coulomb"
    ):  # the ideal gas's h has a 1/r^4 tail, which g lacks
        integral += gas.ideal_structure(1e-9) / 1e-9 / (2 * math.pi**2 * gas.density * r[-1] ** 2)
    found = 2 * math.pi * gas.density * 2 * gas.kf * integral
    assert found == pytest.approx(
        state.correlation_energy, rel=3e-4 if method == "beyond-jastrow" else 5e-5
    )


def test_the_hole_is_given_only_where_it_means_what_it_should():
    with pytest.raises(ValueError, match="method must be one of beyond-jastrow, boson, gaskell"):
        export.averaged_g(4, 1.0, "wu-feenberg")
