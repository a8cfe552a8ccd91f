import numpy as np
import pytest

from somnomark.dsp.gabor import gabor_power


@pytest.mark.parametrize(("rate", "width"), [(64, 0.15), (128, 0.3), (200, 0.4)])
def test_a_steady_sine_reads_its_own_amplitude_whatever_the_offset(rate, width):
    samples = 5000 + 7.5 * np.sin(2 * np.pi * 13 * np.arange(6 * rate) / rate)
    power = gabor_power(samples, rate, np.array([8.0, 13.0]), width)[:, rate:-rate]
    assert np.sqrt(power[1]) == pytest.approx(7.5, abs=0.02)
    assert np.sqrt(power[0]).max() < 0.05


def test_an_impulse_draws_the_window_centred_on_its_own_sample():
    samples = np.zeros(400)
    samples[200] = 1
    (power,) = gabor_power(samples, 100, np.array([13.0]), 0.2, hop=4)
    lags = (np.arange(100) * 4 - 200) / 100
    assert np.sqrt(power / power.max()) == pytest.approx(np.exp(-0.5 * (lags / 0.2) ** 2), abs=1e-3)
