"""Measurements that a scorer makes on a stretch of one signal."""

from dataclasses import dataclass

import numpy as np
import scipy  # Loads `fft` on first use, which the window's first page does not wait for.

from somnomark.dsp.arrays import Floats
from somnomark.dsp.filters import band_pass
from somnomark.recording.signal import Signal

SLOW_WAVE_MICROVOLTS = 75.0
_MARGIN = 6.0


@dataclass(frozen=True, eq=False)
class Measurement:
    amplitude: float
    """Peak to peak."""
    frequency: float
    """Of the spectrum's highest peak."""
    frequencies: Floats
    spectrum: Floats
    """Scaled so that a steady sine reads its own amplitude."""


def measure(samples: Floats, rate: float) -> Measurement | None:
    """None where fewer than four samples were recorded."""
    samples = samples[np.isfinite(samples)]
    if len(samples) < 4:
        return None
    window = np.hanning(len(samples) + 2)[1:-1]
    size = scipy.fft.next_fast_len(max(len(samples), round(20 * rate)), real=True)
    spectrum = np.abs(scipy.fft.rfft((samples - samples.mean()) * window, size)) * 2 / window.sum()
    frequencies = scipy.fft.rfftfreq(size, 1 / rate)
    return Measurement(float(np.ptp(samples)), float(frequencies[np.argmax(spectrum)]), frequencies, spectrum)


def slow_wave_share(signal: Signal, start: float, stop: float) -> float:
    """The share of a stretch filled by waves of 0.5-2 Hz and over 75 µV peak to peak, as N3 is judged."""
    # The band is wider than the waves sought, so that it leaves their amplitude alone.
    slow = band_pass(signal.read_bridged(start - _MARGIN, stop + _MARGIN), signal.rate, 0.3, 4.0)
    falls = np.flatnonzero((slow[:-1] >= 0) & (slow[1:] < 0))
    if len(falls) < 2:
        return 0.0
    heights = (np.maximum.reduceat(slow, falls) - np.minimum.reduceat(slow, falls))[:-1]
    times = start - _MARGIN + falls / signal.rate
    lengths, inside = np.diff(times), np.diff(np.clip(times, start, stop))
    # A brief peak with a long, low tail has the length of a slow wave, but is none.
    loud = np.abs(slow) > SLOW_WAVE_MICROVOLTS / 5
    filled = np.add.reduceat(loud, falls, dtype=int)[:-1] / signal.rate >= np.maximum(lengths / 2, 0.3)
    counted = (lengths >= 0.5) & (lengths <= 2.0) & (heights > SLOW_WAVE_MICROVOLTS) & filled
    return float(inside[counted].sum() / (stop - start))
