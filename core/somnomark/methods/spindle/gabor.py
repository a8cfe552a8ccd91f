"""Spindles as runs of high amplitude in the Gabor transform."""

import math
from functools import partial

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from somnomark.dsp.arrays import Floats
from somnomark.dsp.gabor import gabor_power
from somnomark.dsp.intervals import Intervals, runs
from somnomark.methods.base import Inputs
from somnomark.methods.spindle.candidates import Candidate, search_blocks
from somnomark.methods.spindle.parameters import GaborParameters
from somnomark.methods.spindle.sources import RATE
from somnomark.progress import Progress
from somnomark.recording.signal import Block
from somnomark.scoring.proposals import Proposals

_HOP = 2
_STEP = _HOP / RATE
_BLOCK, _MARGIN = 300.0, 20.0
_FREQUENCY_STEP = 0.25
_SLOPE = 5.0
"""Log-odds for each factor e of amplitude over the threshold."""
_RESERVE_LEVELS = (0.88, 0.76, 0.65)
"""Shares of the threshold at which weaker runs are looked for."""


def detect(inputs: Inputs, parameters: GaborParameters, progress: Progress) -> Proposals:
    return search_blocks(inputs, parameters, partial(_candidates, parameters), progress, _BLOCK, _MARGIN)


def _band_amplitude(samples: Floats, parameters: GaborParameters) -> Floats:
    """The highest spectral peak within the band, every `_STEP`. The skirt of alpha is no peak."""
    band = parameters.frequencies(_FREQUENCY_STEP)
    frequencies = np.array([band[0] - _FREQUENCY_STEP, *band, band[-1] + _FREQUENCY_STEP])
    power = gabor_power(samples, RATE, frequencies, parameters.width, _HOP)
    peaks = power[1:-1] >= np.maximum(power[:-2], power[2:])
    return np.asarray(np.sqrt(np.max(power[1:-1] * peaks, axis=0)))


def _candidates(
    parameters: GaborParameters, block: Block, _within: Intervals, _progress: Progress
) -> list[Candidate]:
    """The runs above the threshold, then those that only a lower one would find."""
    amplitude = _band_amplitude(block.samples, parameters)
    least = math.ceil(parameters.min_duration / _STEP)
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
                start, end = (block.origin + (edge - 0.5) * _STEP for edge in (first, stop))
                margin = _SLOPE * math.log(level / parameters.threshold)
                candidates.append(Candidate(start, end, margin, {}))
    return candidates
