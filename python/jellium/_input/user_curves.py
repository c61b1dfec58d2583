"""The one way in for a user's u(r) or S(k): a file, arrays, a data frame or a state's own curve.

It settles the quantity, the unit and the valid rows, or refuses and names the cause.
"""

import copy
import functools
import os
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import numpy.typing as npt

from .._base.checks import Array, choice, positive, real_array, unit_of
from .._base.files import PathLike
from .._core import Gas, merged
from .._results.result import R, Result, gas_of
from .._results.table import Table
from . import headings, reader
from .form_factor import FEWEST_ROWS, FormFactor
from .gas import checked_gas
from .reader import Reading

#: A callable, a pair of arrays (x, y), an array or data frame with those columns, or a file's name.
UserFunction = Callable[..., Any] | tuple[npt.ArrayLike, npt.ArrayLike] | npt.ArrayLike | PathLike

#: The options of `solve` that take one, and the quantity of each.
QUANTITIES = {"u": "u", "structure_factor": "S"}
_VARIABLES = {"u": "r", "S": "k"}
#: How far repeated values may differ, over the largest value. Monte Carlo gives S for each vector k
#: of a shell, with its noise. In u, a difference is a jump.
_DISAGREEMENT = {"u": 1e-3, "S": 0.05}


class UserTable(tuple[Array, Array]):
    """The pair (x, y), with x ascending and in k_F units. `read_table` returns one."""

    #: The standard errors of y, or zeros.
    errors: Array
    #: As for a Reading.
    origin: str
    #: The `Gas.scale` of the gas whose k_F that is.
    scale: float

    def recorded_in(self, state: R, name: str) -> R:
        """As the option `name` of the solve that it served."""
        state.options[name] = np.array(self)
        state.diagnostics |= {"table": self.origin} if self.origin else {}
        return state


def _in_other_unit(x: Array, quantity: str, factor: float) -> Array:
    """`factor` is the old unit of length over the new one."""
    return x * factor if quantity == "u" else x / factor


def _own_curve(function: Callable[..., Any], name: str, gas: Gas) -> Callable[..., Any]:
    """A state's curve takes its argument in that state's unit. Any other function is left alone."""
    method = function.func if isinstance(function, functools.partial) else function
    state, quantity = getattr(method, "__self__", None), QUANTITIES[name]
    if not isinstance(state, Result):
        return function
    if method.__name__ != quantity:
        raise ValueError(f"{name} must be a state's {quantity}, not its {method.__name__}")
    if state.dimension != gas.dimension:
        raise ValueError(f"{name} is that of a two-dimensional state, but this gas has three")
    factor = 1 / gas.kf if state.units["length"] == "bohr" else gas.scale / gas_of(state).scale
    return lambda x, **keywords: function(_in_other_unit(x, quantity, factor), **keywords)


def _labelled_columns(source: Any) -> dict[str, Any] | None:
    """By heading, for a Table, a dictionary, a structured array or a data frame."""
    if isinstance(source, Table):
        return {f"{n} [{unit}]" if unit else n: source[n] for n, unit in source.units.items()}
    if getattr(getattr(source, "index", None), "name", None):  # pandas keeps this column apart
        source = source.reset_index()
    names = getattr(getattr(source, "dtype", None), "names", None) or getattr(source, "columns", [])
    names = list(source if isinstance(source, Mapping) else names)
    if len(set(map(str, names))) < len(names):
        raise ValueError(f"the header ({', '.join(map(str, names))}) names a column twice")
    return {f"{n}{_attached_unit(source[n])}": source[n] for n in names} or None


def _attached_unit(column: object) -> str:
    return f" [{unit}]" if (unit := unit_of(column)) else ""


def _stacked(name: str, columns: list[Any]) -> Array:
    """The rows x, y and errors, without the points at which any of them is masked."""
    rows = real_array(name, [np.ma.getdata(column, subok=False) for column in columns])
    masked = np.any([np.ma.getmaskarray(column) for column in columns], axis=0)
    if rows.ndim != 2 or len(rows) not in (2, 3):
        raise ValueError(
            f"{name} must be a function, a file name or a table (x, y) of at least {FEWEST_ROWS} "
            f"points, not an array of shape {rows.shape}"
        )
    return np.vstack([rows, np.zeros(rows.shape[1])])[:3, ~masked]


def _from_arrays(source: Any, name: str) -> Reading:
    """Two or three arrays, or the columns of one. Their order says which is which."""
    quantity = QUANTITIES[name]
    if not isinstance(source, list | tuple) or len(source) > 3:
        mask = np.ma.getmask(source)
        values = real_array(name, source if mask is np.ma.nomask else np.ma.getdata(source))
        array = np.ma.array(np.atleast_1d(values), mask=mask)
        _refuse_labels(name, source, "")
        source = array if len(array) <= 3 or array.shape[-1] > 3 else array.T
    for column, expected in zip(source, ("argument", "value"), strict=False):
        _refuse_labels(name, column, expected)
    rows = _stacked(name, list(source))
    if np.isfinite(rows).all() and rows.size and not reader.could_be_errors(rows[2], rows[1]):
        raise ValueError(f"the third column of {name} must hold the errors of {quantity}")
    return Reading(rows)


def _refuse_labels(name: str, column: object, expected: str) -> None:
    """A lone column keeps its name through arithmetic, so that name is no ground to convert it."""
    quantity, label = QUANTITIES[name], f"{getattr(column, 'name', None) or ''}"
    label += _attached_unit(column)
    if expected == "value":
        doubtful = headings.role(label, quantity) in ("symbol", "argument") or bool(unit_of(column))
    else:
        doubtful = bool(label) and headings.length_unit([label], [], quantity) == "bohr"
    if doubtful:
        raise ValueError(
            f"a column of {name} has the heading {label.strip()!r}, but must be {quantity} against "
            f"{_VARIABLES[quantity]} in the unit of k_F. Pass the whole data frame to have its "
            "headings read, or plain arrays if they are right. Our u is twice the U of QMC codes"
        )


def _from_columns(columns: dict[str, Any], name: str) -> Reading:
    quantity, labels = QUANTITIES[name], list(columns)
    chosen = headings.named_columns(dict(enumerate(labels)), quantity)
    if chosen is None:
        rows = _from_arrays([np.ma.asarray(column) for column in columns.values()], name).rows
    else:
        labels = [labels[i] for i in chosen]
        rows = _stacked(name, [columns[label] for label in labels])
    unit = headings.length_unit(labels[:1], [], quantity)
    return reader.reading(rows, quantity, unit, "the table", [f"column {n}" for n in labels])


def _settled(given: Reading, name: str, gas: Gas, factor: float) -> UserTable:
    """With the valid rows, in the 1/k_F of `gas`. The given unit is `factor` of those."""
    quantity, rows, origin = QUANTITIES[name], given.rows, given.origin
    variable = _VARIABLES[quantity]
    for i in np.flatnonzero(~np.isfinite(rows).all(axis=0) | (rows[0] < 0))[:1]:
        raise ValueError(
            f"{name} must be finite, at {variable} >= 0, but it is {rows[1, i]} at {variable} = "
            f"{rows[0, i]:.6g} (row {i + 1})"
        )
    x, y, errors = rows[:, np.argsort(rows[0], kind="stable")]
    x, y, errors = merged(x, y, errors, _DISAGREEMENT[quantity], name, variable)
    table = UserTable((_in_other_unit(x, quantity, factor), y))
    table.errors, table.origin, table.scale = errors, origin, gas.scale
    return table


def admit(source: Any, name: str, gas: Gas) -> Callable[..., Any] | UserTable:
    """The option `name` of a solve, as a function or a table in the k_F units of its `gas`."""
    if callable(source):
        return _own_curve(source, name, gas)
    factor = 1.0
    if isinstance(source, UserTable):
        factor = source.scale / gas.scale
        source = Reading(np.array([*source, source.errors]), origin=source.origin)
    elif isinstance(source, str | os.PathLike):
        source = reader.read(source, QUANTITIES[name])
    elif not isinstance(source, Reading):
        columns = _labelled_columns(source)
        source = _from_columns(columns, name) if columns else _from_arrays(source, name)
    table = _settled(source, name, gas, gas.kf if source.length == "bohr" else factor)
    if table[0].size < FEWEST_ROWS:
        raise ValueError(f"{name} must have at least {FEWEST_ROWS} points, not {table[0].size}")
    return table


def frozen(name: str, value: Any) -> Any:
    """Any option of a solve as it is now, for later, when a file or an array may differ."""
    if name in QUANTITIES and isinstance(value, str | os.PathLike):
        return reader.read(value, QUANTITIES[name])
    return value if callable(value) or isinstance(value, FormFactor) else copy.deepcopy(value)


def read_table(
    path: PathLike,
    quantity: str,
    *,
    columns: tuple[int, int] | None = None,
    length: str | None = None,
    rs: float | None = None,
    nu: float = 2,
    zeta: float | None = None,
) -> tuple[Array, Array]:
    """Read u(r) or S(k) from a text file of at most 16 MiB. docs/files.md lists what it accepts.

    Args:
        path: The file.
        quantity: "u", as in Psi = D exp(-(1/2) sum_{i<j} u), or "S".
        columns: The columns of the argument and the value, counted from 1. By default they are
            those that the header names, or else the first two if no other could be meant.
        length: The file's unit of length, "1/kF" or "bohr". By default it is 1/kF unless the
            file says bohr.
        rs: The density, which is needed to convert from bohr.
        nu, zeta: The gas whose k_F is meant, as for `optimal`. By default it is unpolarised.

    Returns:
        The ascending arguments, in k_F units, and the values. Near repeats are merged.
    """
    name = "u" if choice("quantity", quantity, _VARIABLES) == "u" else "structure_factor"
    given = reader.read(path, quantity, columns, length)
    if given.length == "bohr" and rs is None:
        raise ValueError(f"{os.fspath(path)} is in bohr, so it can be read only for one given rs")
    gas = checked_gas(1.0 if rs is None else positive("rs", rs), nu, zeta)
    return _settled(given, name, gas, gas.kf if given.length == "bohr" else 1.0)
