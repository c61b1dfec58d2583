"""A result as text: its title, its table of numbers and its JSON."""

import math
from collections.abc import Callable, Mapping

import numpy as np

from .._base.files import to_json
from .._core import PLAIN_GAS
from .result import ENERGIES, Result, gas_of, resolution
from .table import Column, Table, Value


def parameter_unit(name: str, options: Mapping[str, object]) -> str:
    built_in = {"a": "1/kF", "b": "kF", "c": "1/kF^2", "d": "1/kF"}
    return built_in[name[0]] if options.get("u") is None else "kF units"


def phrase(name: str, value: object) -> str:
    """Six digits will do, except for a polarisation that is nearly full."""
    style = ".15g" if name == "zeta" and format(value, "g") in ("1", "-1") else "g"
    return f"{name} = {value}" if isinstance(value, str) else f"{name} = {value:{style}}"


def inputs(result: Result, density: bool = True) -> dict[str, Value]:
    """The method, the whole gas, and the method's own options, as the cells of a table."""
    cells: dict[str, Value] = {
        "method": result.method,
        **({"rs": result.rs} if density else {}),
        **gas_of(result).settings,
    }
    for name, value in result.options.items():
        if name not in (*PLAIN_GAS, "points", "dr", "order"):
            cells[name] = value if type(value) in (int, float) else _text(value)
    return cells


def _text(option: object) -> str:
    return "table" if isinstance(option, np.ndarray) else str(option)


def title(result: Result, density: bool = True) -> str:
    """What defines a result."""
    given = {name: result.options.get(name) for name in (*PLAIN_GAS, "functional", "closure")}
    unsaid = (("interaction", "coulomb"), ("dimension", 3))
    phrases = [result.method, f"rs = {result.rs:g}"] if density else [result.method]
    phrases += [
        phrase(*item) for item in given.items() if item[1] is not None and item not in unsaid
    ]
    phrases += [
        f"{name} = {result.options[name]}"
        for name in ("lattice", "electrons", "cell", "twist")
        if name in result.options
    ]
    phrases += ["crystal"] * (result.options.get("phase") == "crystal")
    phrases += ["no backflow"] * (result.options.get("backflow") is False)
    return ", ".join(phrases + ["as published"] * bool(result.options.get("as_published")))


def run_numbers(result: Result) -> dict[Column, float]:
    """What a paper must state of a Monte Carlo run, in the result's units. A theory has none."""
    run, unit, per_rydberg = result.diagnostics, result._units.energy, result._units.per_rydberg
    if "particles" not in run:
        return {}
    return {
        Column("standard_error", unit, ".1e"): run["standard_error"] * per_rydberg,
        Column("particles", "", "d"): run["particles"],
        Column("time_step", f"1/{unit}", ".3g"): run["time_step"] / per_rydberg,
    }


def _measured_parts(result: Result) -> dict[str, float]:
    """The kinetic and potential energies of a Monte Carlo run, with their errors."""
    return {
        label: value
        for name in ("kinetic_energy", "potential_energy")
        if f"{name}_error" in result.diagnostics
        for label, value in (
            (name, getattr(result, name)),
            (f"{name}_error", result.error_of(name)),
        )
    }


def record(result: Result) -> str:
    gas = {"method": result.method, "rs": result.rs, **gas_of(result).settings}
    names = ["correlation_energy", "error", "total_energy", "terms"]
    names += ["parameters", "options", "diagnostics", "warnings", "version"]
    units = {"units": result._units.energy, "parameter_units": "kF", "diagnostic_units": "Ry, 1/kF"}
    return to_json(
        gas | {name: getattr(result, name) for name in names} | _measured_parts(result) | units
    )


def bracketed(value: float, error: float) -> str:
    """As in -0.0988(2), with the error rounded up to one digit."""
    decimals = max(-math.floor(math.log10(error / 0.9)), 0)
    return f"{value: .{decimals}f}({math.ceil(error * 10**decimals)})"


def summary(result: Result, show: Callable[[float], str] | None = None) -> Table:
    # As many decimals as the error supports.
    known = result.error > 0
    decimals = min(max(int(-math.log10(result.error / 4)), 6), 14) if known else 10

    def row(name: str, value: float, style: str, unit: str) -> list[Value]:
        return [name, show(value) if show else format(value, style), unit]

    unit, style = result._units.energy, f" .{decimals}f"
    rows = [row("correlation_energy", result.correlation_energy, style, unit)]
    if not math.isnan(result.error):
        rows.append(row("error", result.error, " .1e", unit))
    energies = {"total_energy": result.total_energy, **_measured_parts(result), **result.terms}
    rows += [row(name, value, style, unit) for name, value in energies.items()]
    if "standard_error" in result.diagnostics and known and not show:
        rows = [
            [name, bracketed(getattr(result, str(name)), result.error_of(str(name))), unit]
            if name in ENERGIES
            else [name, *rest]
            for name, *rest in rows
            if not str(name).endswith("_error")
        ]
    for name, value in result.parameters.items():
        rows.append(row(name, value, " .5g", parameter_unit(name, result.options)))
    if show:  # a file has no title to say what it is
        given = {"method": result.method, **result.options}
        rows += [[c.name, show(value), c.unit] for c, value in run_numbers(result).items()]
        rows += [["rs", show(result.rs), "bohr"]]
        rows += [[name, _text(value), ""] for name, value in given.items()]
    columns = [Column("quantity"), Column("value"), Column("unit")]
    return Table(title(result), columns, rows, _notes(result))


def _notes(result: Result) -> list[str]:
    fixed, units = resolution(result.diagnostics), result._units
    used = [f"{fixed['points']} points at dr = {fixed['dr']:.4g}/kF"] if "dr" in fixed else []
    if "_mesh" in fixed:
        degree, end, *_ = fixed["_mesh"]
        used = [f"{result.diagnostics['points']} nodes of degree {degree} out to {end:.4g}/kF"]
    if "order" in fixed:
        used.append(f"quadrature order {fixed['order']}")
    if "twists" in (run := result.diagnostics):
        one_twist = "twist" in result.options or result.nu == math.inf or "lattice" in run
        walks = "walks" if one_twist else "twists"
        deviation = f"{run['standard_error'] * units.per_rydberg:.1e} {units.energy}"
        used = [
            f"{run['twists']} {walks} of {run['particles']} particles, "
            f"with a standard error of {deviation}"
            + ", taken to zero time step"
            * run.get("extrapolated", 0)
        ]
    elif "standard_error" in run:
        used = ["a theory and a fit to Monte Carlo runs"]
    notes = [f"Per particle, from {' and '.join(used)}."]
    if "standard_error" in run and result.error > 0:
        notes[0] += " A bracket holds the error, which is three standard errors and an allowance."
    if math.isnan(result.error):
        notes[0] += " That was fixed, so there is no error estimate."
    if (theory := result.diagnostics.get("curves_of")) == result.method:
        notes.append("Its u is that of kallio-piilo.")
    elif theory:  # it was saved by an earlier release
        notes.append(f"Its g, S and u are those of {theory}: only the energy is corrected.")
    if ratio := result.diagnostics.get("lindemann_ratio"):
        notes.append(
            f"The {result.diagnostics['lattice']} crystal's Lindemann ratio is {ratio:.3f}."
        )
    if origin := result.diagnostics.get("table"):
        notes.append(f"Read {origin}.")
    if series := result.diagnostics.get("legendre_terms"):
        first = ", ".join(f"{w * units.per_rydberg:.4e}" for w in series[:5])
        notes.append(f"W_n [{units.energy}]: {first}")
    return notes
