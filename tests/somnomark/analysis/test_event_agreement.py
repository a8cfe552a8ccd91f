import numpy as np
import pytest
from sklearn.metrics import matthews_corrcoef
from timescoring.annotations import Annotation
from timescoring.scoring import EventScoring

from somnomark.analysis.counts import EventCounts
from somnomark.analysis.event_agreement import by_event, by_time, overlap_counts, roc_by_time, time_mask
from somnomark.analysis.szcore import szcore_events
from somnomark.scoring.items import Mark


def marks(*spans):
    return [
        Mark("x", start, stop - start, confidence=sure[0] if sure else None) for start, stop, *sure in spans
    ]


def test_events_match_one_to_one_and_as_many_as_can():
    assert by_event(marks((0, 10)), marks((1, 2), (3, 4))) == EventCounts(1, 1, 0)
    assert by_event(marks((0, 10), (1, 2)), marks((1, 3), (8, 9))) == EventCounts(2, 0, 0)
    assert by_event(marks((0, 1)), marks((1, 2))) == EventCounts(0, 1, 1)
    assert by_event(marks((5, 5)), marks((5, 5))) == EventCounts(1, 0, 0)


def test_a_strict_match_needs_enough_intersection_over_union():
    assert [by_event(marks((0, 2)), marks((1, 4)), least).hits for least in (0.25, 0.26)] == [1, 0]


def test_f_scores_weigh_misses_as_defined():
    counts = EventCounts(hits=6, false_alarms=2, misses=4)
    assert (counts.recall, counts.precision, counts.f1, counts.f2) == pytest.approx((0.6, 0.75, 2 / 3, 0.625))
    assert (EventCounts().f1, EventCounts(misses=1).f1, EventCounts(misses=1).precision) == (None, 0, None)


def test_figures_by_time():
    reference, candidate = marks((10, 30)), marks((20, 35))
    counts = by_time(reference, candidate, 100)
    assert (counts.sensitivity, counts.specificity) == (0.5, 75 / 80)
    assert (counts.precision, counts.negative_predictive_value) == (10 / 15, 75 / 85)
    assert counts.mcc == pytest.approx(
        matthews_corrcoef(time_mask(reference, 100), time_mask(candidate, 100))
    )


def test_the_roc_curve_follows_the_confidences():
    curve = roc_by_time(marks((0, 10)), marks((0, 5, 0.9), (10, 15, 0.6), (5, 10, 0.3)), 20)
    assert curve.area == pytest.approx(0.75)
    assert roc_by_time([], marks((0, 5)), 20) is None


def test_three_way_overlaps():
    venn = overlap_counts(marks((0, 1), (5, 6)), marks((0.5, 2), (9, 10)), marks((0, 3), (9, 11), (20, 21)))
    assert venn == {(0, 1, 2): 1, (0,): 1, (1, 2): 1, (2,): 1}


@pytest.mark.parametrize("seed", range(60))
def test_szcore_counts_are_those_of_the_timescoring_package(seed):
    rng = np.random.default_rng(seed)
    edges = [
        np.sort(rng.choice(7200, 2 * rng.integers(1, 14), replace=False)).reshape(-1, 2) for _ in range(2)
    ]
    spans = [
        [(start, min(stop, start + rng.choice([8, 60, 900]))) for start, stop in each.tolist()]
        for each in edges
    ]
    theirs = EventScoring(*(Annotation(each, 1, 7200) for each in spans))
    ours = szcore_events(*(marks(*each) for each in spans))
    assert ours == EventCounts(theirs.tp, theirs.fp, theirs.refTrue - theirs.tp)
