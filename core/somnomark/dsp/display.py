"""Preparing signals for the screen: clinical filters, and thinning that keeps every peak."""

from functools import lru_cache

import numpy as np
from numpy import fft  # Slower than SciPy's, but the first page need not wait for its import.

from somnomark.dsp.arrays import Floats, Integers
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
    size = _fast_length(count)
    spectrum = fft.rfft(samples - trend, size)
    spectrum *= _gain(size, rate, low, high, notch)
    filtered = fft.irfft(spectrum, size)[..., :count]
    return np.asarray(filtered if low else filtered + trend)


@lru_cache(maxsize=32)
def _fast_length(count: int) -> int:
    """The least length from `count` on that is a power of two times a few threes and fives."""
    return min(odd << (-(-count // odd) - 1).bit_length() for odd in (1, 3, 5, 9, 15, 25, 45, 75))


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
    edges, members, positions = _columns(count, columns)
    if members is not None:
        # Many short reductions are slow, so compare whole rows: every column's first sample, its second...
        rows = samples.take(members)
        lows, highs = rows.min(axis=0), rows.max(axis=0)
    else:
        lows, highs = np.minimum.reduceat(samples, edges[:-1]), np.maximum.reduceat(samples, edges[:-1])
    rising = samples[edges[:-1]] <= samples[edges[1:] - 1]
    values = np.empty(2 * columns, dtype=samples.dtype)
    values[0::2], values[1::2] = np.where(rising, lows, highs), np.where(rising, highs, lows)
    return positions, values


@lru_cache(maxsize=16)
def _columns(count: int, columns: int) -> tuple[Integers, Integers | None, Floats]:
    """Each column's bounds, its samples where they are few, and where its two extremes are drawn."""
    edges, most = np.arange(columns + 1) * count // columns, -(-count // columns)
    members = np.minimum(edges[:-1] + np.arange(most)[:, None], edges[1:] - 1) if most <= 16 else None
    return edges, members, (np.arange(2 * columns) + 0.5) * (count / (2 * columns)) - 0.5
