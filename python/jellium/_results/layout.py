"""A table as text that fits the terminal. No number is ever shortened."""

import re
import shutil
import sys
import textwrap
from collections.abc import Sequence
from typing import NamedTuple


class _Column(NamedTuple):
    heading: list[str]
    cells: list[str]
    is_text: bool
    dispensable: bool

    @property
    def width(self) -> int:
        return max(map(len, self.heading + self.cells))


def _width(columns: Sequence[_Column], gap: int) -> int:
    return sum(column.width + gap for column in columns) - gap


def _block(columns: Sequence[_Column], gap: int) -> list[str]:
    height = max(len(column.heading) for column in columns)
    padded = []
    for column in columns:
        align, width = str.ljust if column.is_text else str.rjust, column.width
        texts = [""] * (height - len(column.heading)) + column.heading + column.cells
        padded.append([align(text, width) for text in texts])
    lines = [(" " * gap).join(row).rstrip() for row in zip(*padded, strict=True)]
    unicode = (getattr(sys.stdout, "encoding", None) or "utf").lower().startswith("utf")
    return [*lines[:height], ("\u2500" if unicode else "-") * _width(columns, gap), *lines[height:]]


def _narrow_blocks(columns: Sequence[_Column], room: int) -> list[str]:
    """Each block repeats the first columns, as many as it takes to tell the rows apart."""
    keys = 1
    while _width(columns[: keys + 1], 2) < room / 2 and len(
        set(zip(*(column.cells for column in columns[:keys]), strict=True))
    ) < len(columns[0].cells):
        keys += 1
    blocks = [list(columns[: keys + 1])]
    for column in columns[keys + 1 :]:
        if _width([*blocks[-1], column], 2) > room:
            blocks.append(list(columns[:keys]))
        blocks[-1].append(column)
    return [line for block in blocks for line in ["", "continued:", *_block(block, 2)]][2:]


def page(
    title: str,
    names: Sequence[tuple[str, str, bool]],
    is_text: Sequence[bool],
    rows: Sequence[Sequence[str]],
    notes: Sequence[str],
) -> str:
    """`names` has each column's name and unit, and whether a narrow terminal can do without it.

    If need be, the headings fold, then such columns go, and only then do the columns split up.
    """
    room = max(shutil.get_terminal_size().columns, 40)
    wide, folded, has_units = [], [], any(unit for _, unit, _ in names)
    for index, (name, unit, dispensable) in enumerate(names):
        body, bracket = ([row[index] for row in rows], is_text[index], dispensable), f"[{unit}]"
        wide.append(_Column([f"{name} {bracket}" if unit else name], *body))
        folded.append(_Column(re.split("(?<=_)", name) + [unit and bracket] * has_units, *body))
    needed = [column for column in folded if not column.dispensable]
    for columns, gap in ((wide, 3), (folded, 2), (needed, 2), (needed, 1)):
        if _width(columns, gap) <= room:
            lines = _block(columns, gap)
            if left_out := [name for name, _, spare in names if spare and columns is needed]:
                notes = [*notes, f"A wider terminal or a file also shows: {', '.join(left_out)}."]
            break
    else:
        lines = _narrow_blocks(folded, room)
    above, below = (
        [
            line
            for text in texts
            for line in textwrap.wrap(text, room, break_long_words=False, break_on_hyphens=False)
        ]
        for texts in ([title], notes)
    )
    return "\n".join([*above, "", *lines, "", *below]).rstrip()
