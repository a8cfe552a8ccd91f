"""The six features of an epoch that the rule tree reads (Dotta, 2015)."""

from functools import partial

import numpy as np
from scipy import fft

from somnomark.dsp.arrays import Floats
from somnomark.i18n import translatable
from somnomark.methods.staging.published.epochs import measure_epochs
from somnomark.progress import Progress, part_of
from somnomark.recording.signal import Signal
from somnomark.scoring.stages import EpochGrid

NAMES = (
    translatable("EEG energy"),
    translatable("Slow waves"),
    translatable("High beta"),
    translatable("Delta"),
    translatable("Spindle activity"),
    translatable("EMG energy"),
)
EEG_ENERGY, HIGH_BETA, EMG_ENERGY = 0, 2, 5

_RATE = 100.0
_EEG_BAND, _EMG_BAND = (1.0, 32.0), (1.0, 50.0)
_HIGH_BETA_WIDTH = 5.0
_SPINDLE_WINDOW = round(2 * _RATE)
_FASTEST_ENVELOPE = 20.0
"""Hz. A slower EMG cannot hold the muscle's own waves, so it is taken as their envelope."""


def high_beta_band(rate: float) -> tuple[float, float]:
    """27-32 Hz, or the highest 5 Hz that a slower recording holds."""
    top = min(_EEG_BAND[1], rate / 2 - 1)
    return top - _HIGH_BETA_WIDTH, top


def rule_features(eeg: Signal, emg: Signal | None, grid: EpochGrid, progress: Progress) -> Floats:
    """A row for each epoch, in the order of `NAMES`. Energies are in µV²; what is missing is NaN."""
    measure = partial(_eeg_features, high_beta=high_beta_band(eeg.rate))
    brain = measure_epochs(eeg, grid, measure, part_of(progress, 0, 0.7), rate=_RATE, band=_EEG_BAND)
    muscle = np.full((len(brain), 1), np.nan)
    if emg:
        band = _EMG_BAND if emg.rate > _FASTEST_ENVELOPE else None
        muscle[:] = measure_epochs(emg, grid, _energy, part_of(progress, 0.7, 1), rate=emg.rate, band=band)
    return np.hstack([brain, muscle])


def _eeg_features(epochs: Floats, high_beta: tuple[float, float]) -> Floats:
    whole = _Spectrum(epochs)
    usable = epochs.shape[1] // _SPINDLE_WINDOW * _SPINDLE_WINDOW
    windows = epochs[:, :usable].reshape(len(epochs), -1, _SPINDLE_WINDOW)
    spindles = _Spectrum(windows * np.hamming(_SPINDLE_WINDOW)).ratio((12, 14), (6, 32))
    return np.column_stack(
        [
            _energy(epochs),
            np.sqrt(whole.ratio((0.5, 2), (0, 20))),
            whole.ratio(high_beta, (0, 32)),
            np.sqrt(whole.ratio((0, 4), (0, 32))),
            spindles.mean(axis=1) + spindles.std(axis=1),
        ]
    )


def _energy(epochs: Floats) -> Floats:
    return np.asarray(np.mean(np.square(epochs, dtype=float), axis=1, keepdims=True))


class _Spectrum:
    def __init__(self, samples: Floats) -> None:
        self._power = np.square(np.abs(fft.rfft(samples)), dtype=float)
        self._frequencies = np.arange(self._power.shape[-1]) * _RATE / samples.shape[-1]

    def ratio(self, part: tuple[float, float], whole: tuple[float, float]) -> Floats:
        return self._within(*part) / np.maximum(self._within(*whole), np.finfo(float).tiny)

    def _within(self, low: float, high: float) -> Floats:
        return np.asarray(self._power @ ((self._frequencies >= low) & (self._frequencies <= high)))
