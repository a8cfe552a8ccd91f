import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from somnomark.dsp.intervals import Intervals, runs

SPANS = st.lists(st.tuples(st.integers(0, 30), st.integers(0, 30)), max_size=6)
MIDDLES = np.arange(30) + 0.5


def covered(spans):
    return np.array([any(start <= time < stop for start, stop in spans) for time in MIDDLES])


@settings(derandomize=True, database=None, deadline=None)
@given(SPANS, SPANS)
def test_set_operations_agree_with_counting_second_by_second(first, second):
    a, b = Intervals(first), Intervals(second)
    assert ((a | b).contains(MIDDLES) == (covered(first) | covered(second))).all()
    assert ((a & b).contains(MIDDLES) == (covered(first) & covered(second))).all()
    assert (a - b).total == np.sum(covered(first) & ~covered(second))
    assert a.overlap(5, 20) == covered(first)[5:20].sum()


def test_touching_intervals_merge():
    assert list(Intervals([(2, 3), (0, 1), (1, 2), (5, 5)])) == [(0, 3)]


def test_runs_reach_both_ends():
    starts, stops = runs(np.array([True, False, False, True, True]))
    assert (starts.tolist(), stops.tolist()) == ([0, 3], [1, 5])
