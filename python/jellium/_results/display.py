"""A result as text: its title, its table of numbers and its JSON."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from .._base import to_json
from .._core import PLAIN_GAS
from .result import ENERGIES, Result, gas_of, resolution
from .table import Column, Table, Value

_QUANTITY_COLUMNS = [Column("quantity"), Column("value"), Column("unit")]


def parameter_unit(name: str, options: Mapping[str, object]) -> str:
    built_in = {"a": "1/kF", "b": "kF", "c": "1/kF^2", "d": "1/kF"}
    return built_in[name[0]] if options.get("u") is None else "kF units"


def phrase(name: str, value: object) -> str:
    """Six digits will do, except for a polarisation that is nearly full."""
    style = ".15g" if name == "zeta" and format(value, "g") in ("1", "-1") else "g"
    return f"{name} = {value}" if isinstance(value, str) else f"{name} = {value:{style}}"


def inputs(result: Result, density: bool = True) -> dict[str, Value]:
    """The method, the whole gas, and the method's own options, as the cells of a table."""
    return {
        "method": result.method,
        **({"rs": result.rs} if density else {}),
        **gas_of(result).settings,
        **{
            name: value if type(value) in (int, float) else _text(value)
            for name, value in result.options.items()
            if name not in (*PLAIN_GAS, "points", "dr", "order")
        },
    }


def _text(option: object) -> str:
    return "table" if isinstance(option, np.ndarray) else str(option)


def title(result: Result, density: bool = True) -> str:
    """What defines a result."""
    options = result.options
    phrases = [
        result.method,
        f"rs = {result.rs:g}" if density else "",
        *(
            phrase(name, options[name])
            for name in (*PLAIN_GAS, "functional", "closure")
            if options.get(name) is not None
            and (name, options[name]) not in (("interaction", "coulomb"), ("dimension", 3))
        ),
        *(
            f"{name} = {options[name]}"
            for name in ("lattice", "electrons", "cell", "twist")
            if name in options
        ),
        "crystal" if options.get("phase") == "crystal" else "",
        "no backflow" if options.get("backflow") is False else "",
        "as published" if options.get("as_published") else "",
    ]
    return ", ".join(filter(None, phrases))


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
    return to_json(
        {
            "method": result.method,
            "rs": result.rs,
            **gas_of(result).settings,
            "correlation_energy": result.correlation_energy,
            "error": result.error,
            "total_energy": result.total_energy,
            "terms": result.terms,
            "parameters": result.parameters,
            "options": result.options,
            "diagnostics": result.diagnostics,
            "warnings": result.warnings,
            "version": result.version,
            **_measured_parts(result),
            "units": result._units.energy,
            "parameter_units": "kF",
            "diagnostic_units": "Ry, 1/kF",
        }
    )


def bracketed(value: float, error: float) -> str:
    """As in -0.0988(2), with the error rounded up to one digit."""
    decimals = max(-math.floor(math.log10(error / 0.9)), 0)
    return f"{value: .{decimals}f}({math.ceil(error * 10**decimals)})"


def _energies(result: Result) -> dict[str, float]:
    return {
        "correlation_energy": result.correlation_energy,
        **({} if math.isnan(result.error) else {"error": result.error}),
        "total_energy": result.total_energy,
        **_measured_parts(result),
        **result.terms,
    }


def summary(result: Result) -> Table:
    """For reading. An energy has as many decimals as the error supports."""
    decimals = min(max(int(-math.log10(result.error / 4)), 6), 14) if result.error > 0 else 10
    has_brackets = "standard_error" in result.diagnostics and result.error > 0
    texts = {
        name: bracketed(value, result.error_of(name))
        if has_brackets and name in ENERGIES
        else format(value, " .1e" if name == "error" else f" .{decimals}f")
        for name, value in _energies(result).items()
        if not (has_brackets and name.endswith("_error"))
    }
    rows = [
        *([name, text, result._units.energy] for name, text in texts.items()),
        *(
            [name, f"{value: .5g}", parameter_unit(name, result.options)]
            for name, value in result.parameters.items()
        ),
    ]
    return Table(title(result), _QUANTITY_COLUMNS, rows, _notes(result))


def as_csv(result: Result) -> str:
    """With every digit. It has the inputs too, since a file has no title to say what it is."""
    rows: list[list[Any]] = [
        *([name, value, result._units.energy] for name, value in _energies(result).items()),
        *(
            [name, value, parameter_unit(name, result.options)]
            for name, value in result.parameters.items()
        ),
        *([column.name, value, column.unit] for column, value in run_numbers(result).items()),
        ["rs", result.rs, "bohr"],
        ["method", result.method, ""],
        *([name, _text(value), ""] for name, value in result.options.items()),
    ]
    return Table("", _QUANTITY_COLUMNS, rows).to_csv()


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
