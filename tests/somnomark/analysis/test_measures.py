import numpy as np
import pytest

from somnomark.analysis.measures import measure, slow_wave_share
from somnomark.analysis.spectrogram import night_spectrogram, page_spectrogram
from somnomark.recording.signal import Signal

TIMES = np.arange(9000) / 100


def sine(hertz, amplitude):
    return amplitude * np.sin(2 * np.pi * hertz * TIMES)


def test_the_caliper_reads_amplitude_and_frequency():
    result = measure(sine(12.5, 20)[:150] + 300, 100)
    assert (result.amplitude, result.frequency, result.spectrum.max()) == pytest.approx(
        (40, 12.5, 20), rel=0.02
    )
    assert measure(np.full(100, np.nan), 100) is None


@pytest.mark.parametrize(
    ("hertz", "amplitude", "share"), [(1, 40, 1 / 3), (1, 35, 0), (3, 80, 0), (0.3, 80, 0)]
)
def test_only_large_waves_of_half_to_two_hertz_count_as_slow_wave_activity(hertz, amplitude, share):
    burst = sine(hertz, amplitude) * ((TIMES >= 40) & (TIMES < 50)) + sine(7, 3)
    assert slow_wave_share(Signal.from_array(burst, 100), 30, 60) == pytest.approx(share, abs=0.05)


def test_spectrograms_put_a_rhythm_at_its_time_and_frequency():
    signal = Signal.from_array(np.where(TIMES < 45, sine(6, 30), sine(20, 30)), 100)
    for spectrogram in (night_spectrogram(signal), page_spectrogram(signal, 30, 60)):
        peaks = spectrogram.decibels.argmax(axis=0) * spectrogram.top / (len(spectrogram.decibels) - 1)
        assert (peaks[len(peaks) // 3], peaks[-len(peaks) // 3]) == pytest.approx((6, 20), abs=0.7)
