"""A user's table in any form: a file, arrays, a mapping or a data frame.

Its columns and its unit are settled here, or it is refused with the cause.
"""

import os
from collections.abc import Mapping
from typing import Any

import numpy as np

from .._base import Array, real_array, unit_of
from .._results import Table
from . import headings, reader
from .reader import Reading

FEWEST_ROWS = 6


def labelled_columns(source: Any) -> dict[str, Any] | None:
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


def _masked(column: Any) -> Any:
    """Without any unit or label. NumPy's own functions trip over the series of pandas 2."""
    has_mask = isinstance(column, np.ma.MaskedArray)
    return np.ma.array(np.asarray(column), mask=np.ma.getmask(column) if has_mask else False)


def _stacked(name: str, columns: list[Any]) -> Array:
    """The rows x, y and errors, without the points at which any of them is masked."""
    columns = [_masked(column) for column in columns]
    rows = real_array(name, [column.data for column in columns])
    if rows.ndim < 2 or len(rows) not in (2, 3):
        raise ValueError(
            f"{name} must be a function, a file or a table (x, y) of at least {FEWEST_ROWS} "
            f"points, not an array of shape {rows.shape}"
        )
    rows = rows.reshape(len(rows), -1)  # a mesh of points is a list of them
    masked = np.any([np.ma.getmaskarray(column).ravel() for column in columns], axis=0)
    return np.vstack([rows, np.zeros(rows.shape[1])])[:3, ~masked]


def _from_arrays(source: Any, name: str, quantity: str) -> Array:
    """Two or three arrays, or the columns of one. Their order says which is which."""
    if not isinstance(source, list | tuple) or len(source) > 3:
        masked = isinstance(source, np.ma.MaskedArray)
        array = np.ma.atleast_1d(source if masked else real_array(name, source))
        _refuse_labels(name, quantity, source, "")
        source = array if len(array) <= 3 or array.shape[-1] > 3 else array.T
    for column, expected in zip(source, ("argument", "value"), strict=False):
        _refuse_labels(name, quantity, column, expected)
    rows = _stacked(name, list(source))
    if np.isfinite(rows).all() and rows.size and not reader.could_be_errors(rows[2], rows[1]):
        raise ValueError(f"the third column of {name} must hold the errors of {quantity}")
    return rows


def _refuse_labels(name: str, quantity: str, column: object, expected: str) -> None:
    """A lone column keeps its name through arithmetic, so that name is no ground to convert it."""
    label, kind = f"{getattr(column, 'name', None) or ''}", headings.KINDS[quantity]
    label += _attached_unit(column)
    if expected == "value":
        doubtful = headings.role(label, quantity) in ("symbol", "argument") or bool(unit_of(column))
    else:
        unit = headings.length_unit([label], [], quantity) if label else None
        doubtful = unit not in (None, kind.length)
    if doubtful:
        raise ValueError(
            f"a column of {name} has the heading {label.strip()!r}, but must be {quantity} against "
            f"{kind.argument_in(kind.length)}. Pass the whole data frame to have its headings "
            "read, or plain arrays if they are right"
            + ". Our u is twice the U of QMC codes"
            * (quantity == "u")
        )


def _from_labelled(columns: dict[str, Any], name: str, quantity: str) -> Reading:
    labels = list(columns)
    chosen = headings.named_columns(dict(enumerate(labels)), quantity)
    if chosen is None:
        rows = _from_arrays([_masked(column) for column in columns.values()], name, quantity)
    else:
        labels = [labels[i] for i in chosen]
        rows = _stacked(name, [columns[label] for label in labels])
    unit = headings.length_unit(labels[:1], [], quantity)
    return reader.reading(rows, quantity, unit, "the table", [f"column {n}" for n in labels])


def as_reading(source: Any, name: str, quantity: str) -> Reading:
    """From the option `name` of a solve, which holds that quantity."""
    if isinstance(source, Reading):
        return source
    if isinstance(source, str | os.PathLike):
        return reader.read(source, quantity)
    if columns := labelled_columns(source):
        return _from_labelled(columns, name, quantity)
    return Reading(_from_arrays(source, name, quantity), headings.KINDS[quantity].length)
