"""Variational HNC theory with given trial functions (Stevens and Pokrant; Becker)."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence

from .._base.checks import choice, flag, within
from .._core import RTOL, Gas, TrialFunction, WarmStart
from .._input.trial import user_trial
from .._input.user_curves import UserFunction
from .._results.state import State
from .._solver import variational
from .._solver.registry import method
from .._solver.request import request
from .._solver.variational import Family, NoMinimum

FUNCTIONALS = ("ca", "ksa", "rpa", "mrpa", "db")
CLOSURES = ("hnc", "py", "perturbation")
FORMS: dict[str, Callable[..., TrialFunction]] = {
    "yukawa": TrialFunction.yukawa,
    "four-parameter": TrialFunction.four_parameter,
}


def starting_b(rs: float) -> float:
    """Near enough to the minimum for a search to start from. No result depends on it."""
    return 1.25 / (1 + 1.1 / math.sqrt(rs))


def _fixed(given: Mapping[str, float | None]) -> dict[str, float]:
    """The parameters of a built-in form that were given, within what a grid can resolve."""
    return {
        name: within(name, value, {"a": 0, "c": -1e3}.get(name, 1e-3), 1e3)
        for name, value in given.items()
        if value is not None
    }


def _free(vary: object, names: Sequence[str]) -> list[str]:
    listed = [vary] if isinstance(vary, str) else vary
    if not isinstance(listed, list | tuple | set):
        raise TypeError(f"vary must be a list of parameter names, not {vary!r:.60}")
    wanted = {choice("each name in vary", name, names) for name in listed}
    return [name for name in names if name in wanted]


def _built_in(gas: Gas, form: str, fixed: dict[str, float], vary: object) -> Family:
    values = {"a": gas.plasmon_tail, "b": starting_b(gas.rs)}
    values |= {"c": 0.0, "d": 2.0} if form == "four-parameter" else {}
    for name in sorted(fixed.keys() - values.keys()):
        raise ValueError(f'{name} belongs to form="four-parameter"')
    needed = [name for name in values if name != "a" and name not in fixed]
    free = needed if vary is None else _free(vary, list(values))
    for name in values:
        if name in free and name in fixed:
            raise ValueError(f"{name} = {fixed[name]:g} is fixed, so it cannot be in vary too")
        if name in needed and name not in free:
            raise ValueError(f"{name} needs a value, or a place in vary")
    return Family(lambda found: [FORMS[form](*found.values())], values | fixed, free, ("c",))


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
    rtol: float = RTOL,
    points: int | None = None,
    dr: float | None = None,
    threads: int | None = None,
    _warm: WarmStart | None = None,
) -> State:
    """A Slater-Jastrow state with a given form of u(r), minimised over its parameters.

    Args:
        rs: The Wigner-Seitz radius in bohr, from 0.1 to 100.
        functional: The kinetic energy: "ca" (convolution), "ksa" (Kirkwood superposition), "rpa",
            "mrpa" or "db" (Dunn-Broyles). The last two have no minimum, so they need a fixed u.
            The g and S of "db" are those of u/2.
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
    gas, table = Gas(rs), None
    if parameters is not None and not callable(u):
        raise ValueError(
            "parameters belongs to a function u; fix a built-in one by name, as in b=0.8"
        )
    if u is None:
        form = "yukawa" if form is None else choice("form", form, FORMS)
        family = _built_in(gas, form, _fixed({"a": a, "b": b, "c": c, "d": d}), vary)
    elif any(option is not None for option in (form, a, b, c, d)):
        raise ValueError("form, a, b, c and d belong to the built-in forms, and cannot go with u")
    else:
        trials, start, table = user_trial(u, parameters, gas)
        free = list(start) if vary is None else _free(vary, list(start))
        family = Family(trials, start, free, signed=tuple(start))
    if family.free and functional in ("mrpa", "db"):
        names = " and ".join(family.free)
        raise NoMinimum(f"the {functional} functional has no minimum: give a fixed {names}")

    accuracy = request(gas, rtol, points, dr, warm=_warm)
    state = variational.solve(gas, family, functional, closure, accuracy)
    return table.recorded_in(state, "u") if table else state


def _by_spin(values: dict[str, float]) -> list[TrialFunction]:
    return [TrialFunction.yukawa(values["a"], values[b]) for b in ("b_parallel", "b_antiparallel")]


@method(0.5, 50, row=5, by_spin=True, consistent=False)
def jastrow_spin(
    rs: float,
    *,
    functional: str = "ca",
    b_parallel: float | None = None,
    b_antiparallel: float | None = None,
    as_published: bool = False,
    rtol: float = RTOL,
    points: int | None = None,
    dr: float | None = None,
    threads: int | None = None,
    _warm: WarmStart | None = None,
) -> State:
    """As `jastrow`, with one b for parallel spins and another for antiparallel ones.

    The result's g, S and u take spin="parallel" or "antiparallel".

    Args:
        rs: The Wigner-Seitz radius in bohr, from 0.5 to 50.
        functional: The kinetic energy: "ca", "ksa" or "rpa".
        b_parallel: Fixes b for parallel spins.
        b_antiparallel: Fixes b for antiparallel spins.
        as_published: With "ca", leave out the opposite-spin convolution, as the paper does.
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
    gas, b = Gas(rs), starting_b(rs)
    start = {"a": gas.plasmon_tail, "b_parallel": 0.8 * b, "b_antiparallel": 1.15 * b}
    given = {"b_parallel": b_parallel, "b_antiparallel": b_antiparallel}
    family = Family(_by_spin, start | _fixed(given), [n for n in given if given[n] is None])
    accuracy = request(gas, rtol, points, dr, warm=_warm)
    return variational.solve(gas, family, functional, "hnc", accuracy)
