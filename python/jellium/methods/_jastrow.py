"""Variational HNC theory with given trial functions (Stevens and Pokrant; Becker)."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from .. import _core
from .._base import choice, flag
from .._input import UserFunction
from .._results import State
from .._solver import method, request
from .._solver.family import Bounds
from .._solver.minimise import Minimizer, checked_minimizer
from .._solver.variational import solve_family
from . import _trial_forms

FUNCTIONALS = ("ca", "ksa", "rpa", "mrpa", "db")
CLOSURES = ("hnc", "py", "perturbation")


@method(0.1, 100, row=4, consistent=False)
def jastrow(
    rs: float,
    *,
    functional: str = "ca",
    closure: str = "hnc",
    form: str | None = None,
    a: float | None = None,
    b: float | None = None,
    c: float | None = None,
    d: float | None = None,
    vary: Sequence[str] | None = None,
    u: UserFunction | None = None,
    parameters: Mapping[str, float] | None = None,
    bounds: Bounds | None = None,
    minimizer: Minimizer | None = None,
    rtol: float = _core.RTOL,
    points: int | None = None,
    dr: float | None = None,
    threads: int | None = None,
    _warm: _core.WarmStart | None = None,
) -> State:
    """A Slater-Jastrow state with a given form of u(r), minimised over its parameters.

    Args:
        rs: The Wigner-Seitz radius in bohr, from 0.1 to 100.
        functional: The kinetic energy: "ca" (convolution), "ksa" (Kirkwood superposition), "rpa",
            "mrpa" or "db" (Dunn-Broyles). The last two have no minimum, so they need a fixed u
            or `bounds`. The g and S of "db" are those of u/2.
        closure: "hnc", "py" (Percus-Yevick, for rs up to 6) or "perturbation".
        form: "yukawa" (the default) is u = (a/r)(1 - exp(-b r)), and "four-parameter" adds
            c/(r^2 + d^2).
        a: Fixes a. By default it has the value that gives the exact plasmon limit.
        b: Fixes b.
        c: Fixes c.
        d: Fixes d.
        vary: The parameters to minimise over. By default they are those not fixed, other than a.
        u: Your own u, with r in 1/k_F: a function u(r, **parameters), a table (r, u) or a file.
            It must be finite and continuous, and end as a/r or faster. The wave function is
            D exp(-(1/2) sum_{i<j} u(r_ij)), so u is twice QMCPACK's U.
        parameters: The starting values of your function's parameters, by name.
        bounds: The lowest and the highest value of any varied parameter, as in {"b": (0.1, 0.7)}.
            None leaves a side open. A start outside them is moved onto them. A minimum that lies
            on a bound gives a warning.
        minimizer: The name of a method of `scipy.optimize.minimize`, or a function that is called
            as that one is: with the energy in Ry, the varied parameters' starting values, and any
            `bounds` as a keyword. By default it is "trust-exact", which also checks and finishes
            the search of any other.
        rtol: The relative accuracy of the correlation energy.
        points: With `dr`, a grid to use instead of one that meets `rtol`. A power of two.
        dr: The step of that grid, in 1/k_F.
        threads: A cap on the threads. This method uses one.

    Example:
        >>> import jellium
        >>> round(jellium.methods.jastrow(3.39).parameters["b"], 3)
        0.854
    """
    choice("functional", functional, FUNCTIONALS)
    choice("closure", closure, CLOSURES)
    gas, table = _core.Gas(rs), None
    fixed = _trial_forms.fixed_parameters(a=a, b=b, c=c, d=d)
    if parameters is not None and not callable(u):
        raise ValueError(
            "parameters belongs to a function u; fix a built-in one by name, as in b=0.8"
        )
    if u is None:
        form = "yukawa" if form is None else choice("form", form, _trial_forms.FORMS)
        family = _trial_forms.of_form(gas, form, fixed, vary, bounds)
    elif form is not None or fixed:
        raise ValueError("form, a, b, c and d belong to the built-in forms, and cannot go with u")
    else:
        family, table = _trial_forms.of_user(gas, u, parameters, vary, bounds)
    accuracy = request(gas, rtol, points, dr, warm=_warm)
    state = solve_family(gas, family, functional, closure, accuracy, checked_minimizer(minimizer))
    return table.recorded_in(state, "u") if table else state


@method(0.5, 50, row=5, by_spin=True, consistent=False)
def jastrow_spin(
    rs: float,
    *,
    functional: str = "ca",
    b_parallel: float | None = None,
    b_antiparallel: float | None = None,
    as_published: bool = False,
    bounds: Bounds | None = None,
    minimizer: Minimizer | None = None,
    rtol: float = _core.RTOL,
    points: int | None = None,
    dr: float | None = None,
    threads: int | None = None,
    _warm: _core.WarmStart | None = None,
) -> State:
    """As `jastrow`, with one b for parallel spins and another for antiparallel ones.

    The result's g, S and u take spin="parallel" or "antiparallel".

    Args:
        rs: The Wigner-Seitz radius in bohr, from 0.5 to 50.
        functional: The kinetic energy: "ca", "ksa" or "rpa".
        b_parallel: Fixes b for parallel spins.
        b_antiparallel: Fixes b for antiparallel spins.
        as_published: With "ca", leave out the opposite-spin convolution, as the paper does.
        bounds, minimizer: As for `jastrow`.
        rtol: The relative accuracy of the correlation energy.
        points: With `dr`, a grid to use instead of one that meets `rtol`. A power of two.
        dr: The step of that grid, in 1/k_F.
        threads: A cap on the threads. This method uses one.

    Example:
        >>> import jellium
        >>> round(jellium.methods.jastrow_spin(3).g(0.0, "antiparallel"), 3)
        0.187
    """
    choice("functional", functional, ("ca", "ksa", "rpa"))
    if flag("as_published", as_published):
        if functional != "ca":
            raise ValueError(f"as_published changes only the ca functional, not {functional}")
        functional = "ca_as_published"
    gas = _core.Gas(rs)
    fixed = _trial_forms.fixed_parameters(b_parallel=b_parallel, b_antiparallel=b_antiparallel)
    family = _trial_forms.by_spin(gas, fixed, bounds)
    accuracy = request(gas, rtol, points, dr, warm=_warm)
    return solve_family(gas, family, functional, "hnc", accuracy, checked_minimizer(minimizer))
