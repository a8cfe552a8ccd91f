from dataclasses import replace

import numpy as np
import pytest

from somnomark.methods.events import confidence_from
from somnomark.methods.learning.marks import LEAST_DECISIONS, OWN_CONFIDENCE, rescore
from somnomark.scoring.items import SPINDLE, Mark, Status
from somnomark.scoring.review import FIRST_END, FIRST_ONSET


def proposals(count=300):
    rng = np.random.default_rng(0)
    return [
        Mark(
            SPINDLE,
            10.0 * n,
            1.0,
            confidence=confidence_from(rng.uniform(-1.5, 2)),
            measures={"frequency": rng.uniform(11, 15), "amplitude": rng.uniform(20, 60)},
            id=str(n),
        )
        for n in range(count)
    ]


def shown(marks):
    return [mark for mark in marks if mark.confidence >= 0.5]


def reviewed(marks, likes, count=30):
    decided = {
        mark.id: replace(mark, status=Status.ACCEPTED if likes(mark) else Status.REJECTED)
        for mark in shown(marks)[:count]
    }
    return [decided.get(mark.id, mark) for mark in marks]


def is_fast(mark):
    return mark.measures["frequency"] > 13


def confidences(updated):
    return {identity: mark.confidence for identity, mark in updated.items()}


def test_a_scorer_who_wants_only_fast_spindles_is_shown_mostly_those():
    marks = reviewed(proposals(), is_fast)
    updated = rescore(marks)
    before, after = shown([mark for mark in marks if mark.id in updated]), shown(updated.values())
    assert np.mean([is_fast(mark) for mark in before]) < 0.6
    assert np.mean([is_fast(mark) for mark in after]) > 0.75
    assert sum(map(is_fast, after)) > 0.85 * sum(map(is_fast, before))


def test_rejections_hide_proposals_and_acceptances_bring_out_the_reserve():
    open_before = len(shown(proposals())) - 30
    assert len(shown(rescore(reviewed(proposals(), lambda _: False)).values())) < open_before / 10
    assert len(shown(rescore(reviewed(proposals(), lambda _: True)).values())) > open_before


def test_only_open_marks_come_back_and_only_their_confidence_changes():
    marks = reviewed(proposals(), is_fast)
    still_open = [mark for mark in marks if mark.status is Status.PROPOSED]
    updated = rescore(marks)
    assert list(updated) == [mark.id for mark in still_open]
    for mark in still_open:
        new = updated[mark.id]
        assert new == replace(
            mark, confidence=new.confidence, measures={**mark.measures, OWN_CONFIDENCE: mark.confidence}
        )


def test_updating_again_changes_nothing():
    marks = reviewed(proposals(), is_fast)
    once = rescore(marks)
    assert rescore([once.get(mark.id, mark) for mark in marks]) == once


def test_too_few_decisions_give_nothing():
    assert rescore(reviewed(proposals(), is_fast, LEAST_DECISIONS - 1)) == {}
    assert rescore(reviewed(proposals(), is_fast, LEAST_DECISIONS)) != {}
    assert rescore([]) == {}


def test_marks_drawn_over_the_reserve_teach_and_are_not_proposed_again():
    marks = proposals()
    missed = [mark for mark in marks if mark.confidence < 0.5 and is_fast(mark)][:15]
    drawn = [Mark(SPINDLE, mark.onset + 0.2, 1.0, status=Status.ACCEPTED) for mark in missed]
    updated = rescore([*marks, *drawn])
    assert not {mark.id for mark in (*missed, *drawn)} & set(updated)
    fast, slow = ([m.confidence for m in updated.values() if is_fast(m) == side] for side in (True, False))
    assert np.mean(fast) > np.mean(slow) + 0.1


def test_a_corrected_mark_is_learnt_from_as_the_method_measured_it():
    marks = reviewed(proposals(), is_fast)
    moved = [
        replace(m, duration=3.0, measures={**m.measures, FIRST_ONSET: m.onset, FIRST_END: m.end})
        if m.status is Status.ACCEPTED
        else m
        for m in marks
    ]
    assert rescore(moved) == rescore(marks)


def test_the_unit_of_a_measure_makes_no_difference():
    marks = reviewed(proposals(), is_fast)
    scaled = [replace(m, measures={name: 1e6 * value for name, value in m.measures.items()}) for m in marks]
    assert confidences(rescore(scaled)) == pytest.approx(confidences(rescore(marks)))


def test_marks_with_missing_measures_and_extreme_confidences_are_rescored():
    odd = [Mark(SPINDLE, 9000.0 + n, 0.0, confidence=float(n), id=f"odd {n}") for n in (0, 1)]
    updated = rescore([*reviewed(proposals(), is_fast), *odd])
    assert updated["odd 0"].confidence < 0.1
    assert updated["odd 1"].confidence > 0.9
