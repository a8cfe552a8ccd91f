"""The reader of EDF, EDF+ and BDF files."""

import threading
import weakref
from bisect import bisect_right
from datetime import timedelta
from decimal import Decimal
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from somnomark.dsp.arrays import Floats, Integers
from somnomark.errors import InputError
from somnomark.files import cause_of, require_file
from somnomark.i18n import tr
from somnomark.recording.edf_annotations import parse_annotations, record_start
from somnomark.recording.edf_header import (
    BLOCK_BYTES,
    EdfHeader,
    SignalHeader,
    looks_like_edf,
    parse_header,
    signal_count,
)
from somnomark.recording.model import MICROVOLTS, Annotation, Channel, Recording, unique_names
from somnomark.recording.roles import Role, guess_role

_READ_BYTES = 16 << 20
_TO_MICROVOLTS = {"v": 1e6, "mv": 1e3, "uv": 1.0, "µv": 1.0, "μv": 1.0, "microv": 1.0, "nv": 1e-3}


class _Segment(NamedTuple):
    """Records that follow each other without a gap."""

    onset: float
    first_record: int
    record_count: int


class EdfRecording(Recording):
    """Reads by position, never through a memory map, so a share that drops raises an error."""

    path: Path

    def __init__(self, path: Path) -> None:
        size = require_file(path)
        self.path = path
        self._file = path.open("rb", buffering=0)
        self._close = weakref.finalize(self, self._file.close)
        self._lock = threading.Lock()
        self._last_read = threading.local()
        self.header = self._read_header(size)
        self._offsets = self.header.offsets
        self.record_count = self._count_records(size)
        signals = list(enumerate(self.header.signals))
        self.signal_numbers = [number for number, signal in signals if not signal.holds_annotations]
        self._annotation_numbers = [number for number, signal in signals if signal.holds_annotations]
        ordinary = [self.header.signals[number] for number in self.signal_numbers]
        names = unique_names(signal.label for signal in ordinary)
        self.channels = tuple(self._channel(n, signal, names[n]) for n, signal in enumerate(ordinary))
        self.first_stamp = (self._stamp(0) if self.record_count else None) or Decimal(0)
        if self.header.start:
            self.start = self.header.start + timedelta(seconds=float(self.first_stamp))
        self._segments = self._find_segments()
        length = float(self.header.record_duration)
        ends = [segment.onset + segment.record_count * length for segment in self._segments]
        self.duration = ends[-1]
        self.gaps = tuple(
            (end, after.onset - end) for end, after in zip(ends, self._segments[1:], strict=False)
        )

    def close(self) -> None:
        self._close()

    @cached_property
    def annotations(self) -> tuple[Annotation, ...]:
        return tuple(
            Annotation(float(onset - self.first_stamp), float(duration), text)
            for record in range(self.record_count)
            for number in self._annotation_numbers
            for onset, duration, text in parse_annotations(self._signal_bytes(record, number))
        )

    def read_samples(self, channel: int, first: int, stop: int) -> Floats:
        result = np.full(stop - first, np.nan, dtype=np.float32)
        number, rate = self.signal_numbers[channel], self.channels[channel].rate
        signal = self.header.signals[number]
        gain, shift = _calibration(signal)
        step = max(1, _READ_BYTES // self._offsets[-1]) * signal.samples_per_record
        earliest = bisect_right(self._segments, first, key=lambda segment: round(segment.onset * rate))
        for segment in self._segments[max(earliest - 1, 0) :]:
            origin = round(segment.onset * rate)
            if origin >= stop:
                break
            end = min(stop, origin + segment.record_count * signal.samples_per_record)
            for low in range(max(first, origin), end, step):
                high = min(low + step, end)
                base = segment.first_record * signal.samples_per_record - origin
                result[low - first : high - first] = (
                    self._digital(number, base + low, base + high) * gain + shift
                )
        return result

    def raw_records(self, first: int, count: int) -> NDArray[np.uint8]:
        """Whole records as they are in the file, one a row."""
        # Callers ask for one channel after another over the same stretch.
        if getattr(self._last_read, "span", None) != (first, count):
            size = self._offsets[-1]
            raw = self._read_at(self.header.size + first * size, count * size)
            self._last_read.records = np.frombuffer(raw, dtype=np.uint8).reshape(count, size)
            self._last_read.span = (first, count)
        records: NDArray[np.uint8] = self._last_read.records
        return records

    def _digital(self, number: int, first: int, stop: int) -> Integers:
        per_record = self.header.signals[number].samples_per_record
        record, skip = divmod(first, per_record)
        records = self.raw_records(record, -(-stop // per_record) - record)
        raw = np.ascontiguousarray(records[:, self._offsets[number] : self._offsets[number + 1]])
        if self.header.is_bdf:
            widened = np.zeros((raw.size // 3, 4), dtype=np.uint8)
            widened[:, 1:] = raw.reshape(-1, 3)
            values = widened.view("<i4").ravel() >> 8
        else:
            values = raw.view("<i2").ravel()
        return np.asarray(values[skip : skip + stop - first])

    def _read_at(self, position: int, size: int) -> bytes:
        try:
            with self._lock:
                self._file.seek(position)
                raw = self._file.read(size)
            cause = None if len(raw) == size else tr("it has become shorter")
        except OSError as error:
            cause = cause_of(error)
        if cause:
            raise InputError(
                tr("{path} can no longer be read: {cause}. Open it again.", path=self.path, cause=cause)
            )
        return raw

    def _read_header(self, size: int) -> EdfHeader:
        main = self._read_at(0, min(size, BLOCK_BYTES))
        if not looks_like_edf(main):
            raise InputError(tr("{path} is not an EDF or BDF recording. Export it as EDF.", path=self.path))
        try:
            if size < BLOCK_BYTES or size < (header_size := BLOCK_BYTES * (signal_count(main) + 1)):
                raise InputError(tr("it is cut short inside its header"))
            return parse_header(self._read_at(0, header_size))
        except InputError as error:
            raise InputError(
                tr("{path} is damaged: {cause}. Copy or export it again.", path=self.path, cause=error)
            ) from None

    def _count_records(self, size: int) -> int:
        held = (size - self.header.size) // self._offsets[-1]
        if held != self.header.record_count:
            self.notices += (
                tr(
                    "The header promises {promised} records, but the file holds {held}. Those are shown.",
                    promised=self.header.record_count,
                    held=held,
                ),
            )
        return held

    def _channel(self, index: int, signal: SignalHeader, name: str) -> Channel:
        unit = MICROVOLTS if signal.unit.lower() in _TO_MICROVOLTS else signal.unit
        gain, shift = _calibration(signal)
        low, high = sorted((signal.digital_min * gain + shift, signal.digital_max * gain + shift))
        role = guess_role(signal.label, unit) if gain else Role.OFF
        rate = float(signal.samples_per_record / self.header.record_duration)
        return Channel(index, signal.label, name, rate, unit, role, (low, high))

    def _signal_bytes(self, record: int, number: int) -> bytes:
        start, stop = self._offsets[number : number + 2]
        return self._read_at(self.header.size + record * self._offsets[-1] + start, stop - start)

    def _stamp(self, record: int) -> Decimal | None:
        numbers = self._annotation_numbers
        return record_start(self._signal_bytes(record, numbers[0])) if numbers else None

    def _find_segments(self) -> list[_Segment]:
        length, breaks = self.header.record_duration, [(Decimal(0), 0)]
        if self.header.reserved[3:5] == "+D":
            for record in range(1, self.record_count):
                onset, first = breaks[-1]
                stamp = self._stamp(record)
                if stamp is not None and stamp - self.first_stamp > onset + (record - first) * length:
                    breaks.append((stamp - self.first_stamp, record))
        stops = [*(first for _, first in breaks[1:]), self.record_count]
        return [
            _Segment(float(onset), first, stop - first)
            for (onset, first), stop in zip(breaks, stops, strict=True)
        ]


def _calibration(signal: SignalHeader) -> tuple[float, float]:
    """Gain and shift from digital values to the channel's unit. A dummy channel has no gain."""
    steps = signal.digital_max - signal.digital_min
    if not steps:
        return 0.0, 0.0
    scale = _TO_MICROVOLTS.get(signal.unit.lower(), 1.0)
    gain = float(signal.physical_max - signal.physical_min) / steps * scale
    return gain, float(signal.physical_min) * scale - signal.digital_min * gain
