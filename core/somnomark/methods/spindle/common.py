"""What the spindle methods share: the signal at one working rate, and the measures of a mark."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from somnomark.dsp.filters import resample
from somnomark.dsp.intervals import Intervals
from somnomark.dsp.oscillation import measure_bursts
from somnomark.errors import NotApplicableError
from somnomark.i18n import tr
from somnomark.methods.base import Inputs
from somnomark.methods.events import confidence_from
from somnomark.progress import Progress
from somnomark.recording.signal import Block, Signal
from somnomark.scoring.items import SPINDLE, Mark

RATE = 64.0
"""Every signal is resampled to this, so that results do not depend on the recording's rate."""
LEAST_RATE = 40.0
_MEASURING_BAND = (10.0, 17.0)


class Candidate(NamedTuple):
    start: float
    stop: float
    margin: float
    """Log-odds, zero at the method's operating point."""
    measures: Mapping[str, float]


def require_rate(signal: Signal) -> None:
    if signal.rate < LEAST_RATE:
        raise NotApplicableError(
            tr(
                "{channel} is sampled at {rate:g} Hz, and spindles need {least:g} Hz or more. "
                "Name another channel with --eeg.",
                channel=signal.label,
                rate=signal.rate,
                least=LEAST_RATE,
            )
        )


def searchable(inputs: Inputs, signal: Signal) -> Intervals:
    return inputs.clean(signal) & inputs.nrem()


def read_block(signal: Signal, start: float, stop: float, margin: float) -> Block:
    """A stretch at the working rate, with margins."""
    origin = round((start - margin) * signal.rate) / signal.rate
    samples = signal.read_bridged(start - margin, stop + margin)
    return Block(start, stop, origin, resample(samples, signal.rate, RATE))


def stretches(
    within: Intervals, duration: float, length: float, progress: Progress
) -> Iterator[tuple[float, float]]:
    """The recording in stretches of `length` seconds, less those that have no part in `within`."""
    for start in np.arange(0.0, duration, length).tolist():
        progress(start / duration)
        stop = min(start + length, duration)
        if within.overlap(start, stop) > 0:
            yield start, stop


def marks_for(candidates: list[Candidate], block: Block, signal: Signal, within: Intervals) -> list[Mark]:
    """Measured marks for the candidates whose middle is in the block's own stretch and in `within`."""
    middles = np.array([(each.start + each.stop) / 2 for each in candidates])
    owned = (middles >= block.start) & (middles < block.stop) & within.contains(middles)
    kept = [each for each, keep in zip(candidates, owned, strict=True) if keep]
    spans = np.clip([(each.start, each.stop) for each in kept], 0, signal.duration).reshape(-1, 2)
    firsts, stops = np.rint((spans.T - block.origin) * RATE).astype(int)
    bursts = measure_bursts(block.samples, RATE, _MEASURING_BAND, firsts, stops)
    measured = np.round(np.column_stack(bursts).astype(float), 2).tolist()
    return [
        Mark(
            SPINDLE,
            round(start, 3),
            round(stop - start, 3),
            (signal.label,),
            confidence=confidence_from(candidate.margin),
            measures={**dict(zip(bursts._fields, values, strict=True)), **candidate.measures},
        )
        for candidate, (start, stop), values in zip(kept, spans.tolist(), measured, strict=True)
    ]
