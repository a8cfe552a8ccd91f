"""A signal cut into the epochs of a grid, a block at a time."""

from collections.abc import Callable

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from somnomark.dsp.arrays import Floats, Mask
from somnomark.dsp.filters import band_pass, resample
from somnomark.progress import Progress
from somnomark.recording.signal import Signal, bridge_gaps
from somnomark.scoring.stages import EpochGrid

_BLOCK_EPOCHS = 60
_MARGIN = 5.0
"""Seconds on both sides of a block, in which filters settle."""


def measure_epochs(
    signal: Signal,
    grid: EpochGrid,
    measure: Callable[[Floats], Floats],
    progress: Progress,
    *,
    rate: float,
    band: tuple[float, float] | None = None,
    width: int | None = None,
) -> Floats:
    """A row of features for each whole epoch: NaN where most of the epoch is flat or was not recorded.

    `measure` is given one epoch a row, at `rate`, filtered to `band`. A `width` in samples that is longer
    than an epoch runs on into the next; after the recording's end the last sample is held.
    """
    count, rows = grid.count(signal.duration), []
    for first in range(0, count, _BLOCK_EPOCHS):
        stop = min(first + _BLOCK_EPOCHS, count)
        starts = _MARGIN + grid.length * np.arange(stop - first)
        recorded = signal.read(grid.onset(first) - _MARGIN, grid.onset(stop) + _MARGIN)
        dead = _mostly_dead(_windows(recorded, starts * signal.rate, round(grid.length * signal.rate)))
        samples = resample(bridge_gaps(recorded), signal.rate, rate)
        if band:
            samples = band_pass(samples, rate, *band)
        features = measure(_windows(samples, starts * rate, width or round(grid.length * rate)))
        rows.append(np.where(dead[:, None], np.nan, features))
        progress(stop / count)
    return np.concatenate(rows, dtype=float)


def _windows(samples: Floats, starts: Floats, width: int) -> Floats:
    return np.asarray(sliding_window_view(samples, width)[np.round(starts).astype(int)])


def _mostly_dead(epochs: Floats) -> Mask:
    """Judged in ten parts, since a coarse or slow channel repeats values while it is alive."""
    parts = np.array_split(epochs, min(10, max(1, epochs.shape[1] // 10)), axis=1)
    return np.asarray(np.mean([np.ptp(part, axis=1) > 0 for part in parts], axis=0) < 0.5)
