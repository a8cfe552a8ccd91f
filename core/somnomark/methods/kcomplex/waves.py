"""A signal cut into waves, each a negative half followed by a positive one."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.ndimage import uniform_filter1d

from somnomark.dsp.arrays import Floats, Integers, Mask

BAND = (0.3, 35.0)
"""In Hz, the filter through which scorers see sleep EEG."""


def average(values: Floats, width: float) -> Floats:
    """A centred moving average, faster than `moving_average` as it leaves the ends to a block's margins."""
    return np.asarray(uniform_filter1d(values, max(1, round(width))))


def moving_rms(values: Floats, width: float) -> Floats:
    return np.asarray(np.sqrt(np.maximum(average(np.square(values), width), 0)))


@dataclass(frozen=True, eq=False)
class Waves:
    """Wave n runs from sample `falls[n]` to sample `falls[n + 1]`."""

    swing: Floats
    """The smoothed signal, less its baseline."""
    deviation: Floats
    """The signal's moving standard deviation."""
    falls: Integers
    """Where `swing` turns negative."""

    @classmethod
    def trace(cls, samples: Floats, smoothing: float, background: float) -> Self:
        """Both widths are in samples."""
        base = average(samples, background)
        swing = average(samples, smoothing) - base
        falls = np.flatnonzero((swing[:-1] >= 0) & (swing[1:] < 0)) + 1
        return cls(swing, moving_rms(samples - base, background), falls)

    def greatest(self, values: Floats) -> Floats:
        return np.asarray(np.maximum.reduceat(values, self.falls)[:-1])

    def amplitudes(self, values: Floats) -> Floats:
        """Peak to peak, of each wave."""
        return self.greatest(values) + self.greatest(-values)

    def first(self, condition: Mask) -> Integers:
        """The first sample of each wave at which `condition` holds; one past the wave if there is none."""
        holding = np.append(np.flatnonzero(condition), len(condition))
        return np.asarray(holding[np.searchsorted(holding, self.falls[:-1])])

    def peaks(self, values: Floats) -> Integers:
        """The sample at which `values` is greatest in each wave."""
        lengths = np.diff(self.falls, prepend=0, append=len(values))
        tops = np.concatenate([[np.inf], np.maximum.reduceat(values, self.falls)], dtype=values.dtype)
        return self.first(values == np.repeat(tops, lengths))
