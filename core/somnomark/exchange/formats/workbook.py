"""Excel workbooks (.xlsx), read as values: no formula is worked out and no macro runs."""

import datetime as dt
import unicodedata
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path
from typing import Any

from somnomark.errors import InputError
from somnomark.exchange.limits import MAX_CELLS, MAX_ENTRIES, require_count, require_size
from somnomark.exchange.tables.rows import Row, Sheet, row_of
from somnomark.i18n import tr

MAGIC = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
"""Of .xlsx, and of the older .xls, which is recognised only to be refused."""
_MOST_PACKING = 200
"""Real sheets pack about tenfold. A file that packs far better is built to fill the memory."""


def read_sheets(path: Path) -> dict[str, Sheet]:
    """The visible sheets that hold something, by name."""
    from openpyxl import load_workbook

    try:
        with zipfile.ZipFile(path) as archive:
            unpacked = sum(member.file_size for member in archive.infolist())
        require_size(unpacked)
        if unpacked > max(_MOST_PACKING * path.stat().st_size, 1 << 22):
            raise InputError(
                tr("It unpacks to far more than a workbook of its size can hold. Save it as CSV.")
            )
        with (
            path.open("rb") as file,
            warnings.catch_warnings(action="ignore"),
            closing(load_workbook(file, read_only=True, data_only=True, keep_links=False)) as book,
        ):
            sheets = {s.title: Sheet(list(_rows(s))) for s in book.worksheets if s.sheet_state == "visible"}
    except InputError:
        raise
    except Exception as error:  # openpyxl lets through whatever its parsers raise.
        raise InputError(tr("It is not a whole .xlsx workbook. Save it again as .xlsx or CSV.")) from error
    return {name: sheet for name, sheet in sheets.items() if sheet.rows}


def _rows(sheet: Any) -> Iterator[Row]:
    sheet.reset_dimensions()  # The size that a sheet claims is often wrong, and may be absurd.
    cells = 0
    for line, values in enumerate(sheet.iter_rows(values_only=True), start=1):
        cells += len(values)
        require_count(line - 1, MAX_ENTRIES)
        require_count(cells, MAX_CELLS)
        if row := row_of(line, [_text(value) for value in values]):
            yield row


def _text(value: object) -> str:
    """As a text file would spell it, in a way that can be read in one way only."""
    if isinstance(value, float):
        return str(int(value)) if value.is_integer() else f"{value:.10f}"
    if isinstance(value, dt.timedelta):
        minutes, seconds = divmod(round(value.total_seconds(), 3), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:06.3f}"
    if isinstance(value, dt.datetime) and value.year <= 1904:
        return value.time().isoformat()  # A time that was counted on past midnight.
    if isinstance(value, dt.datetime) and value.time() == dt.time():
        return value.date().isoformat()
    return "" if value is None else unicodedata.normalize("NFC", str(value))
