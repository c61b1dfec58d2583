"""Recomputes the tables of the source papers, whose entries are in data/papers.

Each entry has these columns:

    quantity, printed, unit: What the paper gives. `printed` is blank for a corrected quantity,
        which the paper does not have.
    allowed: The paper's own numerical error, in that unit or in percent.
    known_error, converged: Where the paper is wrong, the cause and the right value. That is our
        own, at rtol = 1e-8 or 2e-8. The tests confirm a sample of them independently.
    source, at, options: A method, or one of `_OTHER_SOURCES`, with its first argument and the rest.
    read: An attribute of what that returns, and then the keys to look up or the arguments to call
        it with.
"""

import functools
from operator import getitem
from typing import Any

import numpy as np

from .. import reference
from .._base import choice, packaged_rows
from .._core import Gas
from .._results import Column, Table, Value
from .._solver import METHODS
from ..methods import bwf_coefficient

TABLES = (
    *(f"stevens-pokrant-{number}" for number in (1, 2, 3, 4)),
    "campbell-zabolitzky",
    "lee-ree",
    "kilic-persi-rivier",
)
KNOWN_ERRORS = {
    "quadrature": "Kilic, Persi and Rivier's quadratures were not converged. Their exchange energy "
    "at rs = 0.001 even lies above Onsager's constant, which bounds it.",
    "divergence": "Kilic, Persi and Rivier's f has no limit: it grows as ln(q_min)^2. Ours is at "
    "q_min = 0.001.",
    "kernel": "Campbell and Zabolitzky's Eq. (16) has p and q exchanged. as_published gives their "
    "shifts, but only the corrected shift gives bosons their Jackson-Feenberg energy.",
    "misprint": "Lee and Ree's total at rs = 2 disagrees with their own row, whose parts and "
    "correlation energy both give 0.0276.",
    "convolution": "Stevens and Pokrant's Eq. (4.7) omits the opposite-spin convolution. "
    "as_published omits it too; the complete formula lies 3e-5 to 6e-5 Ry lower.",
}
_OTHER_SOURCES: dict[str, Any] = {
    "gas": Gas,
    "gell_mann_brueckner": reference.gell_mann_brueckner,
    "bwf_coefficient": bwf_coefficient,
}
#: How far, relatively, a default solve may lie from a converged value.
_CONVERGED_TO = 1e-4


class Reproduction(Table):
    """The papers' figures beside ours."""

    __module__ = "jellium"

    @property
    def mismatches(self) -> int:
        """How many differ from the paper, or from the converged value where the paper is wrong."""
        return sum(row["status"] == "MISMATCH" for row in self.rows)

    def __repr__(self) -> str:
        """A line for each table. A lone table's entries come first, or else any mismatches."""
        tables, statuses = self["table"], [row["status"] for row in self.rows]
        kinds = np.array([str(status).partition(":")[0] for status in statuses])
        rows = [
            [
                name,
                *(
                    int(sum(kinds[tables == name] == kind))
                    for kind in ("ok", "known error", "MISMATCH")
                ),
            ]
            for name in dict.fromkeys(tables.tolist())
        ]
        columns = [Column("table"), Column("ok"), Column("known_errors"), Column("mismatches")]
        shown = [
            row
            for row, kind in zip(self._rows, kinds, strict=True)
            if len(rows) == 1 or kind == "MISMATCH"
        ]
        if len(rows) == 1:  # with one unit in the title, a row fits 80 columns
            units = set(self["unit"].tolist())
            hidden = {"table", "unit"} if len(units) == 1 else {"table"}
            kept = [i for i, column in enumerate(self._columns) if column.name not in hidden]
            title = ", in ".join([str(tables[0]), *(units if "unit" in hidden else ())])
            cells = [[row[i] for i in kept] for row in shown]
            entries = repr(Table(title, [self._columns[i] for i in kept], cells))
        else:
            entries = repr(Table("Mismatches", self._columns, shown)) if shown else ""
        hint = ["Name a table to see its entries."] if len(rows) > 1 else []
        return f"{entries}\n\n{Table(self.title, columns, rows, hint + self.notes)!r}".lstrip()


def _parsed(word: str) -> Any:
    try:
        return int(word) if word.isdigit() else float(word)
    except ValueError:
        return True if word == "true" else word


@functools.lru_cache(maxsize=4)  # neighbouring entries share a solve
def _computed(source: str, at: str, options: str) -> Any:
    pairs = (option.split("=") for option in options.split())
    keywords = {name: _parsed(word) for name, word in pairs}
    if source in METHODS:
        return METHODS[source].solve_quietly(float(at), keywords)
    return _OTHER_SOURCES[source](float(at), **keywords)


def _our_value(entry: dict[str, str]) -> float:
    value = _computed(entry["source"], entry["at"], entry["options"])
    if entry["read"]:
        name, *rest = map(_parsed, entry["read"].split())
        value = getattr(value, name)
        value = value(*rest) if callable(value) else functools.reduce(getitem, rest, value)
    return float(value) * (1e3 if entry["unit"] == "mRy" else 1)


def _row(table: str, entry: dict[str, str]) -> list[Value]:
    printed, ours = float(entry["printed"] or "nan"), _our_value(entry)
    if entry["known_error"]:
        expected, status = float(entry["converged"]), f"known error: {entry['known_error']}"
        allowed = _CONVERGED_TO * abs(expected)
    else:
        expected, status = printed, "ok"
        number, percent, _ = entry["allowed"].partition("%")
        allowed = float(number) * (abs(ours) / 100 if percent else 1)
    if not abs(ours - expected) <= allowed:
        status = "MISMATCH"
    numbers = printed, ours, ours - printed, allowed
    return [table, entry["quantity"], *numbers, entry["unit"], status, expected]


def reproduce(table: str | None = None) -> Reproduction:
    """Recompute every table of the papers, or just the one named.

    Each of our values must be within `allowed` of `expected`, which is the printed value, or the
    converged value where the paper has a known error. `difference` is from the printed value.

    Example:
        >>> import jellium
        >>> jellium.reproduce("kilic-persi-rivier").mismatches
        0
    """
    names = TABLES if table is None else [choice("table", table, TABLES)]
    entries = [(name, entry) for name in names for entry in packaged_rows(f"papers/{name}")]
    columns = [
        Column("table"),
        Column("quantity"),
        Column("printed", "", "g"),
        Column("ours", "", ".6g"),
        Column("difference", "", "+.1e", dispensable=True),
        Column("allowed", "", ".1e", dispensable=True),
        Column("unit"),
        Column("status"),
        Column("expected", "", ".6g", dispensable=True),
    ]
    met = {entry["known_error"] for _, entry in entries}
    notes = [f"{key}: {text}" for key, text in KNOWN_ERRORS.items() if key in met]
    rows = [_row(name, entry) for name, entry in entries]
    result = Reproduction("The papers' tables, recomputed", columns, rows, notes)
    result.notes.append(f"{len(rows)} entries, {result.mismatches} unexplained mismatches.")
    return result
