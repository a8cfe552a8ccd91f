"""The power of the spindle band and of its rivals through time, and what it tells of a sleeper."""

import math
from dataclasses import dataclass

import numpy as np

from somnomark.dsp.arrays import Floats, Integers
from somnomark.dsp.gabor import gabor_power
from somnomark.dsp.intervals import Intervals
from somnomark.methods.spindle.parameters import Criteria
from somnomark.methods.spindle.sources import RATE
from somnomark.recording.signal import Block

_HOP = 8
STEP = _HOP / RATE
_WIDTH, _LENGTH = 0.15, 1.0
_SMOOTHING = 0.15
BLUR = float(np.hypot(_WIDTH / np.sqrt(2), _SMOOTHING))
"""The σ, in seconds, of the power that an impulse leaves on the map."""

_BROAD = np.arange(1.0, 25.0)
"""Hz. It ends below 25 Hz, so that a recording at 50 Hz is judged like any other."""
_SINE_SPREAD = 2 * np.sqrt(np.pi) * _WIDTH
"""The share of a sine's power, summed over `_BROAD`, that its own frequency holds."""
_SILENCE = np.float32(1e-30)
_ENOUGH_STEPS = 40_000
CLEAR_OF_MUSCLE = 12.0
"""Muscle has a flat spectrum, whose chance peaks seldom reach this multiple of its mean."""
CLEAR_OF_ALPHA = 2.0
_TRAIN = 2.0
_FLAT = 1e-4
"""Power this far under that of the livelier tenth of a signal is a dead electrode, not a background."""


@dataclass(frozen=True)
class Sleeper:
    background: float
    """The usual power of the spindle band, in µV²."""
    frequency: float
    """Where, in Hz, clear bursts rise highest over the usual power."""


class SigmaMap:
    """Powers in µV², one for every `STEP` of a night. It is silent where no block has been added."""

    def __init__(self, start: float, stop: float, criteria: Criteria) -> None:
        steps = math.ceil((stop - start) / STEP)
        self.night = Block(start, stop, start, np.zeros(steps * _HOP, dtype=np.float32))
        self.frequencies: Floats = np.array(criteria.frequencies(0.5))
        self._rows = np.full((4 + len(self.frequencies), steps), _SILENCE)
        # The strongest of the 3 Hz below the spindle band, and the mean above it, where muscle shows.
        self.alpha, self.beta = self._rows[:2]
        # Everything from 5 Hz up, and from 1 Hz up.
        self.fast, self.whole = self._rows[2:4]
        self.sigma: Floats = self._rows[4:]
        self._alpha_frequencies = criteria.low_frequency - np.array([3, 2, 1, 0.5])
        above = criteria.high_frequency + 2 <= _BROAD
        sums = [above / above.sum(), _SINE_SPREAD * (_BROAD >= 5), _SINE_SPREAD * (_BROAD >= 1)]
        self._sums = np.array(sums, dtype=np.float32)

    def add(self, block: Block) -> None:
        bands = (_BROAD, self._alpha_frequencies, self.frequencies)
        frequencies = np.unique(np.concatenate(bands))
        power = gabor_power(block.samples, RATE, frequencies, _WIDTH, _HOP, _LENGTH)
        broad, alpha, sigma = (power[np.searchsorted(frequencies, band)] for band in bands)
        rows = _smoothed(np.vstack([alpha.max(axis=0), self._sums @ broad, sigma]))
        first, margin = (round((block.start - time) / STEP) for time in (self.night.start, block.origin))
        steps = math.ceil((block.stop - block.start) / STEP)
        self._rows[:, first : first + steps] += rows[:, margin : margin + steps]
        self.night.samples[first * _HOP :][: steps * _HOP] = block.samples[margin * _HOP :][: steps * _HOP]

    def times(self, steps: Integers) -> Floats:
        return np.asarray(self.night.start + STEP * steps)

    def alpha_train(self, steps: Integers) -> Floats:
        """The usual alpha power of the seconds around each step, which a lull in the rhythm leaves high."""
        return median_around(self.alpha, steps, _TRAIN)

    def sleeper(self, within: Intervals) -> Sleeper | None:
        """From the part of the night that lies in `within`. None where there is none."""
        steps = np.flatnonzero(within.contains(self.times(np.arange(len(self.fast)))))
        if not len(steps):
            return None
        steps = steps[:: math.ceil(len(steps) / _ENOUGH_STEPS)]
        steps = steps[self.fast[steps] >= _FLAT * np.percentile(self.fast[steps], 90)]
        sigma = self.sigma.take(steps, axis=1)
        return Sleeper(float(np.median(sigma.max(axis=0))), self._own_frequency(sigma, steps))

    def _own_frequency(self, sigma: Floats, steps: Integers) -> float:
        alpha = np.maximum(self.alpha[steps], self.alpha_train(steps))
        clear = sigma > np.maximum(CLEAR_OF_ALPHA * alpha, CLEAR_OF_MUSCLE * self.beta[steps])
        bursts = clear * sigma * (sigma / self.fast[steps])
        # Dividing by the median leaves out a rhythm that never pauses.
        rise = np.percentile(bursts, 99, axis=1) / np.median(sigma, axis=1)
        # A centre of mass, as the highest point would jump between near equals.
        return float(np.average(self.frequencies, weights=rise.astype(float) ** 4 + _SILENCE))


def around(values: Floats, steps: Integers, reach: int, stride: int = 1) -> Floats:
    """A row for each step: its value in the middle, with `reach` more on either side."""
    return np.take(values, steps[:, None] + stride * np.arange(-reach, reach + 1), mode="clip")


def median_around(values: Floats, steps: Integers, seconds: float) -> Floats:
    reach = round(seconds / STEP / 2)
    return np.sort(around(values, steps, reach, stride=2))[:, reach]


def _smoothed(rows: Floats) -> Floats:
    kernel = np.exp(-0.5 * (np.arange(-4, 5) * STEP / _SMOOTHING) ** 2, dtype=np.float32)
    # The rows run into each other at their ends, which lie in the block's margins.
    return np.convolve(rows.ravel(), kernel / kernel.sum(), "same").reshape(rows.shape)
