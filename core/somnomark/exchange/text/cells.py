"""Putting values into the cells of a TSV or CSV file, and taking them out again."""

import csv
import re
from collections.abc import Iterable, Sequence
from pathlib import Path

from somnomark.files import replacing

NO_VALUE = "n/a"
_MISSING = frozenset(("", NO_VALUE, "na", "nan", "null", "none", "-", "--", ".", "[]"))
_NEEDS_GUARD = re.compile(r"'*(?:\s*[=+\-@\uff1d\uff0b\uff0d\uff20]|[\t\r\n]|\s*n/a\s*\Z)", re.IGNORECASE)
_CHANNEL = re.compile(r"(?:\\.|[^,])+", re.DOTALL)


def as_text(cell: str) -> str:
    """Guard a person's text with an apostrophe where a spreadsheet would take it for a formula."""
    return "'" + cell if _NEEDS_GUARD.match(cell) else cell


def from_text(cell: str) -> str:
    """The text as it was typed; empty for no value."""
    if cell.startswith("'"):
        return cell[1:] if _NEEDS_GUARD.match(cell) else cell
    return "" if cell.strip().lower() == NO_VALUE else cell


def is_missing(cell: str) -> bool:
    """For a cell that should hold a number or a keyword, however its program spells no value."""
    return cell.lower() in _MISSING


def as_decimal(value: float) -> str:
    """To a millionth, with neither an exponent nor idle zeros."""
    return f"{round(value, 6) + 0.0:.6f}".rstrip("0").rstrip(".")


def join_channels(channels: Iterable[str]) -> str:
    return ",".join(re.sub(r"([,\\])", r"\\\1", name) for name in channels)


def split_channels(cell: str) -> tuple[str, ...]:
    names = (re.sub(r"\\([,\\])", r"\1", name).strip() for name in _CHANNEL.findall(cell))
    return tuple(name for name in names if name)


def write_rows(path: Path, rows: Iterable[Sequence[str]], separator: str, encoding: str = "utf-8") -> None:
    """All or nothing. A cell that holds the separator, a quote or a line break is quoted."""
    with (
        replacing(path) as temporary,
        temporary.open("w", encoding=encoding, errors="replace", newline="") as file,
    ):
        plain = csv.writer(file, delimiter=separator, lineterminator="\n")
        # Before Python 3.13, the writer sees no line break in a lone carriage return.
        careful = csv.writer(file, delimiter=separator, lineterminator="\n", quoting=csv.QUOTE_ALL)
        for row in rows:
            (careful if "\r" in "".join(row) else plain).writerow(row)
