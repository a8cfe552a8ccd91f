"""Agreement between sets of marks, by event and by time."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from somnomark.analysis.counts import BinaryCounts, EventCounts
from somnomark.dsp.arrays import Floats, Mask
from somnomark.dsp.intervals import Intervals
from somnomark.scoring.items import Mark

TIME_STEP = 1 / 32
_INSTANT = 1e-6


def spans_of(marks: Sequence[Mark]) -> Intervals:
    return Intervals((mark.onset, max(mark.end, mark.onset + _INSTANT)) for mark in marks)


def union_of(*scorers: Sequence[Mark]) -> list[Mark]:
    """One mark for each stretch that any of the scorers marked."""
    marks = [mark for each in scorers for mark in each]
    return [Mark(marks[0].kind, start, stop - start) for start, stop in spans_of(marks)]


def match_events(
    reference: Sequence[Mark], candidate: Sequence[Mark], least_iou: float = 0.0
) -> list[tuple[int, int]]:
    """As many one-to-one pairs of indices as can overlap, by at least this intersection over union."""
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import maximum_bipartite_matching

    if not reference or not candidate:
        return []
    order = np.argsort([mark.onset for mark in candidate])
    onsets = np.array([candidate[n].onset for n in order])
    ends = np.maximum([candidate[n].end for n in order], onsets + _INSTANT)
    reach = np.maximum.accumulate(ends)
    rows, columns = [], []
    for row, mark in enumerate(reference):
        end = max(mark.end, mark.onset + _INSTANT)
        near = np.arange(np.searchsorted(reach, mark.onset), np.searchsorted(onsets, end))
        shared = np.minimum(ends[near], end) - np.maximum(onsets[near], mark.onset)
        whole = np.maximum(ends[near], end) - np.minimum(onsets[near], mark.onset)
        fitting = order[near[(shared > 1e-9) & (shared / whole >= least_iou - 1e-9)]].tolist()
        rows += [row] * len(fitting)
        columns += fitting
    graph = csr_array((np.ones(len(rows)), (rows, columns)), shape=(len(reference), len(candidate)))
    partners = maximum_bipartite_matching(graph, perm_type="column").tolist()
    return [(row, column) for row, column in enumerate(partners) if column >= 0]


def by_event(reference: Sequence[Mark], candidate: Sequence[Mark], least_iou: float = 0.0) -> EventCounts:
    hits = len(match_events(reference, candidate, least_iou))
    return EventCounts(hits, len(candidate) - hits, len(reference) - hits)


def time_mask(marks: Sequence[Mark], duration: float) -> Mask:
    """Whether the middle of each `TIME_STEP` is marked."""
    return spans_of(marks).contains((np.arange(round(duration / TIME_STEP)) + 0.5) * TIME_STEP)


def binary_counts(truth: Mask, called: Mask) -> BinaryCounts:
    cells = (truth & called, ~truth & called, truth & ~called, ~truth & ~called)
    return BinaryCounts(*(int(np.count_nonzero(cell)) for cell in cells))


def by_time(reference: Sequence[Mark], candidate: Sequence[Mark], duration: float) -> BinaryCounts:
    return binary_counts(time_mask(reference, duration), time_mask(candidate, duration))


@dataclass(frozen=True, eq=False)
class Roc:
    false_positive_rate: Floats
    sensitivity: Floats
    area: float


def roc(truth: Mask, scores: Floats) -> Roc | None:
    """None unless both classes occur."""
    from sklearn.metrics import auc, roc_curve

    if truth.all() or not truth.any():
        return None
    false_positives, true_positives, _ = roc_curve(truth, scores)
    return Roc(false_positives, true_positives, float(auc(false_positives, true_positives)))


def roc_by_time(reference: Sequence[Mark], candidate: Sequence[Mark], duration: float) -> Roc | None:
    """As the least confidence moves. A mark that has none counts as certain."""
    truth = time_mask(reference, duration)
    scores = np.full(len(truth), -1.0)
    for mark in candidate:
        first, stop = (max(0, int(np.ceil(time / TIME_STEP - 0.5))) for time in (mark.onset, mark.end))
        scores[first:stop] = np.maximum(
            scores[first:stop], 1.0 if mark.confidence is None else mark.confidence
        )
    return roc(truth, scores)


def overlap_counts(*scorings: Sequence[Mark]) -> dict[tuple[int, ...], int]:
    """A Venn count: marks that overlap are one event, counted under the scorings that have a part in it."""
    events = spans_of([mark for marks in scorings for mark in marks])
    present = [spans_of(marks).overlap(events.starts, events.stops) > 0 for marks in scorings]
    return dict(Counter(tuple(np.flatnonzero(row).tolist()) for row in np.transpose(present)))
