import jellium
import numpy as np
import pytest
from jellium import _core
from jellium._base.gas import Gas
from jellium._numerics.quadrature import gauss

TABLES, OTHER = _core.GasTables(128, 0.2, 2), _core.GasTables(256, 0.2, 2)
GRID, ONES = TABLES.grid, np.ones(128)


def jastrow(trials, restart=None, tolerance=1e-9):
    return _core.solve_jastrow(
        TABLES, trials, _core.Closure.hnc, _core.Kinetic.ca, 1, restart, tolerance
    )


CALLS = {
    "short": lambda: GRID.to_k(ONES[1:]),
    "matrix": lambda: GRID.to_r(ONES.reshape(2, 64)),
    "nan": lambda: GRID.gradient(ONES * np.nan),
    "complex": lambda: GRID.divergence(ONES * 1j),
    "text": lambda: GRID.to_k("f"),
    "none": lambda: GRID.to_k(None),
    "odd grid": lambda: _core.Grid(1000, 0.1),
    "huge grid": lambda: _core.Grid(2**40, 0.1),
    "no step": lambda: _core.Grid(128, np.nan),
    "nu": lambda: _core.GasTables(128, 0.1, 0.5),
    "rows": lambda: _core.Restart(ONES[1:]).on(GRID),
    "no trial": lambda: jastrow([]),
    "null trial": lambda: jastrow([None]),
    "trial of another grid": lambda: jastrow([_core.Trial.yukawa(OTHER, 1, 1)]),
    "restart": lambda: jastrow([_core.Trial.yukawa(TABLES, 1, 1)], _core.Restart(ONES[1:])),
    "samples": lambda: _core.Trial.sampled(TABLES, lambda r: r[1:], _core.Roughness(), 1, 0),
    "attractive core": lambda: _core.PairPotential(lambda r: -np.inf * r, 1),
    "optimum": lambda: _core.optimise(
        TABLES, _core.Functional.sc, Gas(1).kernel, _core.Shift.none, _core.Restart(ONES), 1e-6
    ),
    "another gas": lambda: _core.optimise(
        TABLES, _core.Functional.sc, Gas(1, 1).kernel, _core.Shift.none, None, 1e-6
    ),
    "polarised bosons": lambda: _core.IdealGas(np.inf, 0.5),
    "spline": lambda: _core.Spline(ONES, ONES),
    "empty piece": lambda: _core.Spline(GRID.r, ONES, [1e3]),
    "rule": lambda: _core.three_body_terms(ONES, (ONES, ONES[1:]), 3),
    "nodes": lambda: _core.exchange_integral(gauss(4), (ONES * 2, ONES), 0, 1),
    "structure": lambda: _core.three_body_terms(ONES[:2], gauss(4), 3),
    "step": lambda: _core.ring_integral(gauss(4), gauss(4), 0, 1, 0, 1),
    "edges": lambda: _core.Dielectric(
        _core.LocalField.rpa, ONES, gauss(4), gauss(4), 0.5, ONES[:1], 1e-9
    ),
    "off the grid": lambda: _core.ConjugateFilon(64, 128, True).integrate(ONES, 0.1, 60, 10),
}


@pytest.mark.parametrize("name", CALLS)
def test_kernels_refuse_wrong_arguments(name):
    with pytest.raises(TypeError if name in ("complex", "text") else ValueError):
        CALLS[name]()


def test_a_hopeless_start_recovers_by_continuation():
    trials = [_core.Trial.yukawa(TABLES, 4, 0.85)]
    assert jastrow(trials, _core.Restart(1e3 * ONES, GRID.dk)).kinetic == pytest.approx(
        jastrow(trials).kinetic, rel=1e-8
    )


def test_an_unstable_fluid_raises():
    with pytest.raises(jellium.ConvergenceError, match=r"residual.*Try") as failure:
        jellium.classical.hnc(lambda r: -20 * np.exp(-r * r), 1, points=128, dr=0.2)
    assert failure.value.residual > 1e-9
