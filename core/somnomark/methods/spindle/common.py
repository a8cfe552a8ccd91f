"""What the spindle methods share: the signal at one working rate, and the measures of a mark."""

from collections.abc import Callable, Iterable, Mapping
from itertools import compress
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from somnomark.dsp.arrays import Floats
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
_PIECE, _PIECE_EDGE = 28, 1
_MEASURING_BAND = (10.0, 17.0)


class Candidate(NamedTuple):
    start: float
    stop: float
    margin: float
    """Log-odds, zero at the method's operating point."""
    measures: Mapping[str, float]


Finder = Callable[[Block, Intervals, Progress], list[Candidate]]
"""Takes a block, and where in the recording spindles are wanted."""


class Source(NamedTuple):
    """A signal to search."""

    signal: Signal
    spoiled: Intervals
    """Its gaps and artefacts."""
    wanted: Intervals
    """Its clean NREM sleep."""


def source_of(inputs: Inputs, signal: Signal) -> Source:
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
    return Source(signal, inputs.gaps | inputs.spoiled(signal), inputs.clean(signal) & inputs.nrem())


def read_block(signal: Signal, start: float, stop: float, margin: float, rate: float = RATE) -> Block:
    """A stretch at a working rate, with margins."""
    origin = round((start - margin) * signal.rate) / signal.rate
    samples = signal.read_bridged(start - margin, stop + margin)
    return Block(start, stop, origin, _resampled(samples, signal.rate, rate))


def _resampled(samples: Floats, rate: float, new_rate: float) -> Floats:
    """In overlapping pieces, as many short transforms at once are several times faster than a long one."""
    step, edge = _PIECE * rate, _PIECE_EDGE * rate
    if rate == new_rate or len(samples) < 4 * step or edge % 1:
        return resample(samples, rate, new_rate)
    padded = np.pad(samples, (int(edge), int(edge + -len(samples) % step)), "reflect")
    pieces = resample(sliding_window_view(padded, int(step + 2 * edge))[:: int(step)], rate, new_rate)
    new_edge = round(_PIECE_EDGE * new_rate)
    return pieces[:, new_edge:-new_edge].ravel()[: round(len(samples) * new_rate / rate)]


def stretches(start: float, stop: float, longest: float) -> list[tuple[float, float]]:
    """Adjacent stretches of `longest` seconds, and what is left over."""
    return [(first, min(first + longest, stop)) for first in np.arange(start, stop, longest).tolist()]


def search_blocks(
    inputs: Inputs, find: Finder, progress: Progress, length: float, margin: float, rate: float = RATE
) -> Proposals:
    """Run `find` over the best derivation, or over all that were named, where there is clean NREM sleep."""
    sources = [source_of(inputs, signal) for signal in (inputs.eeg if inputs.named else inputs.eeg[:1])]
    marks: list[Mark] = []
    for start, stop in stretches(0.0, inputs.duration, length):
        share = (stop - start) / len(sources) / inputs.duration
        for number, source in enumerate(sources):
            done = start / inputs.duration + number * share
            progress(done)
            if source.wanted.overlap(start, stop) > 0:
                block = read_block(source.signal, start, stop, margin, rate)
                candidates = find(block, source.wanted, part_of(progress, done, done + share))
                marks += marks_for(candidates, block, source, rate)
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


def marks_for(candidates: list[Candidate], block: Block, source: Source, rate: float = RATE) -> list[Mark]:
    """Measured marks for the unspoiled candidates whose middle is wanted, and in the block's own stretch."""
    spans = np.clip([(each.start, each.stop) for each in candidates], 0, source.signal.duration).reshape(
        -1, 2
    )
    middles = spans.mean(axis=1)
    owned = (middles >= block.start) & (middles < block.stop) & (spans[:, 1] > spans[:, 0])
    keep = owned & source.wanted.contains(middles) & (source.spoiled.overlap(*spans.T) == 0)
    kept, spans = compress(candidates, keep), spans[keep]
    firsts, stops = np.rint((spans.T - block.origin) * rate).astype(int)
    bursts = measure_bursts(block.samples, rate, _MEASURING_BAND, firsts, stops)
    measured = np.round(np.column_stack(bursts), 2).tolist()
    return [
        Mark(
            SPINDLE,
            round(start, 3),
            round(stop - start, 3),
            (source.signal.label,),
            confidence=confidence_from(candidate.margin),
            measures={**dict(zip(bursts._fields, values, strict=True)), **candidate.measures},
        )
        for candidate, (start, stop), values in zip(kept, spans.tolist(), measured, strict=True)
    ]
