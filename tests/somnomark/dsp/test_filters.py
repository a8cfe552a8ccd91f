import numpy as np
import pytest
from scipy.signal.windows import dpss

from somnomark.dsp.display import display_filter, keep_peaks
from somnomark.dsp.filters import band_pass, moving_average, resample
from somnomark.dsp.multitaper import dpss_tapers, multitaper_psd


def sine(hertz, rate=256, seconds=60):
    return np.sin(2 * np.pi * hertz * np.arange(round(rate * seconds)) / rate).astype(np.float32)


@pytest.mark.parametrize(
    "apply", [lambda x: band_pass(x, 256, 0.3, 35), lambda x: display_filter(x, 256, 0.3, 35, None)]
)
@pytest.mark.parametrize(("hertz", "gain"), [(0.3, 0.5**0.5), (10, 1), (35, 0.5**0.5), (110, 0.01)])
def test_filters_are_3_db_down_at_their_edges_and_shift_nothing(apply, hertz, gain):
    middle = slice(20 * 256, 40 * 256)
    assert apply(sine(hertz) + 500)[middle] == pytest.approx(gain * sine(hertz)[middle], abs=0.01)


def test_the_notch_takes_out_the_mains_and_keeps_the_level():
    assert display_filter(sine(50) + sine(40) + 7, 256, None, None, 50)[512:-512] == pytest.approx(
        sine(40)[512:-512] + 7, abs=0.01
    )


@pytest.mark.parametrize(("rate", "new_rate"), [(256, 100), (50, 100), (12.8, 100), (250, 128)])
def test_resampling_keeps_time_and_amplitude(rate, new_rate):
    edge = round(64 * new_rate / rate)  # The ends are mirrored, which shows for some samples of the source.
    assert resample(sine(3, rate), rate, new_rate)[edge:-edge] == pytest.approx(
        sine(3, new_rate)[edge:-edge], abs=0.01
    )


def test_a_moving_average_is_centred_and_shrinks_at_the_ends():
    assert moving_average(np.array([3.0, 0, 0, 6, 0]), 3).tolist() == [1.5, 1, 2, 2, 3]


@pytest.mark.parametrize("count", [150, 777, 10_000])
def test_thinning_keeps_a_one_sample_spike_in_its_place(count):
    samples = np.zeros(count, dtype=np.float32)
    samples[[count // 3, count - 1]] = 9, -4
    positions, values = keep_peaks(samples, 100)
    assert (len(values) <= 200, values.max(), values.min()) == (True, 9, -4)
    assert positions[values.argmax()] == pytest.approx(count // 3, abs=count / 100)


def test_tapers_are_scipys_and_the_spectrum_holds_the_signals_power():
    assert np.abs(dpss_tapers(200, 2, 3)) == pytest.approx(np.abs(dpss(200, 2, 3)), abs=1e-6)
    frequencies, density = multitaper_psd(10 * sine(13, seconds=4), 256, 2.5)
    assert density.sum() * frequencies[1] == pytest.approx(50, rel=0.01)
