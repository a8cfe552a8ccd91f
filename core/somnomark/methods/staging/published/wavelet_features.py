"""The 18 wavelet statistics of an epoch (Silveira, 2016)."""

import numpy as np

from somnomark.dsp.arrays import Floats, Mask
from somnomark.dsp.wavelets import decompose, moments, samples_needed
from somnomark.methods.staging.published.epochs import measure_epochs
from somnomark.progress import Progress
from somnomark.recording.signal import Signal
from somnomark.scoring.stages import EpochGrid

RATE = 100.0
_WAVELET, _LEVELS = "db2", 5
NAMES = tuple(
    f"{band}_{moment}"
    for band in ("d1", "d2", "d3", "d4", "d5", "a5")
    for moment in ("variance", "skewness", "kurtosis")
)
VARIANCES = slice(0, None, 3)
_THETA, _ALPHA = NAMES.index("d4_variance"), NAMES.index("d3_variance")


def wavelet_features(signal: Signal, grid: EpochGrid, progress: Progress) -> Floats:
    """A row for each epoch, in the order of `NAMES`, with variances in µV²."""
    count = round(grid.length * RATE)

    def measure(epochs: Floats) -> Floats:
        return np.hstack([moments(each) for each in decompose(epochs, count, _WAVELET, _LEVELS)])

    width = samples_needed(count, _WAVELET, _LEVELS)
    return measure_epochs(signal, grid, measure, progress, rate=RATE, width=width)


def without_gain(features: Floats, typical: Mask) -> Floats:
    """With the variances relative to the recording's median at 3-12 Hz, which its stages move little."""
    level = np.median(np.sqrt(features[typical, _THETA] * features[typical, _ALPHA]))
    relative = features.copy()
    relative[:, VARIANCES] /= level or 1.0
    return relative
