"""Reads the columns of a text file, however it was saved."""

import itertools
import math
import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from .._base import Array, PathLike, Units, integer, path_of
from .._core import SAME_ARGUMENT
from . import headings
from .text import Line, detect_layout, read_lines


class Reading(NamedTuple):
    """A table as it was given, in its own unit, so that it can serve any density."""

    #: The rows x, y and the standard errors of y, which are zero if none were given.
    rows: Array
    #: "1/kF" or "bohr".
    length: str = "1/kF"
    #: Where it came from, and which columns and unit were used, if there was a choice.
    origin: str = ""


class _Row(NamedTuple):
    line: Line
    x: float
    y: float
    error: float


def could_be_errors(column: Array, values: Array) -> bool:
    return bool(column.min() >= 0 and column.max() <= 0.1 * abs(values).max())


class _Parser:
    def __init__(self, name: str, quantity: str) -> None:
        self.name, self.quantity = name, quantity
        self.lines = read_lines(name)
        self.dialect, self.numeric = detect_layout(name, self.lines)
        self.start = next(
            i
            for i, line in enumerate(self.lines)
            if set(self.numeric[:2]) <= set(self.dialect.numeric(line.text))
        )
        self.first = self.lines[self.start]
        self.width = len(self.dialect.split(self.first.text))
        self.headings = headings.headings(self.dialect, self.lines[: self.start], self.width)

    def error(self, line: Line, cause: str) -> ValueError:
        return ValueError(f"{self.name}, line {line.number}: {cause}: {line.whole.strip()!r:.60}")

    def _unnamed(self) -> list[int]:
        """The first two that hold numbers, unless a later one could be meant as well."""
        if len(self.numeric) == 2:
            return list(self.numeric)
        rows = [self.dialect.split(line.text) for line in self.lines[self.start :]]
        rows = [row for row in rows if len(row) > self.numeric[-1]]
        if self.dialect.delimiter == "," and all(
            f.lstrip("+-").isdigit() for f in rows[:10][-1] if f
        ):
            raise self.error(
                self.first, "commas seem to be both the separator and the decimal mark"
            )
        table = np.array(
            [[self.dialect.parse(row[i]) for i in self.numeric] for row in rows], float
        )
        table = table[np.isfinite(table).all(axis=1)]
        if len(table) < 2:
            return list(self.numeric[:2])
        x, y, *later = table[np.argsort(table[:, 0])].T
        if x[0] in (0, 1) and (np.diff(x) == 1).all() and (np.diff(y) > 0).all():
            raise self.error(
                self.first, "the first column may only count the rows, so give the columns"
            )
        for index, column in zip(self.numeric[2:], later, strict=True):
            far = abs(column[-1] - 1) if self.quantity == "S" else abs(column[-1])
            plausible = np.ptp(column) > 0 and far < 0.5 * abs(column).max()
            if (plausible or self.quantity == "f") and not could_be_errors(column, y):
                raise self.error(
                    self.first,
                    f"no header says whether {self.quantity} is column {self.numeric[1] + 1} or "
                    f"{index + 1}, so give the columns",
                )
        return list(self.numeric[: 3 if could_be_errors(later[0], y) else 2])

    def choose_columns(self) -> list[int]:
        candidates = [{i: h[i] for i in self.numeric if i < len(h)} for h in self.headings]
        header = headings.header_among(candidates, self.quantity)
        try:
            if not header:
                headings.refuse_loose_header(self.lines[: self.start], self.quantity)
            named = headings.named_columns(header, self.quantity)
        except ValueError as error:
            raise self.error(self.first, str(error)) from None
        return named or self._unnamed()

    def _damaged(self, line: Line, cells: Sequence[float | None], after_data: bool) -> bool:
        """Whether a line that is not a row looks as if it was meant to be one."""
        some_number = any(cell is not None for cell in cells)
        if after_data:
            return some_number or re.match(r"\W*\d", line.text) is not None
        return some_number and len(self.dialect.split(line.text)) == self.width

    def _rows(self, columns: Sequence[int]) -> list[_Row]:
        """Text may stand above and below the data, and the header may repeat."""
        above = {line.text for line in self.lines[: self.start]}
        rows: list[_Row] = []
        interruption = None
        for line in self.lines[max(self.start - 1, 0) :]:
            if not line.text.strip() or (rows and line.text in above):
                continue
            fields = self.dialect.split(line.text)
            x, y, *error = (
                self.dialect.parse(fields[i]) if i < len(fields) else None for i in columns
            )
            if self.quantity == "f" and x == 0 and (y is None or not math.isfinite(y)):
                rows.append(_Row(line, x, math.nan, 0.0))  # a placeholder for the divergent term
            elif x is None or y is None:
                if self._damaged(line, (x, y), bool(rows)):
                    which = " and ".join(str(column + 1) for column in columns[:2])
                    raise self.error(
                        line, f"columns {which} must be numbers, unless # makes it a comment"
                    )
                interruption = interruption or (line if rows else None)
            elif interruption:
                raise self.error(interruption, "text interrupts the table")
            elif not math.isfinite(x + y):
                raise self.error(line, "a value is not finite")
            # With only spaces between them, a missing cell would shift the ones after it.
            elif self.dialect.delimiter == " " and len(self.dialect.numeric(line.text)) != len(
                self.numeric
            ):
                raise self.error(line, f"the other lines have {len(self.numeric)} numbers")
            elif not rows or rows[-1][1:3] != (x, y):
                stated = error[0] if error else self.dialect.error(fields[columns[1]])
                rows.append(
                    _Row(line, x, y, abs(stated) if stated and math.isfinite(stated) else 0.0)
                )
        return rows

    def ordered_rows(self, columns: Sequence[int]) -> list[_Row]:
        rows = self._rows(columns)
        if len(rows) < 2:
            raise self.error(self.first, "the chosen columns need at least two rows of numbers")
        if self.quantity == "f":  # the points of a mesh come in no order
            return rows
        steps = [(b, b.x - a.x) for a, b in itertools.pairwise(rows)]
        steps = [(row, step) for row, step in steps if abs(step) > SAME_ARGUMENT * abs(row.x)]
        rising = 2 * sum(step > 0 for _, step in steps) >= len(steps)
        for row, step in steps:
            if (step > 0) != rising:
                raise self.error(row.line, f"the argument turns back after {row.x - step:g}")
        return rows

    def length_unit(self, column: int) -> str | None:
        comments = [
            line.whole[len(line.text) :] if len(self.dialect.numeric(line.text)) > 1 else line.whole
            for line in self.lines
            if line.whole != line.text or not line.text[-1].isdigit() or not line.text[0].isdigit()
        ]
        try:
            return headings.length_unit(
                [heading[column] for heading in self.headings],
                dict.fromkeys(comments),
                self.quantity,
            )
        except ValueError as error:
            raise ValueError(f"{self.name}: {error}") from None

    def describe(self, column: int) -> str:
        named = [h[column] for h in self.headings if re.search(r"[A-Za-z]", h[column])]
        return f"column {column + 1} ({named[0]})" if named else f"column {column + 1}"


def reading(
    rows: Array, quantity: str, unit: str | None, source: str, columns: Sequence[str]
) -> Reading:
    """With a record of the `columns` of the `source` that were used, and of its `unit`, if any."""
    kind = headings.KINDS[quantity]
    length = Units.of(length=unit or kind.length).length
    if quantity == "f" and length != kind.length:
        raise ValueError(
            f"{source} has k in k_F, but a form factor belongs to no one density: give k in 1/bohr"
        )
    variable = kind.argument_in(length)
    roles = variable if unit else f"{variable} (assumed)", quantity, "errors"
    parts = [f"{role} from {column}" for role, column in zip(roles, columns, strict=False)]
    return Reading(rows, length, f"{source}: {', '.join(parts)}")


def read(
    path: PathLike, quantity: str, columns: tuple[int, int] | None = None, length: str | None = None
) -> Reading:
    parser = _Parser(path_of(path), quantity)
    if columns is None:
        chosen = parser.choose_columns()
    else:
        if not isinstance(columns, tuple | list) or len(columns) != 2 or columns[0] == columns[1]:
            raise ValueError(f"columns must be two different column numbers, not {columns!r:.60}")
        chosen = [integer("a column", column, 1, parser.width) - 1 for column in columns]
    rows = np.array([row[1:] for row in parser.ordered_rows(chosen)]).T
    unit = length or parser.length_unit(chosen[0])
    return reading(rows, quantity, unit, parser.name, [parser.describe(i) for i in chosen])
