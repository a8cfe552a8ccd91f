import numpy as np
import pytest

from somnomark.dsp.oscillation import measure_bursts
from spindle_signals import RATE, atom, times_of

BAND = (10.0, 17.0)


def test_each_of_many_bursts_on_a_slow_wave_gets_its_own_measures():
    rng = np.random.default_rng(0)
    frequency, amplitude, width, chirp = rng.uniform((12.5, 10, 0.6, -1), (14.5, 30, 1.4, 1), (300, 4)).T
    times = times_of(5)
    rows = atom(times, 2.5, *(values[:, None] for values in (frequency, amplitude, width, chirp)))
    samples = (rows + 100 * np.sin(2 * np.pi * 0.8 * times)).ravel()
    centres, halves = (np.arange(300) * 5 + 2.5) * RATE, 0.6 * width * RATE
    bursts = measure_bursts(
        samples, RATE, BAND, (centres - halves).astype(int), (centres + halves).astype(int)
    )
    assert bursts.amplitude == pytest.approx(2 * amplitude, rel=0.02)
    assert bursts.frequency == pytest.approx(frequency, abs=0.02)
    assert bursts.chirp == pytest.approx(chirp, abs=0.05)


def test_silence_has_finite_measures_even_at_the_ends_of_the_signal():
    bursts = measure_bursts(np.zeros(256), RATE, BAND, np.array([0, 200]), np.array([64, 256]))
    assert np.isfinite(bursts).all()
    assert bursts.amplitude.tolist() == [0, 0]
