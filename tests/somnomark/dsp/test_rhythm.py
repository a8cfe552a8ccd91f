import numpy as np
import pytest

from somnomark.dsp.rhythm import BAND_COUNT, LEVEL_COUNT, MEASURE_COUNT, RATE, rhythm_measures, to_rhythm_rate


def noise(seconds):
    return 20 * np.random.default_rng(0).standard_normal(seconds * RATE).astype(np.float32)


@pytest.mark.parametrize("rate", [50, 100, 125, 199.5, 250, 256, 1024])
def test_any_rate_gives_the_same_samples(rate):
    def wave(times):
        return 500 + 40 * np.sin(2 * np.pi * 3 * times) + 20 * np.sin(2 * np.pi * 14 * times)

    samples = wave(np.arange(round(10 * rate)) / rate).astype(np.float32)
    assert to_rhythm_rate(samples, rate) == pytest.approx(wave(1 + np.arange(8 * RATE) / RATE), abs=0.3)


@pytest.mark.parametrize("mains", [50, 60])
def test_mains_hum_does_not_fold_into_a_rhythm(mains):
    hum = 1000 * np.sin(2 * np.pi * mains * np.arange(2560) / 256)
    assert np.abs(to_rhythm_rate(hum.astype(np.float32), 256)).max() < 0.5


def test_gain_moves_the_levels_and_nothing_else():
    change = rhythm_measures(3 * noise(20)) - rhythm_measures(noise(20))
    expected = [2 * np.log(3)] * BAND_COUNT + [np.log(3)] + [0] * (MEASURE_COUNT - LEVEL_COUNT)
    assert pytest.approx(np.tile(expected, (9, 1)), abs=1e-3) == change.T


def test_a_rhythm_is_periodic_and_persistent_where_noise_is_not():
    rhythm = noise(20) / 10 + 50 * np.sin(2 * np.pi * 4 * np.arange(20 * RATE) / RATE, dtype=np.float32)
    assert rhythm_measures(rhythm)[-2:].min() > 0.9
    assert rhythm_measures(noise(20))[-2:].mean() < 0.4


def test_frames_that_are_flat_or_absurdly_large_are_unknown():
    samples = noise(20)
    samples[8 * RATE : 10 * RATE] = 7
    assert np.flatnonzero(np.isnan(rhythm_measures(samples)).all(axis=0)).tolist() == [3, 4]
    assert np.isnan(rhythm_measures(1e12 * noise(20))).all()
