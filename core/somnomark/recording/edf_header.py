"""The header of an EDF or BDF file."""

import re
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal, InvalidOperation
from itertools import accumulate

from somnomark.errors import InputError
from somnomark.i18n import tr

BLOCK_BYTES = 256
BDF_VERSION = b"\xffBIOSEMI"
MAIN_WIDTHS = (8, 80, 80, 8, 8, 8, 44, 8, 8, 4)
SIGNAL_WIDTHS = (16, 80, 8, 8, 8, 8, 8, 80, 8, 32)


@dataclass(frozen=True)
class SignalHeader:
    label: str
    transducer: str
    unit: str
    physical_min: Decimal
    physical_max: Decimal
    digital_min: int
    digital_max: int
    prefilter: str
    samples_per_record: int

    @property
    def holds_annotations(self) -> bool:
        return self.label in ("EDF Annotations", "BDF Annotations")


@dataclass(frozen=True)
class EdfHeader:
    is_bdf: bool
    patient: str
    recording: str
    start: datetime | None
    reserved: str
    record_count: int
    record_duration: Decimal
    signals: tuple[SignalHeader, ...]

    @property
    def sample_bytes(self) -> int:
        return 3 if self.is_bdf else 2

    @property
    def size(self) -> int:
        return BLOCK_BYTES * (len(self.signals) + 1)

    @property
    def offsets(self) -> list[int]:
        """Where each signal starts in a record, in bytes, and last the record's size."""
        return [0, *accumulate(signal.samples_per_record * self.sample_bytes for signal in self.signals)]


def decode_text(raw: bytes) -> str:
    """UTF-8 where that is valid, else Latin-1: files use both, whatever the standard says."""
    try:
        return raw.decode("utf-8")
    except UnicodeDecodeError:
        return raw.decode("latin-1")


def looks_like_edf(head: bytes) -> bool:
    return head[:8] == BDF_VERSION or head[:8].rstrip(b" \0") == b"0"


def signal_count(main_block: bytes) -> int:
    return int(_number(_field(main_block[252:256]), tr("number of signals")))


def parse_header(raw: bytes) -> EdfHeader:
    """`raw` is the whole header: a block for the file and one for each signal."""
    starts = [0, *accumulate(MAIN_WIDTHS)]
    _, patient, recording, date, time, _, reserved, records, duration, _ = (
        _field(raw[start : start + width]) for start, width in zip(starts, MAIN_WIDTHS, strict=False)
    )
    count = signal_count(raw)
    columns, position = [], BLOCK_BYTES
    for width in SIGNAL_WIDTHS:
        columns.append([_field(raw[position + n * width : position + (n + 1) * width]) for n in range(count)])
        position += count * width
    return EdfHeader(
        is_bdf=raw[:8] == BDF_VERSION,
        patient=patient,
        recording=recording,
        start=_start(date, time),
        reserved=reserved,
        record_count=int(_number(records, tr("number of records"))),
        record_duration=_number(duration, tr("record duration")),
        signals=tuple(_signal(*fields) for fields in zip(*columns, strict=True)),
    )


def _signal(label: str, transducer: str, unit: str, *rest: str) -> SignalHeader:
    low, high, digital_low, digital_high = (
        _number(text, tr("range of signal “{label}”", label=label)) for text in rest[:4]
    )
    samples = int(_number(rest[5], tr("sample count of signal “{label}”", label=label)))
    return SignalHeader(
        label, transducer, unit, low, high, int(digital_low), int(digital_high), rest[4], samples
    )


def _field(raw: bytes) -> str:
    return decode_text(raw.strip(b" \0"))


def _number(text: str, field: str) -> Decimal:
    try:
        value = Decimal(text.replace(",", "."))
        if value.is_finite():
            return value
    except InvalidOperation:
        pass
    raise InputError(tr("its header gives {text!r} as the {field}", text=text, field=field))


def _start(date: str, time: str) -> datetime | None:
    try:
        day, month, year, hour, minute, second = map(int, re.findall(r"\d+", f"{date} {time}"))
        return datetime(year + (1900 if year >= 85 else 2000), month, day, hour, minute, second)
    except ValueError:
        return None
