"""Builds EDF files byte by byte, faults included, and checks files against the EDF+ specification.

It shares no code with the reader and the writer that it tests.
"""

import re
from dataclasses import dataclass, field
from datetime import datetime
from decimal import Decimal
from itertools import accumulate, pairwise

import numpy as np

MAIN_FIELDS = {
    "version": 8, "patient": 80, "recording": 80, "date": 8, "time": 8, "header_bytes": 8, "reserved": 44,
    "record_count": 8, "record_duration": 8, "signal_count": 4,
}  # fmt: skip
SIGNAL_FIELDS = {
    "label": 16, "transducer": 80, "unit": 8, "physical_min": 8, "physical_max": 8, "digital_min": 8,
    "digital_max": 8, "prefilter": 80, "samples": 8, "reserved": 32,
}  # fmt: skip


@dataclass
class Wave:
    """An ordinary signal; by default seeded noise in steps of 0.1 µV. Any field may be text or bytes."""

    label: object = "C3-M2"
    samples: int = 100
    unit: object = "uV"
    physical_min: object = "-3276.8"
    physical_max: object = "3276.7"
    digital_min: object = -32768
    digital_max: object = 32767
    transducer: object = ""
    prefilter: object = ""
    digital: object = None


@dataclass
class Lists:
    """An annotation signal, with the bytes of each record."""

    records: list = field(default_factory=list)
    label: str = "EDF Annotations"


def stamped(stamps, extra=None):
    """An annotation signal with these time stamps, and after them the bytes that `extra` has for a record."""
    return Lists(
        [f"+{stamp}\x14\x14\0".encode() + (extra or {}).get(n, b"") for n, stamp in enumerate(stamps)]
    )


def noise(count, seed=0):
    """The digital values of the signal at place `seed` of a built file."""
    return np.random.default_rng(seed).integers(-500, 500, count)


def edf_bytes(signals=None, records=10, *, bdf=False, **main):
    """`main` overrides fields of the main header, by the names of `MAIN_FIELDS`."""
    signals, width = [Wave()] if signals is None else signals, 3 if bdf else 2
    built = [_signal(signal, records, width, seed) for seed, signal in enumerate(signals)]
    fields = {
        "version": b"\xffBIOSEMI" if bdf else "0",
        "patient": "X X X X",
        "recording": "Startdate 02-MAR-2021 X X X",
        "date": "02.03.21",
        "time": "22.30.00",
        "header_bytes": 256 * (len(signals) + 1),
        "reserved": "EDF+C" if any(isinstance(signal, Lists) for signal in signals) else "",
        "record_count": records,
        "record_duration": 1,
        "signal_count": len(signals),
    } | main
    header = [_padded(fields[name], size) for name, size in MAIN_FIELDS.items()]
    header += [_padded(each.get(name, ""), size) for name, size in SIGNAL_FIELDS.items() for each, _ in built]
    return b"".join(header) + (np.hstack([rows for _, rows in built]).tobytes() if built else b"")


def build_edf(path, signals=None, records=10, **options):
    path.write_bytes(edf_bytes(signals, records, **options))
    return path


def _signal(signal, records, width, seed):
    if isinstance(signal, Lists):
        samples = max(map(len, signal.records), default=0) // width + 1
        raw = b"".join(each.ljust(samples * width, b"\0") for each in signal.records)
        rows = np.frombuffer(raw.ljust(records * samples * width, b"\0"), np.uint8)
        return vars(Wave(signal.label, samples, "", -1, 1)), rows.reshape(records, samples * width)
    values = noise(records * signal.samples, seed) if signal.digital is None else signal.digital
    stored = np.asarray(values, "<i4").view(np.uint8).reshape(-1, 4)[:, :width]
    return vars(signal), stored.reshape(records, signal.samples * width)


def _padded(value, size):
    raw = value if isinstance(value, bytes) else str(value).encode()
    assert len(raw) <= size, value
    return raw.ljust(size)


@dataclass
class Dissected:
    main: dict
    signals: list
    """The header fields of each signal, and under `rows` its bytes, a row for each record."""

    @property
    def waves(self):
        return [each for each in self.signals if not each["label"].endswith("DF Annotations")]

    @property
    def stored(self):
        """The bytes of each ordinary signal."""
        return [each["rows"].tobytes() for each in self.waves]


def dissect(path):
    raw = path.read_bytes()
    edges = pairwise([0, *accumulate(MAIN_FIELDS.values())])
    main = {
        name: raw[a:b].decode("latin-1").rstrip() for name, (a, b) in zip(MAIN_FIELDS, edges, strict=True)
    }
    signals, position = [{} for _ in range(int(main["signal_count"]))], 256
    for name, size in SIGNAL_FIELDS.items():
        for signal in signals:
            signal[name], position = (
                raw[position : position + size].decode("latin-1").rstrip(),
                position + size,
            )
    ends = list(accumulate(int(signal["samples"]) * (3 if raw[0] == 255 else 2) for signal in signals))
    body = np.frombuffer(raw, np.uint8, offset=position)
    rows = body[: len(body) // ends[-1] * ends[-1]].reshape(-1, ends[-1])
    for signal, (start, stop) in zip(signals, pairwise([0, *ends]), strict=True):
        signal["rows"] = rows[:, start:stop]
    return Dissected(main, signals)


_DATE = r"(X|\d\d-(?:JAN|FEB|MAR|APR|MAY|JUN|JUL|AUG|SEP|OCT|NOV|DEC)-\d{4})"
_ONSET = r"[+-]\d+(?:\.\d+)?"
_LIST = rf"{_ONSET}(?:\x15\d+(?:\.\d+)?)?\x14(?:[^\x00-\x08\x0b\x0c\x0e-\x1f]+\x14)+\x00"


def assert_conforms(path, largest_record=61_440):
    """Fails unless the file is EDF+ or BDF+ to the letter."""
    raw, file = path.read_bytes(), dissect(path)
    main, family = file.main, "BDF" if raw[0] == 255 else "EDF"
    size, record = 256 * (len(file.signals) + 1), sum(each["rows"].shape[1] for each in file.signals)
    assert main["version"] == ("\xffBIOSEMI" if family == "BDF" else "0")
    assert all(32 <= byte < 127 for byte in raw[1:size])
    assert int(main["header_bytes"]) == size
    assert len(raw) == size + int(main["record_count"]) * record
    assert record <= largest_record
    assert re.fullmatch(rf"\S+ [MFX] {_DATE}( \S+)+", main["patient"])
    stated = re.fullmatch(rf"Startdate {_DATE}( \S+){{3,}}", main["recording"])[1]
    start = datetime.strptime(main["date"] + main["time"], "%d.%m.%y%H.%M.%S")
    year = int(main["date"][-2:])
    assert stated in ("X", f"{start:%d-%b}-{year + (1900 if year >= 85 else 2000)}".upper())
    half = 1 << (23 if family == "BDF" else 15)
    for signal in file.signals:
        assert -half <= int(signal["digital_min"]) < int(signal["digital_max"]) < half
        assert float(signal["physical_min"]) != float(signal["physical_max"])
        assert int(signal["samples"]) > 0
    (lists,) = (each for each in file.signals if each["label"] == f"{family} Annotations")
    assert (int(lists["digital_min"]), int(lists["digital_max"])) == (-half, half - 1)
    assert lists["transducer"] == lists["unit"] == lists["prefilter"] == lists["reserved"] == ""
    shape = re.compile(rf"({_ONSET})\x14\x14\x00(?:{_LIST})*\x00*")
    stamps = [Decimal(shape.fullmatch(row.tobytes().decode())[1]) for row in lists["rows"]]
    length = Decimal(main["record_duration"])
    steps = {later - earlier - length for earlier, later in pairwise(stamps)}
    assert 0 <= stamps[0] < 1
    assert bool(length) == bool(file.waves)
    assert min(steps, default=0) >= 0
    assert main["reserved"] == family + ("+D" if any(steps) else "+C")
