"""Spindles as the atoms of a matching pursuit that have a spindle's frequency, duration and amplitude."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from somnomark.dsp.arrays import Floats
from somnomark.dsp.intervals import Intervals
from somnomark.dsp.pursuit import matching_pursuit
from somnomark.methods.base import Inputs
from somnomark.methods.spindle.candidates import Candidate, search_blocks, strongest_apart
from somnomark.methods.spindle.parameters import PursuitParameters
from somnomark.progress import Progress, no_progress
from somnomark.recording.signal import Block
from somnomark.scoring.proposals import Proposals

RATE = 128.0
WINDOW = 16.0
STEP = 12.0
"""Windows overlap by the rest, so that a spindle on a seam lies whole in one of them."""
_TAPER = 1.0
_SEAM = 0.25
"""Both windows report what is this near their seam, as each may place its middle on the other's side."""
_BLOCK = 50 * STEP
_MARGIN = STEP + (WINDOW - STEP) / 2
"""One more window on each side, so that the seams between blocks are like any other."""

_EXTENT = 3 / math.sqrt(2 * math.pi)
"""±1.5 σ, as a multiple of an atom's width."""
_REFINEMENTS = 2
_SUPERIMPOSED = 2.0
_SLOPE = 5.0
"""Log-odds for each factor e of amplitude over the threshold."""
_RESERVE_LEVEL = 0.65


@dataclass(frozen=True)
class Atom:
    centre: float
    """Seconds."""
    frequency: float
    duration: float
    """Zero for an impulse, and infinite for a plain sinusoid."""
    amplitude: float
    """µV from zero to peak."""
    chirp: float
    is_spindle: bool

    @property
    def span(self) -> tuple[float, float]:
        return self.centre - self.duration / 2, self.centre + self.duration / 2


def detect(inputs: Inputs, parameters: PursuitParameters, progress: Progress) -> Proposals:
    return search_blocks(
        inputs, parameters, partial(_candidates, parameters), progress, _BLOCK, _MARGIN, RATE
    )


def atoms_of(
    windows: Floats, origins: Sequence[float], parameters: PursuitParameters, progress: Progress = no_progress
) -> list[list[Atom]]:
    """The atoms of each window of `WINDOW` seconds at `RATE`, whose first samples lie at `origins`."""
    times = np.arange(windows.shape[1]) / RATE
    # The pursuit takes a window as circular; a step between its ends would use up atoms.
    taper = np.sin(np.pi / 2 * np.minimum(np.minimum(times, WINDOW - times) / _TAPER, 1)) ** 2
    found = matching_pursuit(
        (windows - windows.mean(axis=1, keepdims=True)) * taper,
        RATE,
        parameters.iterations,
        refinements=_REFINEMENTS if parameters.refine or parameters.chirps else 0,
        chirps=parameters.chirps,
        progress=progress,
    )
    centres = found.centre + np.array(origins)[:, None]
    table = np.stack([centres, found.frequency, _EXTENT * found.width, found.amplitude, found.chirp], axis=-1)
    return [
        [
            Atom(
                centre,
                frequency,
                duration,
                amplitude,
                chirp,
                _fits(frequency, duration, parameters) and amplitude > parameters.threshold,
            )
            for centre, frequency, duration, amplitude, chirp in rows
        ]
        for rows in table.tolist()
    ]


def _fits(frequency: float, duration: float, parameters: PursuitParameters) -> bool:
    in_band = parameters.low_frequency <= frequency <= parameters.high_frequency
    return in_band and parameters.min_duration <= duration <= parameters.max_duration


def _candidates(
    parameters: PursuitParameters, block: Block, within: Intervals, progress: Progress
) -> list[Candidate]:
    padded = np.pad(block.samples, (0, round(STEP * RATE) - 1), "edge")
    windows = sliding_window_view(padded, round(WINDOW * RATE))[:: round(STEP * RATE)]
    middles = block.origin + WINDOW / 2 + STEP * np.arange(len(windows))
    reach = STEP / 2 + _SEAM
    needed = (within & Intervals([(block.start, block.stop)])).overlap(middles - reach, middles + reach) > 0
    decomposed = atoms_of(windows[needed], (middles[needed] - WINDOW / 2).tolist(), parameters, progress)
    return strongest_apart(
        candidate
        for middle, atoms in zip(middles[needed].tolist(), decomposed, strict=True)
        for candidate in _structures(atoms, parameters)
        if abs((candidate.start + candidate.stop) / 2 - middle) <= reach
    )


def _structures(atoms: Sequence[Atom], parameters: PursuitParameters) -> Iterator[Candidate]:
    """Overlapping spindle atoms as one event each; then what a lower threshold would add elsewhere."""
    spindles = [atom for atom in atoms if atom.is_spindle]
    taken = Intervals(atom.span for atom in spindles)
    weaker = [
        atom
        for atom in atoms
        if _fits(atom.frequency, atom.duration, parameters)
        and atom.amplitude > _RESERVE_LEVEL * parameters.threshold
        and taken.overlap(*atom.span) == 0
    ]
    for group in (spindles, weaker):
        for start, stop in Intervals(atom.span for atom in group):
            parts = [atom for atom in group if start < atom.centre < stop]
            main = max(parts, key=lambda atom: atom.amplitude)
            spread = np.ptp([atom.frequency for atom in parts])
            measures = {"atoms": float(len(parts)), "superimposed": float(spread >= _SUPERIMPOSED)}
            yield Candidate(start, stop, _SLOPE * math.log(main.amplitude / parameters.threshold), measures)
