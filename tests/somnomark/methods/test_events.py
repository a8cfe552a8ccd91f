import pytest

from somnomark.methods.events import confidence_from, merge_across_channels, with_bounded_reserve
from somnomark.scoring.items import SPINDLE, Mark


def mark(onset, channel="C3", confidence=0.7, duration=1.0):
    return Mark(SPINDLE, onset, duration, (channel,), confidence=confidence, measures={"amplitude": onset})


def test_confidence_is_a_logistic_with_the_operating_point_at_one_half():
    assert [confidence_from(margin) for margin in (-1e9, -2.197, 0, 2.197, 1e9)] == [0, 0.1, 0.5, 0.9, 1]


def test_a_candidate_just_short_of_the_operating_point_stays_in_reserve():
    assert confidence_from(-1e-6) < 0.5


def test_an_event_on_several_channels_is_one_mark_with_the_clearest_channel_first():
    (event,) = merge_across_channels([mark(1.0, "C3", 0.6), mark(1.2, "C4", 0.9), mark(1.4, "F3", 0.7)])
    assert event.channels == ("C4", "F3", "C3")
    assert (event.onset, event.confidence, event.measures) == (1.2, 0.9, {"amplitude": 1.2})


def test_marks_of_one_channel_stay_apart_even_where_they_overlap():
    assert [each.onset for each in merge_across_channels([mark(1.5), mark(1.0)])] == [1.0, 1.5]


def test_a_weak_mark_does_not_chain_two_events_into_one():
    events = merge_across_channels([mark(0.0, "C3", 0.9), mark(0.8, "C4", 0.5), mark(1.5, "F3", 0.8)])
    assert [each.channels for each in events] == [("C3", "C4"), ("F3",)]


def test_marks_that_only_touch_are_two_events():
    assert len(merge_across_channels([mark(0.0, "C3"), mark(1.0, "C4")])) == 2


@pytest.mark.parametrize(("proposed", "reserve"), [(0, 10), (8, 16), (30, 40)])
def test_the_reserve_is_the_strongest_candidates_and_at_most_twice_the_proposals(proposed, reserve):
    weak = [mark(100.0 + n, confidence=(49 - n) / 100) for n in range(49)]
    kept = with_bounded_reserve([*weak, *(mark(float(n)) for n in range(proposed))])
    assert len(kept) == proposed + reserve
    assert list(kept[proposed:]) == weak[:reserve]
