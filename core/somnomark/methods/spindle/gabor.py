"""Spindles as runs of high amplitude in the Gabor transform."""

import math

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from somnomark.dsp.arrays import Floats
from somnomark.dsp.gabor import gabor_amplitude
from somnomark.dsp.intervals import runs
from somnomark.methods.base import Inputs
from somnomark.methods.events import with_bounded_reserve
from somnomark.methods.spindle.common import (
    RATE,
    Candidate,
    marks_for,
    read_block,
    require_rate,
    searchable,
    stretches,
)
from somnomark.methods.spindle.parameters import GaborParameters
from somnomark.progress import Progress
from somnomark.recording.signal import Block
from somnomark.scoring.items import Mark
from somnomark.scoring.proposals import Proposals

_HOP = 2
STEP = _HOP / RATE
_BLOCK, _MARGIN = 300.0, 20.0
_FREQUENCY_STEP = 0.25
_SLOPE = 5.0
"""Log-odds for each factor e of amplitude over the threshold."""
_RESERVE_LEVELS = (0.88, 0.76, 0.65)
"""Shares of the threshold at which weaker runs are looked for."""


def detect(inputs: Inputs, parameters: GaborParameters, progress: Progress) -> Proposals:
    signal = inputs.eeg[0]
    require_rate(signal)
    within = searchable(inputs, signal)
    marks: list[Mark] = []
    for start, stop in stretches(within, signal.duration, _BLOCK, progress):
        block = read_block(signal, start, stop, _MARGIN)
        marks += marks_for(_candidates(block, parameters), block, signal, within)
    return Proposals(marks=with_bounded_reserve(marks))


def band_amplitude(samples: Floats, parameters: GaborParameters) -> Floats:
    """The largest amplitude across the band, every `STEP`, of samples at the working rate."""
    low, high = parameters.low_frequency, parameters.high_frequency
    frequencies = np.linspace(low, high, math.ceil((high - low) / _FREQUENCY_STEP) + 1)
    return np.asarray(gabor_amplitude(samples, RATE, frequencies, parameters.width, _HOP).max(axis=0))


def _candidates(block: Block, parameters: GaborParameters) -> list[Candidate]:
    """The runs above the threshold, then those that only a lower one would find."""
    amplitude = band_amplitude(block.samples, parameters)
    least = math.ceil(parameters.min_duration / STEP)
    # The highest threshold that each stretch of the least duration would pass.
    sustained = sliding_window_view(amplitude, least).min(axis=1)
    taken = np.zeros(len(amplitude), dtype=bool)
    candidates = []
    for share in (1.0, *_RESERVE_LEVELS):
        firsts, stops = runs(amplitude > share * parameters.threshold)
        long_enough = stops - firsts >= least
        for first, stop in zip(firsts[long_enough].tolist(), stops[long_enough].tolist(), strict=True):
            if not taken[first:stop].any():
                taken[first:stop] = True
                level = float(sustained[first : stop - least + 1].max())
                start, end = (block.origin + (edge - 0.5) * STEP for edge in (first, stop))
                margin = _SLOPE * math.log(level / parameters.threshold)
                candidates.append(Candidate(start, end, margin, {}))
    return candidates
