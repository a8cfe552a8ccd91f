import numpy as np
import pytest

from somnomark.dsp.wavelets import decompose, moments
from somnomark.methods.staging.published.ranges import Ranges
from somnomark.methods.staging.published.rule_features import rule_features
from somnomark.methods.staging.published.wavelet_features import wavelet_features
from somnomark.progress import no_progress
from somnomark.recording.signal import Signal
from somnomark.scoring.stages import EpochGrid


def tones(amplitudes, rate=100.0, seconds=90):
    times = np.arange(round(seconds * rate)) / rate
    return Signal.from_array(sum(a * np.sin(2 * np.pi * hz * times) for hz, a in amplitudes.items()), rate)


def passed(hz):
    """The power that a 4th-order Butterworth band-pass of 1-32 Hz lets through."""
    return 1 / (1 + hz**-8) / (1 + (hz / 32) ** 8)


@pytest.mark.parametrize("rate", [100.0, 128.0, 500.0])
def test_the_rule_features_of_known_tones_follow_their_definitions(rate):
    amplitudes = {1.5: 40, 3: 20, 8: 10, 13: 15, 29: 5}
    power = {hz: passed(hz) * a**2 / 2 for hz, a in amplitudes.items()}
    total = sum(power.values())
    expected = [
        total,
        np.sqrt(power[1.5] / (total - power[29])),
        power[29] / total,
        np.sqrt((power[1.5] + power[3]) / total),
        power[13] / (power[8] + power[13] + power[29]),
        18,
    ]
    features = rule_features(tones(amplitudes, rate), tones({20: 6}, rate), EpochGrid(), no_progress)
    np.testing.assert_allclose(features[1], expected, rtol=0.01)


def test_the_spindle_feature_adds_the_spread_between_windows_to_their_mean():
    samples = tones({8: 10}).read()
    samples[3000:3600] = tones({13: 10}).read()[:600]
    features = rule_features(Signal.from_array(samples, 100), None, EpochGrid(), no_progress)
    assert features[1, 4] == pytest.approx(0.2 + 0.4, abs=0.01)


def test_an_emg_envelope_at_1_hz_is_not_filtered():
    envelope = Signal.from_array(np.tile([3.0, 4.0], 45), 1.0)
    assert rule_features(tones({8: 10}), envelope, EpochGrid(), no_progress)[:, 5].tolist() == [12.5] * 3


def test_wavelet_features_start_at_each_epoch_across_blocks_and_on_a_late_grid():
    samples = np.random.default_rng(0).normal(size=63 * 3000 + 700).astype(np.float32)
    features = wavelet_features(Signal.from_array(samples, 100), EpochGrid(offset=7), no_progress)
    assert features.shape == (63, 18)
    assert np.isfinite(features).all()
    for index in (0, 59, 60, 61):
        sets = decompose(samples[700 + 3000 * index :], 3000, "db2", 5)
        np.testing.assert_allclose(features[index], np.hstack([moments(each) for each in sets]), atol=1e-6)


@pytest.mark.parametrize(("hz", "band"), [(37, 0), (18, 1), (9, 2), (4.5, 3), (2.3, 4), (0.5, 5)])
def test_a_tone_has_most_variance_in_its_own_band(hz, band):
    features = wavelet_features(tones({hz: 10}, rate=256.0), EpochGrid(), no_progress)
    assert features[1, ::3].argmax() == band


def test_one_artefact_does_not_stretch_a_range():
    features = np.tile(np.linspace(1, 2, 101)[:, None], 6)
    features[-1] = 1e9
    ranges = Ranges.of(features, np.ones(101, dtype=bool))
    assert [ranges.value(1, at) for at in (0, 0.5, 1)] == pytest.approx([1.05, 1.5, 1.95])
    assert ranges.steps(features, 10)[[0, 49, 51, 100], 1].tolist() == [1, 5, 6, 10]
