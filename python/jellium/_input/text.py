"""Text files of numbers: their encodings, separators and ways of writing a number."""

import csv
import itertools
import json
import math
import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

LARGEST_FILE = 16 << 20
#: Only the digits matter, and every code page agrees on those. So two stand for them all.
_ENCODINGS = ["utf_8", "utf_16", "utf_16_le", "utf_16_be", "utf_32", "cp1252", "latin_1"]

_COMMENT = re.compile(r"(?:^|(?<=[\s\d]))(?:[#!%]|//)")
_SPREADSHEET_ERROR = re.compile(r"#(?:N/A|NAME\?|(?:DIV/0|VALUE|REF|NUM|NULL)!)")  # not comments
# Fortran writes 1.0D-3, and 1.0-100 for 1e-100. An error may follow, as in 0.1234(4) or 0.12+-0.01.
_NUMBER = re.compile(
    r"([+-]?(?:\d+\.?\d*|\.\d+))(?:\((\d+\.?\d*)\))?(?:[edq]([+-]?\d+)|([+-]\d{3}))?"
    r"(?:\((\d+)\)|\xb1(\d*\.?\d+(?:e[+-]?\d+)?))?",
    re.IGNORECASE,
)
_PLUS_MINUS = re.compile(r"(?<=\d) *(?:\xb1|\+/?-) *(?=[\d.])")
_NOT_FINITE = re.compile(r"[+-]?(?:nan|inf|infinity)", re.IGNORECASE)


class Line(NamedTuple):
    number: int
    text: str  # up to any comment
    whole: str


class Dialect(NamedTuple):
    delimiter: str  # a space stands for any white space
    decimal_comma: bool

    def split(self, text: str) -> list[str]:
        if self.delimiter == " ":
            fields = re.findall(r'"[^"]*"|\S+', text)
        elif '"' in text and len(text) < csv.field_size_limit():
            fields = next(csv.reader([text], delimiter=self.delimiter, skipinitialspace=True))
        else:
            fields = text.split(self.delimiter)
        return [field.strip().strip("\"'").strip() for field in fields]

    def _match(self, field: str) -> re.Match[str] | None:
        if self.decimal_comma:
            field = field.replace(".", "?").replace(",", ".")
        return _NUMBER.fullmatch(field)

    def parse(self, field: str) -> float | None:
        if match := self._match(field):
            return float(f"{match[1]}e{match[3] or match[4] or 0}")
        return float(field) if _NOT_FINITE.fullmatch(field) else None

    def error(self, field: str) -> float:
        """The one that is written with the number, or zero."""
        match = self._match(field)
        if not match or not (digits := match[2] or match[5]):
            return float(match[6] or 0) if match else 0.0
        decimals = 0 if "." in digits else len(match[1].partition(".")[2])
        return float(f"{digits}e{int(match[3] or match[4] or 0) - decimals}")

    def numeric(self, text: str) -> tuple[int, ...]:
        return tuple(i for i, field in enumerate(self.split(text)) if self.parse(field) is not None)


_DIALECTS = [Dialect(*pair) for pair in itertools.product(";\t|, ", (False, True))]


def _json_as_csv(name: str, text: str) -> str:
    """A table as `Table.save` writes it."""
    try:
        table = json.loads(text)
        units = table["units"]
        header = [f"{column} [{unit}]" if unit else column for column, unit in units.items()]
        rows = [[json.dumps(row[column]) for column in units] for row in table["rows"]]
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        raise ValueError(
            f"{name} is not a JSON table with units and rows, as --save-r writes"
        ) from None
    return "\n".join(",".join(cells) for cells in [header, *rows])


def _data_of(line: str) -> str:
    if line.lstrip().startswith("@"):  # a command of Grace, in an .xvg file
        return ""
    line = _PLUS_MINUS.sub("\xb1", _SPREADSHEET_ERROR.sub("NaN", line))
    return _COMMENT.split(line, maxsplit=1)[0]


def read_lines(name: str) -> list[Line]:
    import charset_normalizer

    with open(name, "rb") as file:
        data = file.read(LARGEST_FILE + 1)
    if len(data) > LARGEST_FILE:
        raise ValueError(f"{name} is larger than the limit of {LARGEST_FILE >> 20} MiB")
    decoded = charset_normalizer.from_bytes(
        data, cp_isolation=_ENCODINGS, threshold=math.inf
    ).best()
    if decoded is None or "\0" in (text := str(decoded).rstrip("\0\x1a")):
        raise ValueError(f"{name} is not a text file: save the table as text or CSV")
    text = unicodedata.normalize("NFKC", text).translate({0x2212: "-", 0xFEFF: None, 0x200B: None})
    if text.lstrip().startswith("{"):
        text = _json_as_csv(name, text)
    return [
        Line(number, _data_of(whole), whole)
        for number, whole in enumerate(re.split(r"\r\n|\r|\n", text), start=1)
        if whole.strip(' \t,;|"')
    ]


def detect_layout(name: str, lines: Sequence[Line]) -> tuple[Dialect, tuple[int, ...]]:
    """The dialect that reads the most lines, and the columns that hold numbers in it."""
    texts = [line.text for line in lines if line.text.strip()]
    sample = texts[:: len(texts) // 100 + 1]
    found = {d: [c for c in map(d.numeric, sample) if len(c) >= 2] for d in _DIALECTS}

    def merit(dialect: Dialect) -> tuple[int, int, int]:
        fields = [field for text in sample for field in dialect.split(text)]
        broken = [f for f in fields if re.match(r"[+-]?\d", f) and dialect.parse(f) is None]
        return len(found[dialect]), -len(broken), sum(map(len, found[dialect]))

    dialect = max(found, key=merit)
    if not found[dialect]:
        raise ValueError(f"{name} has no lines with two columns of numbers")
    return dialect, Counter(found[dialect]).most_common(1)[0][0]
