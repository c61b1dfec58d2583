"""Variational HNC theory with one trial function (Stevens and Pokrant; Becker)."""

import inspect
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from .._base.checks import choice, real
from .._base.gas import Gas
from .._drivers import families, variational
from .._drivers.registry import method
from .._drivers.warm_start import WarmStart
from .._input.gate import UserFunction, admit
from .._input.interpolation import kinetic_cost_of_noise, noise_warning
from .._numerics.accuracy import RTOL
from .._results.state import State

FUNCTIONALS = ("ca", "ksa", "rpa", "mrpa", "db")
CLOSURES = ("hnc", "py", "perturbation")
FORMS = {"yukawa": families.yukawa, "four-parameter": families.four_parameter}


def _free(vary: object, names: Sequence[str]) -> list[str]:
    listed = [vary] if isinstance(vary, str) else vary
    if not isinstance(listed, list | tuple | set):
        raise TypeError(f"vary must be a list of parameter names, not {vary!r:.60}")
    wanted = {choice("each name in vary", name, names) for name in listed}
    return [name for name in names if name in wanted]


def _built_in(
    gas: Gas, form: str, given: dict[str, float | None], vary: object
) -> tuple[dict[str, float], list[str]]:
    """The values of the parameters, and the names of those that are only starting points."""
    values = {"a": gas.plasmon_tail, "b": families.starting_b(gas.rs)}
    if form == "four-parameter":
        values |= {"c": 0.0, "d": 2.0}
    fixed = []
    for name, value in given.items():
        if value is None:
            continue
        if name not in values:
            raise ValueError(f'{name} belongs to form="four-parameter"')
        values[name] = families.checked_parameter(name, value)
        fixed.append(name)
    needed = [name for name in values if name != "a" and name not in fixed]
    if vary is None:
        return values, needed
    free = _free(vary, list(values))
    for name in values:
        if name in free and name in fixed:
            raise ValueError(f"{name} = {values[name]:g} is fixed, so it cannot be in vary too")
        if name in needed and name not in free:
            raise ValueError(f"{name} needs a value, or a place in vary")
    return values, free


def _user_parameters(u: Callable[..., Any], parameters: object) -> dict[str, float]:
    if not isinstance(parameters, Mapping):
        raise TypeError(f"parameters must map names to starting values, not {parameters!r:.60}")
    values = {name: real(f"parameter {name}", value) for name, value in parameters.items()}
    try:
        inspect.signature(u).bind(1.0, **values)
    except TypeError as error:
        raise TypeError(
            f"u must take r, and the names in parameters as keywords: {error}"
        ) from None
    except ValueError:
        pass  # a built-in function may have no signature
    return values


@method(0.1, 100)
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
        parameters: The starting values of that function's parameters, by name.
        rtol: The relative accuracy of the correlation energy.
        points: With `dr`, a grid to use instead of one that meets `rtol`. A power of two.
        dr: The step of that grid, in 1/k_F.
        threads: A cap on the threads. This method uses one.
    """
    choice("functional", functional, FUNCTIONALS)
    choice("closure", closure, CLOSURES)
    gas, table = Gas(rs), None
    family: families.Family
    if parameters is not None and not callable(u):
        raise ValueError(
            "parameters belongs to a function u; fix a built-in one by name, as in b=0.8"
        )
    if u is None:
        form = "yukawa" if form is None else choice("form", form, FORMS)
        family = FORMS[form]
        values, free = _built_in(gas, form, {"a": a, "b": b, "c": c, "d": d}, vary)
    elif any(option is not None for option in (form, a, b, c, d)):
        raise ValueError("form, a, b, c and d belong to the built-in forms, and cannot go with u")
    else:
        given = admit(u, "u", gas)
        if callable(given):
            family = families.from_callable(given)
            values = _user_parameters(given, {} if parameters is None else parameters)
        else:
            table, family, values = given, families.from_table(given), {}
        free = list(values) if vary is None else _free(vary, list(values))
    if free and functional in ("mrpa", "db"):
        names = " and ".join(free)
        raise variational.NoMinimum(
            f"the {functional} functional has no minimum: give a fixed {names}"
        )

    problem = variational.Problem(
        gas, family, functional, _warm or WarmStart(), closure, user_supplied=u is not None
    )
    if table is None:
        return variational.solve(problem, values, free, rtol, points, dr)
    problem.noise = kinetic_cost_of_noise(gas, table)
    state = variational.solve(problem, values, free, rtol, points, dr)
    state.options["u"] = np.array(table)
    state.diagnostics |= {"table": table.origin} if table.origin else {}
    if 2 * problem.noise > rtol * abs(state.correlation_energy):
        effect = f"its scatter raises the energy by roughly {problem.noise:.0e} Ry"
        state.warnings += noise_warning("u", effect, "Give more digits, or smooth it")
    return state
