"""From a seizure score for each step to events, with their channels, confidence and measures."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import fft

from somnomark.dsp.arrays import Floats, Integers
from somnomark.dsp.intervals import Intervals, runs
from somnomark.i18n import tr
from somnomark.methods.seizure import NO_MARK_CAVEAT
from somnomark.methods.seizure.parameters import EventParameters
from somnomark.progress import Progress
from somnomark.recording.signal import Signal
from somnomark.scoring.items import DEFAULT_THRESHOLD, SEIZURE, Mark
from somnomark.scoring.proposals import Proposals
from somnomark.scoring.tracks import SEIZURE_SCORE, Track

STEP = 2.0
LEAST_CONFIDENCE = 0.15

_SMOOTHING_STEPS = 5
_WEAK_EDGE = 0.7
_MEASURED_SECONDS = 120.0
_RHYTHM_HZ = (1.0, 25.0)
_UNSCORED_SHARE = 0.05


@dataclass(frozen=True)
class Event:
    """From step `first` up to step `stop`."""

    first: int
    stop: int
    confidence: float


def step_count(duration: float) -> int:
    return int(duration / STEP + 1e-6)


def share_inside(intervals: Intervals, steps: Integers) -> Floats:
    """How much of each step lies in the intervals, from 0 to 1."""
    return intervals.overlap(steps * STEP, (steps + 1) * STEP) / STEP


def smoothed(scores: Floats) -> Floats:
    """A running median, which drops lone steps and keeps a seizure's edges where they are."""
    padded = np.pad(np.nan_to_num(scores), _SMOOTHING_STEPS // 2, "reflect")
    return np.where(
        np.isnan(scores), np.nan, np.median(sliding_window_view(padded, _SMOOTHING_STEPS), axis=1)
    )


def find_events(scores: Floats, parameters: EventParameters, edge: float = DEFAULT_THRESHOLD) -> list[Event]:
    """Runs of high scores, in order, and weaker ones as a reserve. NaN counts as 0.

    An event's confidence is the highest threshold at which it would still last long enough. It reaches out
    to where the score falls under `edge`; one in reserve reaches at least to where it has lost a third.
    """
    bridged = _closing(np.nan_to_num(scores), int(parameters.merge_gap / STEP) + 1)
    held = _opening(bridged, int(np.ceil(parameters.min_duration / STEP)))
    events = []
    for start, end in zip(*runs(held >= LEAST_CONFIDENCE), strict=True):
        stretch = held[start:end]
        level = min(float(stretch.max()), DEFAULT_THRESHOLD)
        reach = edge if level == DEFAULT_THRESHOLD else min(edge, _WEAK_EDGE * level)
        for first, stop in zip(*runs(stretch >= reach), strict=True):
            if (confidence := float(stretch[first:stop].max())) >= level:
                events.append(Event(int(start + first), int(start + stop), confidence))
    return events


def as_proposals(
    scores: Floats,
    events: Sequence[Event],
    involved: Callable[[Event], Sequence[Signal]],
    progress: Progress,
) -> Proposals:
    """`involved` gives an event's channels, the clearest first."""
    marks = []
    for number, event in enumerate(events):
        progress(number / len(events))
        signals, onset, end = involved(event), event.first * STEP, event.stop * STEP
        labels = tuple(signal.label for signal in signals)
        measures = _measures(signals[0], onset, min(end, onset + _MEASURED_SECONDS))
        marks.append(
            Mark(SEIZURE, onset, end - onset, labels, confidence=event.confidence, measures=measures)
        )
    notices = [tr(NO_MARK_CAVEAT)]
    if (unscored := float(np.isnan(scores).mean())) > _UNSCORED_SHARE:
        notices.append(
            tr(
                "{share:.0f}% of the recording was not searched for seizures, owing to gaps or poor signal.",
                share=100 * unscored,
            )
        )
    track = Track(0.0, STEP, scores.astype(np.float32))
    return Proposals(marks=tuple(marks), tracks={SEIZURE_SCORE: track}, notices=tuple(notices))


def _measures(signal: Signal, onset: float, end: float) -> dict[str, float]:
    """The typical step's peak-to-peak amplitude, and the frequency of the strongest rhythm."""
    samples, length = signal.read_bridged(onset, end), int(STEP * signal.rate)
    frames = samples[: len(samples) // length * length].reshape(-1, length)
    frequencies = fft.rfftfreq(length, 1 / signal.rate)
    spectra = np.abs(fft.rfft((frames - frames.mean(axis=1, keepdims=True)) * np.hanning(length)))
    # Weighted by frequency, or the background's 1/f slope would always win.
    weight = frequencies * ((frequencies >= _RHYTHM_HZ[0]) & (frequencies <= _RHYTHM_HZ[1]))
    peak = np.argmax(np.median(spectra, axis=0) ** 2 * weight)
    return {"amplitude": float(np.median(np.ptp(frames, axis=1))), "frequency": float(frequencies[peak])}


def _opening(values: Floats, width: int) -> Floats:
    """Lower every peak that is narrower than `width`."""
    floors = sliding_window_view(np.pad(values, width - 1), width).min(axis=1)
    return np.asarray(sliding_window_view(floors, width).max(axis=1))


def _closing(values: Floats, width: int) -> Floats:
    """Fill every dip that is narrower than `width`."""
    return -_opening(-values, width)
