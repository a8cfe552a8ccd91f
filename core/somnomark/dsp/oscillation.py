"""The amplitude, frequency and chirp of bursts of a rhythm."""

from typing import NamedTuple

import numpy as np
from scipy import fft

from somnomark.dsp.arrays import Floats, Integers
from somnomark.dsp.filters import butterworth_gain
from somnomark.dsp.pursuit_atoms import Shapes, fit_atoms, refined

_STEEPNESS = 12
_MARGIN = 0.5
"""Seconds on either side, for the filter to settle."""
_TAIL = 0.2
"""Seconds on either side that still count as the burst when its frequency is fitted."""
_REFINEMENTS = 2
_BATCH = 256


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
    """Measure, within a band, the stretches between these indices.

    Frequency and chirp are those of the chirping Gabor atom that fits best. The slope of the instantaneous
    frequency would be simpler, but the background drags it towards zero.
    """
    measures = np.zeros((len(Bursts._fields), len(firsts)))
    # Bursts of like length share a batch, since its rows are as long as its longest.
    by_length = np.argsort(stops - firsts)
    for start in range(0, len(firsts), _BATCH):
        batch = by_length[start : start + _BATCH]
        measures[:, batch] = _measure(samples, rate, band, firsts[batch], stops[batch] - firsts[batch])
    return Bursts(*measures)


def _measure(
    samples: Floats, rate: float, band: tuple[float, float], firsts: Integers, lengths: Integers
) -> Bursts:
    margin = round(_MARGIN * rate)
    size = fft.next_fast_len(int(lengths.max()) + 2 * margin, real=True)
    lags = np.arange(size) - size // 2
    rows = np.take(samples, (firsts + lengths // 2)[:, None] + lags, mode="clip").astype(np.float32)
    frequencies = fft.rfftfreq(size, 1 / rate)
    # A straight line between the ends takes away the step that a slow wave would leave there.
    rows -= (rows[:, -1:] - rows[:, :1]) * (lags / size).astype(np.float32)
    spectra = fft.rfft(rows) * butterworth_gain(frequencies, *band, _STEEPNESS).astype(np.float32)
    analytic = 2 * fft.ifft(spectra, size)
    beyond = np.abs(lags) - lengths[:, None] / 2
    waves = analytic.real * (beyond <= _TAIL * rate)
    strongest = frequencies[np.abs(fft.rfft(waves)).argmax(axis=1)]
    guess = Shapes(
        np.full(len(rows), size // 2 / rate), strongest, 0.75 * lengths / rate, np.zeros(len(rows))
    )
    fit = fit_atoms(waves, rate, guess)
    for _ in range(_REFINEMENTS):
        fit = refined(waves, rate, fit, chirps=True)
    return Bursts(
        2 * np.max(np.abs(analytic) * (beyond <= 0), axis=1), fit.shapes.frequency, fit.shapes.chirp
    )
