"""The power of the spindle band and of its rivals through time, and what it tells of a sleeper."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from somnomark.dsp.arrays import Floats
from somnomark.dsp.gabor import gabor_amplitude
from somnomark.dsp.intervals import Intervals
from somnomark.methods.spindle.common import RATE
from somnomark.methods.spindle.parameters import Criteria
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
_TINY = np.float32(1e-30)
_FLAT = 1e-4
"""Power this far under that of the livelier tenth of a signal is a dead electrode, not a background."""


@dataclass(frozen=True, eq=False)
class SigmaMap:
    """Powers in µV², one for every `STEP` of a block."""

    block: Block
    sigma: Floats
    """Frequencies × times."""
    alpha: Floats
    """The largest in the 3 Hz below the spindle band."""
    beta: Floats
    """The mean above the spindle band, where muscle shows."""
    fast: Floats
    """All from 5 Hz up."""
    whole: Floats
    """All from 1 Hz up."""

    @property
    def times(self) -> Floats:
        return self.block.origin + STEP * np.arange(len(self.fast), dtype=float)


def sigma_frequencies(criteria: Criteria) -> Floats:
    return np.array(criteria.frequencies(0.5))


def sigma_map(block: Block, criteria: Criteria) -> SigmaMap:
    sigma = sigma_frequencies(criteria)
    frequencies, rows = np.unique(np.r_[sigma, _BROAD], return_inverse=True)
    amplitude = gabor_amplitude(block.samples, RATE, frequencies, _WIDTH, _HOP, _LENGTH)
    power = _smoothed(np.ascontiguousarray(amplitude) ** 2) + _TINY
    broad = power[rows[len(sigma) :]]
    below = criteria.low_frequency - _BROAD
    return SigmaMap(
        block,
        sigma=power[rows[: len(sigma)]],
        alpha=broad[(below >= 1) & (below <= 3)].max(axis=0),
        beta=broad[criteria.high_frequency + 2 <= _BROAD].mean(axis=0),
        fast=broad[_BROAD >= 5].sum(axis=0) * np.float32(_SINE_SPREAD),
        whole=broad.sum(axis=0) * np.float32(_SINE_SPREAD),
    )


def _smoothed(power: Floats) -> Floats:
    kernel = np.exp(-0.5 * (np.arange(-4, 5) * STEP / _SMOOTHING) ** 2, dtype=np.float32)
    # The rows run into each other at their ends, which lie in the block's margins.
    return np.convolve(power.ravel(), kernel / kernel.sum(), "same").reshape(power.shape)


@dataclass(frozen=True)
class Sleeper:
    background: float
    """The usual power of the spindle band, in µV²."""
    frequency: float
    """Where, in Hz, clear bursts rise highest over the usual power."""


def sleeper_of(maps: Sequence[SigmaMap], within: Intervals, criteria: Criteria) -> Sleeper | None:
    """From the parts of the maps that lie in `within`. None where there are none."""
    sigmas, fasts = [], []
    for each in maps:
        times = each.times[::2]
        used = within.contains(times) & (times >= each.block.start) & (times < each.block.stop)
        sigmas.append(each.sigma[:, ::2][:, used])
        fasts.append(each.fast[::2][used])
    if not sum(map(len, fasts)):
        return None
    fast = np.concatenate(fasts)
    alive = fast >= _FLAT * np.percentile(fast, 90)
    sigma, fast = np.concatenate(sigmas, axis=1)[:, alive], fast[alive]
    # Weighting by the share leaves muscle out; dividing by the median leaves a steady alpha rhythm out.
    rise = np.percentile(sigma * (sigma / fast), 99, axis=1) / np.median(sigma, axis=1)
    return Sleeper(float(np.median(sigma.max(axis=0))), float(sigma_frequencies(criteria)[np.argmax(rise)]))
