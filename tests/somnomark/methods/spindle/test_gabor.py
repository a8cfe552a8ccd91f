import numpy as np
import pytest

from spindle_signals import atom, middles, spindles, times_of

TIMES = times_of(30)


def steady(amplitude, start, stop, frequency=13.0):
    return amplitude * np.sin(2 * np.pi * frequency * TIMES) * (start <= TIMES) * (stop > TIMES)


def test_the_threshold_is_the_amplitude_of_a_steady_sine_and_weaker_runs_wait_in_reserve():
    samples = steady(7.7, 3, 7) + steady(7.3, 12, 16) + steady(4, 21, 25)
    above, below = spindles("gabor", samples, reserve=True)
    assert middles([above, below]) == pytest.approx([5, 14], abs=0.04)
    assert 0.55 > above.confidence > 0.5 > below.confidence > 0.45
    assert len(spindles("gabor", samples, threshold=7.2)) == 2


def test_a_run_has_no_upper_limit_and_ends_where_it_crosses_the_threshold():
    (mark,) = spindles("gabor", steady(15, 10, 18))
    assert (mark.onset, mark.end) == pytest.approx((10, 18), abs=1 / 32)


def test_a_run_must_last_the_least_duration():
    samples = atom(TIMES, 10, amplitude=15, width=0.8)
    (mark,) = spindles("gabor", samples)
    assert spindles("gabor", samples, min_duration=mark.duration + 0.05) == []


def test_the_skirt_of_strong_alpha_is_not_a_spindle():
    assert spindles("gabor", atom(TIMES, 10, 10.5, 60, width=3)) == []
