"""What is odd about a recording of any format, as notices for the person who opened it."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from somnomark.i18n import tr, tr_count
from somnomark.recording.roles import Role, electrodes

if TYPE_CHECKING:
    from somnomark.recording.model import Recording

_PLAUSIBLE_EEG = (0.5, 1000.0)
"""The standard deviation of scalp EEG over a few seconds, in µV, with a wide margin on both sides."""
_PROBES = 15
_PROBE_SECONDS = 2.0
_MOST_NAMES = 6


def oddities(recording: "Recording") -> Iterator[str]:
    if not (recording.channels and recording.duration):
        return
    if outside := sum(not 0 <= each.onset <= recording.duration for each in recording.annotations):
        yield tr_count(
            "{count} annotation lies outside the recording, before its start or after its end. It is kept.",
            "{count} annotations lie outside the recording, before its start or after its end. All are kept.",
            outside,
        )
    sizes = _eeg_amplitudes(recording)
    least, greatest = _PLAUSIBLE_EEG
    if odd := {name: size for name, size in sizes.items() if not least <= size <= greatest}:
        yield tr(
            "The EEG's amplitude is implausible in {names}: about {size:.2g} µV, where 5 to 100 is usual. "
            "Check the unit, the gain and the electrode before scoring.",
            names=some_of(list(odd)),
            size=next(iter(odd.values())),
        )


def some_of(names: list[str]) -> str:
    """A list short enough for a banner."""
    if len(names) <= _MOST_NAMES:
        return ", ".join(names)
    shown = names[: _MOST_NAMES - 1]
    return tr("{names} and {count} more", names=", ".join(shown), count=len(names) - len(shown))


def _eeg_amplitudes(recording: "Recording") -> dict[str, float]:
    """The median over short stretches spread through the recording. Flat ones say nothing about units."""
    # A mastoid against its reference is rightly small.
    scalp = (each for each in recording.channels if not (electrodes(each.label) or ("",))[0].startswith("M"))
    eeg = [channel for channel in scalp if channel.role is Role.EEG]
    found: dict[str, list[float]] = {}
    for start in np.unique(np.linspace(0, max(recording.duration - _PROBE_SECONDS, 0), _PROBES)).tolist():
        for channel in eeg:
            samples = recording.read(channel.index, start, start + _PROBE_SECONDS)
            samples = samples[np.isfinite(samples)]
            if len(samples) and samples.min() < samples.max():
                found.setdefault(channel.name, []).append(float(samples.std(dtype=float)))
    return {name: float(np.median(sizes)) for name, sizes in found.items()}
