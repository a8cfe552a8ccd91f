"""Multitaper spectrograms to look at: of a whole night, or of one page."""

from dataclasses import dataclass

import numpy as np

from somnomark.dsp.arrays import Floats
from somnomark.dsp.intervals import Intervals
from somnomark.dsp.multitaper import multitaper_psd
from somnomark.progress import Progress, no_progress
from somnomark.recording.signal import Signal

_TOP_HZ = 30.0
_NIGHT_COLUMNS = 2000
_WINDOW_SECONDS = 4.0
_MOST_WINDOWS = 4
_BLOCK_SECONDS = 600.0


@dataclass(frozen=True, eq=False)
class Spectrogram:
    """`decibels` has a row for each frequency from 0 to `top` Hz, and is NaN where nothing was recorded."""

    label: str
    start: float
    stop: float
    top: float
    decibels: Floats


def night_spectrogram(signal: Signal, progress: Progress = no_progress) -> Spectrogram:
    """Each column is the mean of up to four 4 s windows spread over it."""
    columns = int(np.clip(signal.duration // 2, 1, _NIGHT_COLUMNS))
    per_column = int(np.clip(round(signal.duration / columns / _WINDOW_SECONDS), 1, _MOST_WINDOWS))
    centres = (np.arange(columns * per_column) + 0.5) * signal.duration / (columns * per_column)
    powers = []
    for block in np.array_split(centres, min(len(centres), int(signal.duration // _BLOCK_SECONDS) + 1)):
        progress(block[0] / signal.duration)
        top, power = _power_at(signal, block, _WINDOW_SECONDS, half_bandwidth=2.5)
        powers.append(power)
    mean = np.concatenate(powers).reshape(columns, per_column, -1).mean(axis=1)
    return Spectrogram(signal.label, 0.0, signal.duration, top, _decibels(mean))


def page_spectrogram(signal: Signal, start: float, stop: float) -> Spectrogram:
    columns = 300
    centres = start + (np.arange(columns) + 0.5) * (stop - start) / columns
    top, power = _power_at(signal, centres, 1.5, half_bandwidth=1.5)
    return Spectrogram(signal.label, start, stop, top, _decibels(power))


def _power_at(signal: Signal, centres: Floats, seconds: float, half_bandwidth: float) -> tuple[float, Floats]:
    origin, length = centres[0] - seconds, max(8, round(seconds * signal.rate))
    samples = signal.read_bridged(origin, centres[-1] + seconds + length / signal.rate)
    firsts = np.maximum(np.round((centres - origin) * signal.rate).astype(int) - length // 2, 0)
    frequencies, power = multitaper_psd(
        samples[firsts[:, None] + np.arange(length)], signal.rate, half_bandwidth
    )
    gaps = Intervals.from_durations(signal.recording.gaps)
    power[gaps.overlap(centres - seconds / 2, centres + seconds / 2) > seconds / 2] = np.nan
    shown = frequencies <= _TOP_HZ
    return float(frequencies[shown][-1]), power[:, shown]


def _decibels(power: Floats) -> Floats:
    return np.asarray(10 * np.log10(power + 1e-6)).T
