"""What the spindle methods share: the signal at one working rate, and the measures of a mark."""

from collections.abc import Callable, Iterable, Mapping
from typing import NamedTuple

import numpy as np

from somnomark.dsp.filters import resample
from somnomark.dsp.intervals import Intervals
from somnomark.dsp.oscillation import measure_bursts
from somnomark.errors import NotApplicableError
from somnomark.i18n import tr
from somnomark.methods.base import Inputs
from somnomark.methods.events import confidence_from, merge_across_channels, with_bounded_reserve
from somnomark.progress import Progress, part_of
from somnomark.recording.signal import Block, Signal
from somnomark.scoring.items import SPINDLE, Mark
from somnomark.scoring.proposals import Proposals

RATE = 64.0
"""Signals are resampled to a working rate, so that results do not depend on the recording's rate."""
LEAST_RATE = 40.0
_MEASURING_BAND = (10.0, 17.0)


class Candidate(NamedTuple):
    start: float
    stop: float
    margin: float
    """Log-odds, zero at the method's operating point."""
    measures: Mapping[str, float]


Finder = Callable[[Block, Intervals, Progress], list[Candidate]]
"""Takes a block, and where in the recording spindles are wanted."""


def searchable(inputs: Inputs, signal: Signal) -> Intervals:
    """The clean NREM sleep of a signal. Raises `NotApplicableError` if its rate is too low."""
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
    return inputs.clean(signal) & inputs.nrem()


def read_block(signal: Signal, start: float, stop: float, margin: float, rate: float = RATE) -> Block:
    """A stretch at a working rate, with margins."""
    origin = round((start - margin) * signal.rate) / signal.rate
    samples = signal.read_bridged(start - margin, stop + margin)
    return Block(start, stop, origin, resample(samples, signal.rate, rate))


def stretches(start: float, stop: float, longest: float) -> list[tuple[float, float]]:
    """Adjacent stretches of `longest` seconds, and what is left over."""
    return [(first, min(first + longest, stop)) for first in np.arange(start, stop, longest).tolist()]


def search_blocks(
    inputs: Inputs, find: Finder, progress: Progress, length: float, margin: float, rate: float = RATE
) -> Proposals:
    """Run `find` over the best derivation, or over all that were named, where there is clean NREM sleep."""
    signals = inputs.eeg if inputs.named else inputs.eeg[:1]
    places = [searchable(inputs, signal) for signal in signals]
    marks: list[Mark] = []
    for start, stop in stretches(0.0, inputs.duration, length):
        share = (stop - start) / len(signals) / inputs.duration
        for number, (signal, within) in enumerate(zip(signals, places, strict=True)):
            done = start / inputs.duration + number * share
            progress(done)
            if within.overlap(start, stop) > 0:
                block = read_block(signal, start, stop, margin, rate)
                candidates = find(block, within, part_of(progress, done, done + share))
                marks += marks_for(candidates, block, signal, within, rate)
    return as_proposals(marks)


def strongest_apart(candidates: Iterable[Candidate]) -> list[Candidate]:
    """In time order, with only the stronger of any two neighbours that overlap."""
    kept: list[Candidate] = []
    for each in sorted(candidates, key=lambda candidate: candidate.start):
        if not kept or each.start >= kept[-1].stop:
            kept.append(each)
        elif each.margin > kept[-1].margin:
            kept[-1] = each
    return kept


def as_proposals(marks: list[Mark]) -> Proposals:
    return Proposals(marks=with_bounded_reserve(merge_across_channels(marks)))


def marks_for(
    candidates: list[Candidate], block: Block, signal: Signal, within: Intervals, rate: float = RATE
) -> list[Mark]:
    """Measured marks for the candidates whose middle is in the block's own stretch and in `within`."""
    middles = np.array([(each.start + each.stop) / 2 for each in candidates])
    owned = (middles >= block.start) & (middles < block.stop) & within.contains(middles)
    kept = [each for each, keep in zip(candidates, owned, strict=True) if keep]
    spans = np.clip([(each.start, each.stop) for each in kept], 0, signal.duration).reshape(-1, 2)
    firsts, stops = np.rint((spans.T - block.origin) * rate).astype(int)
    bursts = measure_bursts(block.samples, rate, _MEASURING_BAND, firsts, stops)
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
