"""Time-stamped annotation lists, as an EDF+ annotation signal holds them."""

import re
from collections.abc import Iterator
from decimal import Decimal

import numpy as np

from somnomark.recording.edf_file import Bytes, EdfFile
from somnomark.recording.edf_header import decode_text

_NUMBER = rb"(?:\d{1,15}(?:[.,]\d*)?|[.,]\d+)(?:[eE][+-]?\d\d?)?"
_STAMP = re.compile(rb" *([+-]?%b) *(?:\x15 *([+-]?%b)? *)?" % (_NUMBER, _NUMBER))
_TIME_KEEPING = re.compile(rb" *([+-]?%b) *(?:\x15[\d.]*)?\x14[\x14\0]" % _NUMBER)
_LIST = re.compile(rb"[^\0]+")


def record_start(raw: bytes) -> Decimal | None:
    """The time stamp that opens a record's annotation signal."""
    match = _TIME_KEEPING.match(raw)
    return _decimal(match[1]) if match else None


def parse_annotations(raw: bytes) -> Iterator[tuple[Decimal, Decimal, str]]:
    """Onset, duration and text of each annotation in one record's annotation signal."""
    for annotation_list in _LIST.finditer(raw.rstrip(b"\0")):
        head, *texts = annotation_list[0].split(b"\x14")
        stamp, previous = _STAMP.fullmatch(head), head
        for text in texts:
            # Nihon Kohden leaves out the zero that ends the time-keeping list.
            if not previous and text[:1] in b"+-" and (following := _STAMP.fullmatch(text)):
                stamp = following
            elif text.strip() and stamp:
                yield _decimal(stamp[1]), max(_decimal(stamp[2] or b"0"), Decimal(0)), decode_text(text)
            previous = text


def read_annotations(file: EdfFile) -> Iterator[tuple[Decimal, Decimal, str]]:
    """Every annotation of a file, with onsets from the header's start."""
    header = file.header
    columns = [header.columns[n] for n, signal in enumerate(header.signals) if signal.holds_annotations]
    if not columns:
        return
    for _, rows in file.column(slice(None), 0, file.record_count):
        for column in columns:
            for row in _with_text(rows[:, column]):
                yield from parse_annotations(row.tobytes())


def _with_text(rows: Bytes) -> Bytes:
    """Drops, without parsing them, the many rows in which nothing follows a time stamp."""
    return rows[((rows[:, :-1] == 0x14) & (rows[:, 1:] != 0x14) & (rows[:, 1:] != 0)).any(axis=1)]


def _decimal(raw: bytes) -> Decimal:
    return Decimal(raw.replace(b",", b".").decode())
