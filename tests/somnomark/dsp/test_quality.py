import numpy as np
import pytest

from somnomark.dsp.quality import LEAST_PLATEAU, describe_seconds


def sine(frequency, amplitude, rate, seconds=10):
    return amplitude * np.sin(2 * np.pi * frequency * np.arange(round(seconds * rate)) / rate + 0.3)


def describe(samples, rate):
    return describe_seconds(samples.astype(np.float32), rate)


@pytest.mark.parametrize("rate", [128.0, 200.0, 199.7, 512.0])
@pytest.mark.parametrize("offset", [0, 200_000])
def test_the_mains_is_measured_apart_from_the_signal_at_any_rate_and_offset(rate, offset):
    seconds = describe(offset + sine(10, 20, rate) + sine(60, 50, rate), rate)
    assert seconds.level == pytest.approx([20 / np.sqrt(2)] * 10, rel=0.1)
    assert seconds.mains == pytest.approx(np.array([[0, 50 / np.sqrt(2)]] * 10), abs=0.5)
    assert seconds.fast.max() < 0.5


def test_mains_that_a_low_rate_folds_among_the_eeg_is_not_looked_for():
    assert describe(sine(10, 50, 50), 50).mains.max() == 0


def test_fast_activity_is_the_power_from_20_to_45_hz():
    noise = np.random.default_rng(0).normal(0, 10, 200 * 600)
    assert np.sqrt(np.mean(describe(noise, 200).fast ** 2)) == pytest.approx(10 * np.sqrt(25 / 100), rel=0.05)


def test_halves_and_extremes_are_those_of_each_second():
    seconds = describe(np.arange(200.0), 100)
    assert seconds.halves == pytest.approx(np.array([[24.5, 74.5], [124.5, 174.5]]))
    assert (seconds.low.tolist(), seconds.high.tolist()) == ([0, 100], [99, 199])


def test_a_cut_crest_is_a_plateau_and_a_whole_one_is_not():
    wave = sine(1, 100, 256)
    assert describe(wave.clip(-50, 50), 256).plateau == pytest.approx([2 / 3] * 10, abs=0.01)
    assert describe(wave, 256).plateau.max() < LEAST_PLATEAU


def test_a_coarse_converter_makes_no_plateaus():
    assert describe(np.round(sine(1, 4, 256)), 256).plateau.max() == 0


def test_a_second_with_a_missing_sample_is_missing():
    samples = sine(5, 20, 100, seconds=3)
    samples[150] = np.nan
    assert np.isnan(describe(samples, 100).level).tolist() == [False, True, False]


def test_less_than_a_second_gives_nothing():
    assert len(describe(np.zeros(99), 100).level) == 0
