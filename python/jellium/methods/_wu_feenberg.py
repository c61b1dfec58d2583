"""The Wu-Feenberg expansion about the charged Bose gas (Lee and Ree)."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from .. import _core
from .._base.checks import Array, real
from .._base.gas import Gas
from .._drivers import euler_lagrange, tabulate
from .._drivers.registry import method
from .._drivers.warm_start import WarmStart
from .._input import interpolation
from .._input.functions import checked
from .._input.gate import UserFunction, UserTable, admit
from .._numerics import grids
from .._numerics.accuracy import RTOL, check_rtol, magnitude, refine_order
from .._numerics.quadrature import gauss
from .._results.curve import Curve, Function, Samples
from .._results.result import Resolution
from .._results.state import State

ORDERS = (10, 16, 24, 36, 56, 84, 128)
#: Where the kernel takes S(k), in k_F.
SAMPLES = np.linspace(0, 2, 2049)
#: Of a table with its noise drawn afresh, to find the noise's effect on the energy.
_REDRAWS = 32


class _Expansion(NamedTuple):
    energy: float
    terms: dict[str, float]
    legendre_terms: list[float]


def _expand(gas: Gas, boson_energy: float, structure: Function, order: int) -> _Expansion:
    x, weights = gauss(4 * order)
    overlap = (1 - 1.5 * x + x**3 / 2) * x**4
    two_body = -24 * gas.rydbergs * float(weights @ ((1 - structure(2 * x)) * overlap))
    W = gas.rydbergs * _core.three_body_terms(structure(SAMPLES), gauss(order), order // 2 + 1)
    terms = {
        "boson": boson_energy,
        "two_body_exchange": two_body,
        "three_body_exchange": float(W.sum()),
    }
    return _Expansion(sum(terms.values()) - gas.exchange_energy, terms, W.tolist())


def _fermion_curves(gas: Gas, boson_curves: Callable[[], dict[str, Curve]]) -> dict[str, Curve]:
    """g_F = g_B [1 - l^2/2 - rho h_B * (g_B l^2) + (rho/2) l (h_B l) * (g_B l)], and its S."""
    boson = boson_curves()
    if not boson:
        return {}
    grid, rho = grids.grid(grids.Shape(16384, math.pi / 64)), gas.density
    r, k = grid.r, grid.k
    g, ell = boson["g"](r), 1 - _core.one_minus_slater(r)
    slope = np.diff(boson["g"](np.array([0, 1e-5])))[0] / 1e-5
    hole_l, hole_l2 = (grid.to_k((g - 1) * ell**power, slope) for power in (1, 2))
    with_l2 = grid.to_r((boson["S"](k) - 1) * (2 / rho * (1 - gas.ideal.structure(k)) + hole_l2))
    with_l = grid.to_r(hole_l * (2 / rho * (k < 1) + hole_l))
    bracket = 1 - ell**2 / 2 - with_l2 + rho / 2 * ell * with_l
    change = grid.to_k(g * bracket - gas.ideal.pair(r), slope * bracket[0])
    smooth = Samples.from_origin(k, rho * change, (0.0,))
    S = tabulate.of_structure(gas, lambda at: gas.ideal.structure(at) + smooth(at), 30.0, 0)
    half = slice(grid.points // 2)
    pair = Samples.from_origin(r[half], (g * bracket)[half], (1.0,))
    return boson | {"g": Curve("r", pair), "S": Curve("k", S)}


def _user_boson_curves(gas: Gas, structure: Function, end: float) -> dict[str, Curve]:
    """There are none if a table ends before S has reached 1, since that leaves g undetermined."""
    if end < 3 or abs(structure(np.array([end]))[0] - 1) > 0.01:
        return {}
    curves = tabulate.from_structure(gas, structure, min(end, 200.0), 0)
    return curves | {"S": Curve("k", curves["S"].samples)}  # now, as a user's function may change


def _noise(gas: Gas, structure: Function, k: Array, errors: Array) -> float:
    """Three standard deviations of the energy, from those of S at the points k."""
    shifts = errors * np.random.default_rng(0).standard_normal((_REDRAWS, k.size))

    def redrawn(shift: Array, at: Array) -> Array:
        return structure(at) + np.interp(at, k, shift)

    energies = [_expand(gas, 0.0, partial(redrawn, shift), ORDERS[1]).energy for shift in shifts]
    return 3 * float(np.std(energies, ddof=1))


def _user_structure(source: Any, gas: Gas) -> tuple[Function, UserTable | None, float]:
    """S(k), its table if it has one, and the uncertainty that this gives the energy."""
    given = admit(source, "structure_factor", gas)
    if callable(given):
        function = checked(given, "structure_factor", "k")
        interpolation.check_structure_function(function)
        return lambda k: function(np.maximum(k, 1e-12)), None, 0.0
    function, k, errors = interpolation.structure_function(gas, given)
    return function, given, _noise(gas, function, k, errors)


@method(0.5, 50, orders=(4, 8, 16, 32, 64))
def wu_feenberg(
    rs: float,
    *,
    structure_factor: UserFunction | None = None,
    boson_energy: float | None = None,
    rtol: float = RTOL,
    points: int | None = None,
    dr: float | None = None,
    order: int | None = None,
    threads: int | None = None,
    _warm: WarmStart | None = None,
) -> State:
    """Electrons as charged bosons plus two- and three-body exchange, for 0.5 <= rs <= 50.

    diagnostics["legendre_terms"] lists the terms W_n of the three-body part, in Ry. The result's g
    and S are the fermions'. The expansion breaks the charge sum rule, so S(0) is not zero.

    Args:
        rs: The Wigner-Seitz radius in bohr.
        structure_factor: Your own boson S(k), with k in k_F: a function, a table (k, S) or a file.
            The energy needs it up to k = 2, and g(r) until it is within 0.01 of 1.
        boson_energy: The energy per particle of those bosons, in Ry.
        rtol: The relative accuracy of the correlation energy.
        points: With `dr`, a grid for the bosons to use instead of one that meets `rtol`.
        dr: The step of that grid, in 1/k_F.
        order: The nodes in each dimension, to use instead of a number that meets `rtol`.
        threads: A cap on the threads. This method uses one.
    """
    gas, bosons, rtol = Gas(rs), Gas(rs, math.inf), check_rtol(rtol)
    fixed, table, noise = grids.fixed_gas_shape(bosons, points, dr), None, 0.0
    if (structure_factor is None) != (boson_energy is None):
        raise ValueError("structure_factor and boson_energy describe one gas: give both or neither")
    boson_curves: Callable[[], dict[str, Curve]]
    if structure_factor is None:
        # The exchange terms are not stationary, and at high density they are several times the
        # correlation energy. So they need a much tighter optimum.
        tolerance = max(min(rtol, 1e-4) * min(rs, 5) / 1000, 2e-9 * max(1, rs / 5))
        problem = euler_lagrange.Problem(
            bosons, _core.Functional.jackson_feenberg, _warm or WarmStart(), tolerance=tolerance
        )
        measure = partial(_expand_solution, gas, bosons)
        error = problem.converge(measure, 0.7 * rtol, fixed)[1]
        solution = problem.last
        assert solution is not None
        energy, structure = solution.energy, _boson_structure(bosons, solution)
        grid, diagnostics = problem.work.report(solution.tables.grid, solution.raw)
        boson_curves = partial(euler_lagrange.curves, bosons, solution)
    elif fixed:
        raise ValueError(
            "points and dr fix the grid of the boson solve, which structure_factor replaces"
        )
    else:
        energy, error = real("boson_energy", boson_energy), 0.0
        grid, diagnostics = Resolution(), {}
        structure, table, noise = _user_structure(structure_factor, gas)
        end = 200.0 if table is None else float(table[0][-1])
        boson_curves = _user_boson_curves(bosons, structure, end).copy

    expand = partial(_expand, gas, energy, structure)
    best, quadrature_error, order = refine_order(
        expand, ORDERS, order, max(0.3 * rtol, 1e-12), noise / 10
    )
    diagnostics |= {"order": order, "legendre_terms": best.legendre_terms}
    curves = partial(_fermion_curves, gas, boson_curves)
    error += quadrature_error + noise
    state = State(
        gas, best.energy, error, best.terms, grid._replace(order=order), diagnostics, curves
    )
    if table:
        state.options["structure_factor"] = np.array(table)
        state.diagnostics |= {"table": table.origin} if table.origin else {}
    if noise > rtol * magnitude(best):
        effect = f"it makes the energy uncertain by {noise:.0e} Ry, which the error includes"
        state.warnings += interpolation.noise_warning("S", effect, "Only better data will help")
    return state


def _boson_structure(bosons: Gas, solution: euler_lagrange.Solution) -> Function:
    grid = solution.tables.grid
    used = int(3 / grid.dk) + 8
    return tabulate.interpolate_structure(bosons, grid.k[:used], solution.raw.S[:used], 2)


def _expand_solution(gas: Gas, bosons: Gas, solution: euler_lagrange.Solution) -> _Expansion:
    return _expand(gas, solution.energy, _boson_structure(bosons, solution), ORDERS[1])
