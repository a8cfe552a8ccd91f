"""Time-stamped annotation lists, as an EDF+ annotation signal holds them."""

import re
from collections.abc import Iterator
from decimal import Decimal

from somnomark.recording.edf_header import decode_text

_STAMP = re.compile(rb"([+-]\d+\.?\d*)(?:\x15(\d*\.?\d*))?")


def record_start(raw: bytes) -> Decimal | None:
    """The time stamp that opens a record's annotation signal."""
    match = _STAMP.match(raw)
    return Decimal(match[1].decode()) if match else None


def parse_annotations(raw: bytes) -> Iterator[tuple[Decimal, Decimal, str]]:
    """Onset, duration and text of each annotation in one record's annotation signal."""
    for annotation_list in raw.rstrip(b"\0").split(b"\0"):
        head, *texts = annotation_list.split(b"\x14")
        stamp, previous = _STAMP.fullmatch(head), head
        for text in texts:
            # Nihon Kohden leaves out the zero that ends the time-keeping list.
            if not previous and (following := _STAMP.fullmatch(text)):
                stamp = following
            elif text and stamp:
                yield Decimal(stamp[1].decode()), Decimal("0" + (stamp[2] or b"").decode()), decode_text(text)
            previous = text
