"""Seizure events scored by the SzCORE rules (Dan et al., 2024)."""

import math
from collections.abc import Sequence

from somnomark.analysis.counts import EventCounts
from somnomark.analysis.event_agreement import spans_of
from somnomark.dsp.intervals import Intervals
from somnomark.scoring.items import Mark

_EARLY_SECONDS, _LATE_SECONDS = 30.0, 60.0
_MERGE_SECONDS, _LONGEST_SECONDS = 90.0, 300.0


def szcore_events(reference: Sequence[Mark], candidate: Sequence[Mark]) -> EventCounts:
    """A seizure is found if a mark touches it, from 30 s before it to 60 s after."""
    seizures, marks = _as_events(reference), _as_events(candidate)
    marked = Intervals(marks)
    tolerated = [(start - _EARLY_SECONDS, stop + _LATE_SECONDS) for start, stop in seizures]
    found = [span for span in tolerated if marked.overlap(*span) > 0]
    explained = Intervals(found)
    false_alarms = sum(bool(explained.overlap(*span) == 0) for span in marks)
    return EventCounts(len(found), false_alarms, len(seizures) - len(found))


def _as_events(marks: Sequence[Mark]) -> list[tuple[float, float]]:
    """Marks less than 90 s apart are one event, and an event over 5 min is several."""
    merged: list[tuple[float, float]] = []
    for start, stop in spans_of(marks):
        if merged and start - merged[-1][1] < _MERGE_SECONDS:
            start = merged.pop()[0]
        merged.append((start, stop))
    return [
        (start + n * _LONGEST_SECONDS, min(start + (n + 1) * _LONGEST_SECONDS, stop))
        for start, stop in merged
        for n in range(math.ceil((stop - start) / _LONGEST_SECONDS))
    ]
