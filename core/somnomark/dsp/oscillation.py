"""The amplitude, frequency and chirp of bursts of a rhythm."""

from typing import NamedTuple

import numpy as np
from scipy import fft

from somnomark.dsp.arrays import Floats, Integers
from somnomark.dsp.filters import butterworth_gain

_STEEPNESS = 12


class Bursts(NamedTuple):
    """One value for each burst."""

    amplitude: Floats
    """Peak to peak, at the largest."""
    frequency: Floats
    chirp: Floats
    """Hz/s; negative where the rhythm slows."""


def measure_bursts(
    samples: Floats, rate: float, band: tuple[float, float], firsts: Integers, stops: Integers
) -> Bursts:
    """Measure the stretches between these indices, each of which needs a second of signal on both sides.

    Frequency and chirp are those of the line through the instantaneous frequency, weighted by power.
    """
    lengths = stops - firsts
    margin = round(rate)
    size = fft.next_fast_len(int(lengths.max(initial=0)) + 2 * margin)
    places = np.clip(firsts[:, None] + np.arange(-margin, size - margin), 0, len(samples) - 1)
    wave = _analytic(samples[places], rate, band)[:, margin:]
    wave[np.arange(wave.shape[1]) >= lengths[:, None]] = 0
    turns = wave[:, 1:] * wave[:, :-1].conj()
    weights = np.abs(turns) / np.maximum(np.abs(turns).sum(axis=1, keepdims=True), 1e-30)
    hertz = np.angle(turns) * rate / (2 * np.pi)
    times = np.arange(turns.shape[1]) / rate
    lags = times - (weights @ times)[:, None]
    chirp = np.sum(weights * lags * hertz, axis=1) / np.maximum(np.sum(weights * lags**2, axis=1), 1e-30)
    return Bursts(2 * np.abs(wave).max(axis=1), np.sum(weights * hertz, axis=1), chirp)


def _analytic(rows: Floats, rate: float, band: tuple[float, float]) -> np.ndarray:
    size = rows.shape[1]
    gain = 2 * butterworth_gain(fft.rfftfreq(size, 1 / rate), *band, _STEEPNESS)
    return np.asarray(fft.ifft(fft.rfft(rows) * gain.astype(np.float32), size))
