"""What the detectors of K-complexes and spindles share."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import replace

from somnomark.scoring.items import DEFAULT_THRESHOLD, Mark

LEAST_CONFIDENCE = 0.1
"""Weaker candidates are not worth keeping in reserve."""
_RESERVE_RATIO = 2
_SMALL_RESERVE = 10


def confidence_from(margin: float) -> float:
    """The logistic of a margin in log-odds: 0.5 at the operating point, 0.1 at -2.2 and 0.9 at 2.2."""
    confidence = round(0.5 + 0.5 * math.tanh(margin / 2), 3)
    # Rounding must not lift a candidate over the operating point.
    return min(confidence, 0.499) if margin < 0 else confidence


def merge_across_channels(marks: Iterable[Mark]) -> tuple[Mark, ...]:
    """One mark for each event, in time order, with its channels from the most confident to the least.

    The most confident mark gives the times and measures, and takes in those of other channels that overlap
    it. Two marks of one channel stay two events.
    """
    merged: list[Mark] = []
    for cluster in _clusters(marks):
        events: list[Mark] = []
        for mark in sorted(cluster, key=_confidence, reverse=True):
            same = next((n for n, event in enumerate(events) if _same_event(event, mark)), None)
            if same is None:
                events.append(mark)
            else:
                events[same] = replace(events[same], channels=events[same].channels + mark.channels)
        merged += events
    return tuple(sorted(merged, key=lambda mark: mark.onset))


def with_bounded_reserve(marks: Iterable[Mark]) -> tuple[Mark, ...]:
    """Every proposal and the strongest of the reserve, at most twice as many, in time order."""
    ranked = sorted((m for m in marks if _confidence(m) >= LEAST_CONFIDENCE), key=_confidence, reverse=True)
    proposed = sum(_confidence(mark) >= DEFAULT_THRESHOLD for mark in ranked)
    kept = ranked[: proposed + max(_RESERVE_RATIO * proposed, _SMALL_RESERVE)]
    return tuple(sorted(kept, key=lambda mark: mark.onset))


def _clusters(marks: Iterable[Mark]) -> Iterator[list[Mark]]:
    """Groups of marks that are chained by overlap."""
    cluster: list[Mark] = []
    reach = -math.inf
    for mark in sorted(marks, key=lambda mark: mark.onset):
        if cluster and mark.onset >= reach:
            yield cluster
            cluster = []
        cluster.append(mark)
        reach = max(reach, mark.end)
    if cluster:
        yield cluster


def _same_event(event: Mark, mark: Mark) -> bool:
    overlap = event.onset < mark.end and mark.onset < event.end
    return overlap and set(event.channels).isdisjoint(mark.channels)


def _confidence(mark: Mark) -> float:
    return 1.0 if mark.confidence is None else mark.confidence
