"""What our network reads in one window: columns of the Sleep-EDF table on which it was trained."""

from functools import cache

import numpy as np
import pywt
from numpy.lib.stride_tricks import sliding_window_view
from scipy import fft

from somnomark.dsp.arrays import Floats
from somnomark.dsp.filters import butterworth_gain
from somnomark.methods.staging.windows import RATE, Measure

TABLE_COLUMNS = (*range(3, 24, 4), *range(2, 24, 4), *range(24, 31))
"""Where our columns stand in the table. Its others repeat these, or depend on the signal's offset."""
VARIANCES, ENTROPIES, SHARES = slice(0, 6), slice(6, 12), slice(12, 17)
"""Of the db4 bands from cA5 to cD1, variances in V² and entropies; then the power shares of `_BANDS`."""
SPECTRAL_ENTROPY, SPECTRAL_EDGE = 17, 18

_BANDS = ((0.5, 4), (4, 8), (8, 13), (13, 30), (30, 45))
_SEGMENT = 2 * RATE
_FREQUENCIES = np.fft.rfftfreq(_SEGMENT, 1 / RATE)
_HANN = np.hanning(_SEGMENT + 1)[:-1].astype(np.float32)
_VOLTS = 1e-6


@cache
def _gain(size: int) -> Floats:
    """Takes out what the training data had little of: drift, and the mains."""
    frequencies = fft.rfftfreq(size, 1 / RATE)
    below_mains = np.sin(np.pi / 2 * np.clip((49 - frequencies) / 3, 0, 1)) ** 2
    return np.asarray(butterworth_gain(frequencies, 0.3, None, 2) * below_mains, dtype=np.float32)


def table_features(windows: Floats) -> Floats:
    """A row for each window of 30 s at 100 Hz, in µV."""
    bands = pywt.wavedec(windows, "db4", level=5)
    variances = [band.var(axis=1).astype(float) * _VOLTS**2 for band in bands]
    entropies = [_entropy(band * band) for band in bands]
    padded = np.pad(windows, [(0, 0), (_SEGMENT // 2, _SEGMENT // 2)])
    segments = sliding_window_view(padded, _SEGMENT, axis=1)[:, :: _SEGMENT // 2]
    power = np.square(np.abs(fft.rfft(segments * _HANN))).sum(axis=1)
    power /= power.sum(axis=1, keepdims=True)
    shares = [power @ ((low <= _FREQUENCIES) & (high >= _FREQUENCIES)) for low, high in _BANDS]
    edge = _FREQUENCIES[np.argmax(power.cumsum(axis=1) >= 0.95, axis=1)]
    return np.column_stack([*variances, *entropies, *shares, _entropy(power), edge])


def deviations(features: Floats) -> Floats:
    """Each window's standard deviation below 25 Hz, in µV. A band counts by its share of the coefficients."""
    return np.asarray(np.sqrt(features[:, VARIANCES] @ [1 / 32, 1 / 32, 1 / 16, 1 / 8, 1 / 4, 0]) / _VOLTS)


def _entropy(energies: Floats) -> Floats:
    shares = energies / energies.sum(axis=1, keepdims=True)
    return np.asarray(-np.vecdot(shares, np.log(shares + 1e-12)))


TABLE_MEASURE = Measure(_gain, table_features)
