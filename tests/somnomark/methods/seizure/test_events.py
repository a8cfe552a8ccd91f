import numpy as np

from somnomark.methods.seizure.events import Event, find_events, smoothed
from somnomark.methods.seizure.parameters import EventParameters

RULES = EventParameters(min_duration=6, merge_gap=10)


def scores(*stretches):
    return np.concatenate([np.full(count, value, dtype=float) for value, count in stretches])


def test_a_run_must_last_long_enough_even_at_the_ends():
    assert find_events(scores((0.9, 2), (0, 9), (0.8, 3), (0, 9), (0.9, 2)), RULES) == [Event(11, 14, 0.8)]


def test_runs_join_across_a_short_gap_but_not_a_long_one():
    track = scores((0.9, 4), (np.nan, 5), (0.7, 4), (0, 6), (0.6, 4))
    assert find_events(track, RULES) == [Event(0, 13, 0.9), Event(19, 23, 0.6)]


def test_confidence_is_the_level_that_is_held_and_not_the_peak():
    assert find_events(scores((0, 3), (0.6, 3), (0.99, 1), (0.6, 3)), RULES) == [Event(3, 10, 0.6)]


def test_weak_runs_are_a_reserve_and_the_faintest_are_dropped():
    track = scores((0.16, 3), (0.4, 4), (0, 9), (0.1, 9))
    assert find_events(track, RULES) == [Event(3, 7, 0.4)]


def test_a_lower_edge_lets_an_event_reach_further():
    track = scores((0, 2), (0.2, 3), (0.9, 4), (0, 2))
    assert find_events(track, RULES) == [Event(5, 9, 0.9)]
    assert find_events(track, RULES, edge=0.15) == [Event(2, 9, 0.9)]


def test_smoothing_drops_lone_steps_and_keeps_edges_and_unscored_steps():
    track = scores((0, 3), (1, 1), (0, 4), (1, 5), (np.nan, 1), (1, 4))
    np.testing.assert_array_equal(smoothed(track), scores((0, 8), (1, 5), (np.nan, 1), (1, 4)))
