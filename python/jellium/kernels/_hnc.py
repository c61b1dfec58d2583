"""The hypernetted-chain iteration: from a Jastrow function to g, S, the energy and its gradient."""

import functools
from typing import Any

import numpy as np

from .. import _core
from .._base import Array, choice, positive, real, real_array, warn
from .._input import UserFunction, user_trial
from ._grid import Grid

#: By their names here and in C++. For bosons, Kallio and Piilo's is Jackson and Feenberg's.
_FUNCTIONALS = {
    "ca": "ca",
    "ksa": "ksa",
    "rpa": "rpa",
    "mrpa": "mrpa",
    "db": "db",
    "sc": "sc",
    "kallio-piilo": "jackson-feenberg",
    "jackson-feenberg": "jackson-feenberg",
}
_CLOSURES = ("hnc", "py", "perturbation")


class Fluid:
    """What follows from one Jastrow function. `hnc` makes these.

    With a pair of u, each array has a row for parallel spins and one for antiparallel spins.

    Attributes:
        correlation_energy: Per particle, in Ry. For bosons it is the total energy.
        error: The estimated numerical error of that. It is NaN if the grid was given.
        grid: The grid of the arrays.
    """

    __module__ = "jellium.kernels"

    def __init__(
        self, solver: _core.Variational, energy: float, error: float, grid: Grid | None
    ) -> None:
        self._solver = solver
        self.correlation_energy, self.error = energy, error
        self.grid = grid or Grid(int(self.diagnostics["points"]), self.diagnostics["dr"])

    def __repr__(self) -> str:
        energy, error = self.correlation_energy, self.error
        return f"Fluid(correlation_energy={energy!r}, error={error:.1e}, grid={self.grid})"

    def __getstate__(self) -> dict[str, Any]:
        """A pickle has every result, and no solver."""
        names = (
            "correlation_energy",
            "error",
            "grid",
            "g",
            "S",
            "gradient",
            "terms",
            "diagnostics",
        )
        return {name: getattr(self, name) for name in names} | {"_solver": None}

    @functools.cached_property
    def g(self) -> Array:
        """The pair distribution function, at `grid.r`."""
        return self._solver.g()

    @functools.cached_property
    def S(self) -> Array:
        """The static structure factor, at `grid.k`. The two rows of a pair add up to the total."""
        return self._solver.S()

    @functools.cached_property
    def gradient(self) -> Array:
        """The derivative of the energy by u, at `grid.r`, in Ry k_F^3.

        A change du of u changes the energy by the integral of gradient * du over space, which is
        `4 * pi * grid.dr * sum(grid.r**2 * gradient * du)`. The first few values carry the weights
        that make this plain sum exact to high order. The first use solves the adjoint equation,
        which costs about as much as `hnc` did.
        """
        return self._solver.gradient()

    @functools.cached_property
    def terms(self) -> dict[str, float]:
        """The kinetic and the potential part of the correlation energy."""
        return self._solver.report(False)["terms"]

    @functools.cached_property
    def diagnostics(self) -> dict[str, float]:
        """The iterations and the transforms that the solve took, and its residual."""
        return self._solver.report(False)["diagnostics"]


def _is_one_column(u: Any) -> bool:
    if isinstance(u, (list, tuple)):
        return len(u) > 3 and np.ndim(u[0]) == 0
    return getattr(u, "ndim", 0) == 1 and not getattr(u.dtype, "names", None)


def _is_pair(u: Any, grid: Grid | None) -> bool:
    """Two columns of numbers are a table (r, u), unless they are two u on the grid.

    No u can pass for the radii of a table, which end far above where they start.
    """
    is_listed = isinstance(u, (list, tuple)) or (isinstance(u, np.ndarray) and u.ndim == 2)
    if not is_listed or len(u) != 2:
        return False
    if not _is_one_column(u[0]):
        return True
    first = np.asarray(u[0])
    return grid is not None and first.size == grid.points and not 0 <= first[0] < first[-1] - 1


def _trial_of(u: Any, rs: float, nu: float, grid: Grid | None) -> _core.TrialFunction:
    if callable(u) or not _is_one_column(u):
        return user_trial(u, None, _core.Gas(rs, nu)).trial({})
    if grid is None:
        raise ValueError("u is an array of samples, so give the grid that they lie on")
    return _core.TrialFunction.from_samples(grid._compiled, real_array("u", u))


def _check_theory(functional: str, closure: str, nu: float, by_spin: bool) -> None:
    choice("functional", functional, _FUNCTIONALS)
    choice("closure", closure, _CLOSURES)
    needs_one_u = _FUNCTIONALS[functional] in ("sc", "jackson-feenberg")
    if by_spin and (nu != 2 or closure != "hnc" or needs_one_u):
        raise ValueError(
            "a pair of u needs nu = 2, the hnc closure and the functional ca, ksa, rpa, mrpa or "
            f"db, not nu = {nu:g}, {closure} and {functional}"
        )
    if _FUNCTIONALS[functional] == "jackson-feenberg" and closure != "hnc":
        raise ValueError(f"the {functional} functional needs the hnc closure, not {closure}")
    if functional == "jackson-feenberg" and nu != np.inf:
        raise ValueError(f"jackson-feenberg is for bosons, not nu = {nu:g}: use kallio-piilo")


def hnc(
    rs: float,
    u: UserFunction | tuple[UserFunction, UserFunction],
    *,
    grid: Grid | None = None,
    nu: float = 2,
    functional: str = "ca",
    closure: str = "hnc",
    start: Fluid | None = None,
) -> Fluid:
    """g, S and the energy of the Coulomb gas in the state D exp(-(1/2) sum_{i<j} u(r_ij)).

    Args:
        rs: The Wigner-Seitz radius in bohr, from 0.1 to 100.
        u: A function of r in 1/k_F, its values at `grid.r`, a table (r, u) or a file. It must be
            finite and continuous, and end as a/r or faster. For nu = 2 it may also be a pair of
            those, (parallel, antiparallel).
        grid: By default it is that of `start`. Without either, the solver picks one on which the
            energy is good to a millionth.
        nu: The degeneracy: 1 if polarised, 2 if not, math.inf for charged bosons.
        functional: The kinetic energy: "ca", "ksa", "rpa", "mrpa" or "db", as for `jastrow`; "sc",
            as for `optimal`; "kallio-piilo"; or for bosons "jackson-feenberg". A pair of u takes
            the first five.
        closure: "hnc", "py" (Percus-Yevick) or "perturbation". A pair of u needs "hnc".
        start: An earlier result, on any grid. It saves iterations if its u was similar.

    Example:
        >>> import numpy as np
        >>> from jellium import kernels
        >>> grid = kernels.Grid(1024, 0.05)
        >>> fluid = kernels.hnc(4, 4.2 / np.sqrt(grid.r**2 + 2), grid=grid)
        >>> round(fluid.correlation_energy, 5), fluid.g[:2].round(3)
        (-0.06003, array([0.175, 0.175]))
    """
    if start is not None and not isinstance(start, Fluid):
        raise TypeError(f"start must be a result of kernels.hnc, not {start!r:.60}")
    if grid is not None and not isinstance(grid, Grid):
        raise TypeError(f"grid must be a kernels.Grid, not {grid!r:.60}")
    grid = grid or (start.grid if start else None)
    radius, nu = positive("rs", rs), real("nu", nu, infinite=True)
    functions: Any = u if _is_pair(u, grid) else [u]
    trials = [_trial_of(function, radius, nu, grid) for function in functions]
    _check_theory(functional, closure, nu, len(trials) == 2)
    if start and start.g.ndim != len(trials):
        raise ValueError("start and u must both have one function for all pairs, or both a pair")

    solver, energy, error, warnings = _core.hnc(
        radius,
        nu,
        trials,
        grid._compiled if grid else None,
        _FUNCTIONALS[functional],
        closure,
        start._solver if start else None,
    )
    warn(*warnings)
    return Fluid(solver, energy, error, grid)
