"""Preparing signals for the screen: clinical filters, and thinning that keeps every peak."""

from functools import lru_cache

import numpy as np
from scipy import fft

from somnomark.dsp.arrays import Floats
from somnomark.dsp.filters import butterworth_gain

_NOTCH_HALF_WIDTH = 1.5


def display_filter(
    samples: Floats, rate: float, low: float | None, high: float | None, notch: float | None
) -> Floats:
    """Zero-phase, -3 dB at each edge, along the last axis. The caller reads a margin and cuts it off."""
    count = samples.shape[-1]
    if not (low or high or notch) or count < 4:
        return samples
    # With the line through both ends taken out, the transform sees no step where they meet.
    trend = samples[..., :1] + (samples[..., -1:] - samples[..., :1]) * np.linspace(
        0, 1, count, dtype=np.float32
    )
    size = fft.next_fast_len(count, real=True)
    spectrum = fft.rfft(samples - trend, size)
    spectrum *= _gain(size, rate, low, high, notch)
    filtered = fft.irfft(spectrum, size, overwrite_x=True)[..., :count]
    return np.asarray(filtered if low else filtered + trend)


@lru_cache(maxsize=32)
def _gain(size: int, rate: float, low: float | None, high: float | None, notch: float | None) -> Floats:
    frequencies = fft.rfftfreq(size, 1 / rate)
    gain = butterworth_gain(frequencies, low, None, 2) * butterworth_gain(frequencies, None, high, 4)
    if notch:
        gain *= 1 - np.exp(-np.minimum(((frequencies - notch) / _NOTCH_HALF_WIDTH) ** 2, 50))
    return np.asarray(gain, dtype=np.float32)


def keep_peaks(samples: Floats, columns: int) -> tuple[Floats, Floats]:
    """Positions in samples, and values: each column's two extremes, in the order in which the trace runs."""
    count = len(samples)
    if count <= 2 * columns:
        return np.arange(count, dtype=float), samples
    edges = np.arange(columns + 1) * count // columns
    if (most := -(-count // columns)) <= 16:
        # Many short reductions are slow, so compare whole rows: every column's first sample, its second...
        rows = samples[np.minimum(edges[:-1] + np.arange(most)[:, None], edges[1:] - 1)]
        lows, highs = rows.min(axis=0), rows.max(axis=0)
    else:
        lows, highs = np.minimum.reduceat(samples, edges[:-1]), np.maximum.reduceat(samples, edges[:-1])
    rising = samples[edges[:-1]] <= samples[edges[1:] - 1]
    values = np.empty(2 * columns, dtype=samples.dtype)
    values[0::2], values[1::2] = np.where(rising, lows, highs), np.where(rising, highs, lows)
    return (np.arange(2 * columns) + 0.5) * (count / (2 * columns)) - 0.5, values
