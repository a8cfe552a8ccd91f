"""A short name for a recording's samples. Scoring files store it, so what is hashed must never change."""

import hashlib
import re
from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import ArrayLike

_PROBES = 9
_PROBE_SAMPLES = 256
_LINK = re.compile(r"(?<= )Somnomark=([0-9a-f]{32})\b")


def fingerprint_of(counts: Sequence[int], read: Callable[[int, int, int], ArrayLike]) -> str:
    """Hashes each channel's count of samples, and a few runs of the integers `read(channel, first, stop)`."""
    digest = hashlib.sha256(np.array(counts, dtype="<i8").tobytes())
    for probe in range(_PROBES):
        for channel, count in enumerate(counts):
            first = max(count - _PROBE_SAMPLES, 0) * probe // (_PROBES - 1)
            values = read(channel, first, min(first + _PROBE_SAMPLES, count))
            digest.update(np.asarray(values, dtype="<i8").tobytes())
    return digest.hexdigest()[:32]


def link_subfield(own: str, origin: str) -> str:
    """For the header of a file whose samples were rounded from `origin`, to keep that fingerprint.

    It holds the difference, not the origin, so the link breaks when another program changes the samples.
    """
    return f"Somnomark={_difference(own, origin)}"


def find_link(recording_field: str) -> str | None:
    match = _LINK.search(recording_field)
    return match[0] if match else None


def follow_link(own: str, recording_field: str) -> str:
    match = _LINK.search(recording_field)
    return _difference(own, match[1]) if match else own


def _difference(first: str, second: str) -> str:
    return f"{int(first, 16) ^ int(second, 16):032x}"
