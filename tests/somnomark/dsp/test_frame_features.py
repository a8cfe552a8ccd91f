import numpy as np
import pytest
from scipy import fft, signal

from somnomark.dsp.frame_features import cov, lpc, mfcc, psd


def noise(*shape):
    return 30 * np.random.default_rng(0).standard_normal(shape).astype(np.float32)


def test_psd_is_welchs_density_in_decibels_averaged_in_eight_bands():
    frame = noise(512)
    window = signal.windows.gaussian(128, 127 / 5)
    hertz, density = signal.welch(frame - frame.mean(), 256, window, noverlap=0, nfft=256, detrend=False)
    bands = np.digitize(hertz, np.linspace(0.5, 30, 9), right=True)
    expected = [10 * np.log10(density[bands == band]).mean() for band in range(1, 9)]
    assert psd(frame[None, None], 256)[0] == pytest.approx(expected, abs=1e-3)


def test_lpc_recovers_an_autoregressive_process():
    coefficients = np.array([0.9, -0.5, 0.3, -0.2])
    process = signal.lfilter([1], [1, *-coefficients], noise(50_000))
    assert lpc(process[None, None], 256)[0] == pytest.approx(coefficients, abs=0.02)


def test_mfcc_follows_its_definition():
    frame = noise(1024)
    hertz, density = signal.periodogram(frame, 256)
    corners = 700 * (np.exp(np.linspace(np.log(1 + 0.5 / 700), np.log(1 + 40 / 700), 42)) - 1)
    energies = [
        density @ np.minimum((hertz - low) / (peak - low), (high - hertz) / (high - peak)).clip(0)
        for low, peak, high in zip(corners, corners[1:], corners[2:], strict=False)
    ]
    expected = fft.dct(np.log(energies), norm="ortho")[:5] * (1 + 10 * np.sin(np.pi * np.arange(5) / 20))
    assert mfcc(frame[None, None], 256)[0] == pytest.approx(expected, abs=1e-3)


def test_cov_is_the_weighted_upper_triangle_z_scored():
    frame = noise(3, 512) * np.float32([[1], [2], [3]])
    c, root = np.cov(frame), np.sqrt(2)
    vector = np.array([c[0, 0], root * c[0, 1], root * c[0, 2], c[1, 1], root * c[1, 2], c[2, 2]])
    assert cov(frame[None], 256)[0] == pytest.approx((vector - vector.mean()) / vector.std(), abs=1e-4)


@pytest.mark.parametrize(
    ("features", "width", "lost"), [(psd, 24, 8), (lpc, 12, 4), (mfcc, 15, 5), (cov, 6, 3)]
)
@pytest.mark.parametrize("rate", [50, 256])
def test_a_missing_channel_spoils_only_its_own_columns(features, width, lost, rate):
    frames = noise(2, 3, 4 * rate)
    frames[1, 0] = np.nan
    rows = features(frames, rate)
    assert np.isnan(rows).tolist() == [[False] * width, [True] * lost + [False] * (width - lost)]
