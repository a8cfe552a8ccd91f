import numpy as np
import pytest

from somnomark.methods.staging.sleep_periods import SleepPeriods


def asleep(*spans, count=5760):
    mask = np.zeros(count, dtype=bool)
    for first, stop in spans:
        mask[first:stop] = True
    return mask


def test_each_night_is_a_period_with_half_an_hour_around_it_and_a_doze_is_none():
    periods = SleepPeriods.around(asleep((1000, 1400), (1460, 1900), (2900, 2910), (4000, 4900)), 30)
    assert periods.firsts == pytest.approx([940, 3940], abs=2)
    assert periods.stops == pytest.approx([1960, 4960], abs=2)


def test_time_starts_afresh_in_each_period_and_stands_still_outside():
    hours, shares = SleepPeriods(1000, 30, np.array([100, 700]), np.array([341, 821])).elapsed()
    assert hours[[0, 220, 400, 600, 820, 999]].tolist() == [0, 1, 2, 0, 1, 1]
    assert shares[[0, 220, 400, 600, 760]].tolist() == [0, 0.5, 1, 0, 0.5]


def test_a_recording_without_sleep_is_one_period():
    assert SleepPeriods.around(asleep(), 30).narrow(asleep((0, 5760))).all()


def test_epochs_that_all_lie_outside_are_kept():
    periods = SleepPeriods(10, 30, np.array([2]), np.array([5]))
    assert np.flatnonzero(periods.narrow(asleep((4, 8), count=10))).tolist() == [4]
    assert np.flatnonzero(periods.narrow(asleep((6, 8), count=10))).tolist() == [6, 7]
