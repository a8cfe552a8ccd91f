"""The parts of a recording that are like the nights on which the models were trained."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from somnomark.dsp.arrays import Floats, Integers, Mask
from somnomark.dsp.filters import moving_average
from somnomark.dsp.intervals import runs

LONGEST_NIGHT_HOURS = 12


@dataclass(frozen=True, eq=False)
class SleepPeriods:
    """Runs of epochs, each from one of `firsts` to before one of `stops`, among `count`."""

    count: int
    epoch_length: float
    firsts: Integers
    stops: Integers

    @classmethod
    def whole(cls, count: int, epoch_length: float) -> Self:
        return cls(count, epoch_length, np.array([0]), np.array([count]))

    @classmethod
    def around(cls, asleep: Mask, epoch_length: float) -> Self:
        """Sustained sleep and half an hour on either side; everything where there is none."""
        half_hour = round(1800 / epoch_length)
        sustained = moving_average(asleep.astype(float), half_hour) > 0.5
        if not sustained.any():
            return cls.whole(len(asleep), epoch_length)
        return cls(
            len(asleep), epoch_length, *runs(moving_average(sustained.astype(float), 2 * half_hour) > 0)
        )

    def narrow(self, epochs: Mask) -> Mask:
        """Those of `epochs` that lie in a period; all of them where none does."""
        inside = np.zeros(self.count, dtype=bool)
        for first, stop in zip(self.firsts, self.stops, strict=True):
            inside[first:stop] = epochs[first:stop]
        return inside if inside.any() else epochs

    def elapsed(self) -> tuple[Floats, Floats]:
        """How far into the nearest period each epoch is, in hours and as a share of it."""
        epochs = np.arange(self.count)
        nearest = np.searchsorted((self.stops[:-1] + self.firsts[1:]) / 2, epochs, side="right")
        last = (self.stops - self.firsts - 1)[nearest]
        steps = np.clip(epochs - self.firsts[nearest], 0, last)
        return steps * self.epoch_length / 3600, steps / np.maximum(last, 1)
