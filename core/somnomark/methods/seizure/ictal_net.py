"""Seizures in anyone, on any montage: a small network judges each channel, and the clearest ones vote."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from somnomark.dsp import rhythm
from somnomark.dsp.arrays import Floats
from somnomark.dsp.filters import moving_average
from somnomark.dsp.odds import logistic
from somnomark.errors import NotApplicableError
from somnomark.i18n import tr
from somnomark.methods.base import Inputs
from somnomark.methods.model_file import Model, shipped_model
from somnomark.methods.seizure import ICTAL_NET
from somnomark.methods.seizure.context import FEATURE_COUNT, in_context
from somnomark.methods.seizure.events import (
    LEAST_CONFIDENCE,
    STEP,
    Event,
    as_proposals,
    find_events,
    step_count,
)
from somnomark.methods.seizure.model_parts import read_array, read_network
from somnomark.methods.seizure.parameters import EventParameters
from somnomark.progress import Progress, part_of
from somnomark.recording.signal import Signal
from somnomark.scoring.proposals import Proposals

LEAST_RATE, LEAST_SECONDS = 48.0, 10.0

_READ_SECONDS, _MEASURED_SECONDS = 300, 1800
_SCORED_STEPS = 1024
_SMOOTHING_STEPS = 3
_BLURRED_STEPS = 9
_SLIGHT_RISE, _CLEAR_RISE = 0.4, 1.5
"""In the mean of the bands' log power."""
_SLOPE = 0.8
"""From the network's log-odds above the operating point to those of a confidence."""


def detect(inputs: Inputs, parameters: EventParameters, progress: Progress) -> Proposals:
    model = inputs.model or shipped_model(ICTAL_NET)
    signals = [signal for signal in inputs.eeg if signal.rate >= LEAST_RATE]
    if not signals:
        raise NotApplicableError(tr("no EEG channel is sampled at {rate:g} Hz or more.", rate=LEAST_RATE))
    if inputs.duration < LEAST_SECONDS:
        raise NotApplicableError(tr("it is shorter than {seconds:g} s.", seconds=LEAST_SECONDS))
    measures = _measure(signals, part_of(progress, 0, 0.8))
    odds = np.empty((len(signals), measures.shape[-1]), dtype=np.float32)
    for number, signal in enumerate(signals):
        progress(0.8 + 0.15 * number / len(signals))
        odds[number] = _log_odds(model, measures[number], inputs, signal)
    scores = _confidence(_pooled(odds))

    events = [
        _sharpened(event, measures[_involved(event, odds)[0]])
        for event in find_events(scores, parameters, edge=LEAST_CONFIDENCE)
    ]
    return as_proposals(
        scores, events, lambda event: [signals[n] for n in _involved(event, odds)], part_of(progress, 0.95, 1)
    )


def slow_samples(signals: Sequence[Signal], start: int, stop: int) -> Floats:
    """One row a signal at the rhythm rate, between whole seconds; mirrored beyond the recording's ends."""
    blocks = []
    for first in range(start, stop, _READ_SECONDS):
        early, late = first - 1, min(first + _READ_SECONDS, stop) + 1
        blocks.append([rhythm.to_rhythm_rate(_mirrored(each, early, late), each.rate) for each in signals])
    return np.concatenate(blocks, axis=1)


def _mirrored(signal: Signal, start: int, stop: int) -> Floats:
    # A short last block needs some seconds before it to mirror.
    first, last = max(min(start, math.floor(signal.duration) - 4), 0), min(stop, signal.duration)
    samples = signal.read_bridged(first, last)
    if (first, last) == (start, stop) and signal.rate.is_integer():
        return samples
    before, count = round((first - start) * signal.rate), math.ceil((stop - start) * signal.rate)
    return np.pad(samples, (max(before, 0), count), "reflect")[max(-before, 0) :][:count]


def _measure(signals: Sequence[Signal], progress: Progress) -> Floats:
    """Channels by measures by steps, in half precision so that days of a full montage fit in memory."""
    count, at_once = step_count(signals[0].duration), round(_MEASURED_SECONDS / STEP)
    measures = np.empty((len(signals), rhythm.MEASURE_COUNT, count), dtype=np.float16)
    for first in range(0, count, at_once):
        progress(first / count)
        stop = min(first + at_once, count)
        for number, samples in enumerate(slow_samples(signals, int(first * STEP) - 1, int(stop * STEP) + 1)):
            measures[number, :, first:stop] = rhythm.rhythm_measures(samples)
    return measures


def _log_odds(model: Model, measures: Floats, inputs: Inputs, signal: Signal) -> Floats:
    """For each step of one channel, above the operating point. NaN where the channel is unusable."""
    network, limits = read_network(model, FEATURE_COUNT), read_array(model, "limits", 2, FEATURE_COUNT)
    measures, onsets = measures.astype(np.float32), np.arange(measures.shape[1]) * STEP
    spoiled = (inputs.gaps | inputs.spoiled(signal)).overlap(onsets - STEP / 2, onsets + 1.5 * STEP)
    usable = (spoiled == 0) & np.isfinite(measures[0])
    features = in_context(measures, usable)
    # The network says anything at all about values unlike those that it learned from.
    features.clip(*limits[..., None], out=features)
    pieces = range(0, len(usable), _SCORED_STEPS)
    odds = np.concatenate([network.scores(features[:, n : n + _SCORED_STEPS].T) for n in pieces])
    total, share = (moving_average(each, _SMOOTHING_STEPS) for each in (odds * usable, usable.astype(float)))
    return np.asarray(total / np.where(usable, share, np.nan))


def _pooled(odds: Floats) -> Floats:
    """The mean of the highest √n of the n usable channels: a focal seizure outweighs one bad lead."""
    voters = np.sqrt(np.isfinite(odds).sum(axis=0))
    weights = np.clip(voters - np.arange(len(odds))[:, None], 0, 1)
    ranked = np.nan_to_num(-np.sort(-odds, axis=0))
    return np.asarray((weights * ranked).sum(axis=0) / np.where(voters > 0, voters, np.nan))


def _involved(event: Event, odds: Floats) -> list[int]:
    """The channels that score at least half as well as any, the clearest first."""
    strength = np.nan_to_num(_confidence(odds[:, event.first : event.stop])).mean(axis=1)
    return [int(n) for n in np.argsort(-strength, kind="stable") if strength[n] >= strength.max() / 2]


def _sharpened(event: Event, measures: Floats) -> Event:
    """The network's context blurs a clear seizure's edges outwards; its power shows where they are."""
    reach = min(_BLURRED_STEPS, (event.stop - event.first + 1) // 2)
    bands = measures[: rhythm.BAND_COUNT]
    lead = _quiet_lead(bands, event.first, reach)
    tail = _quiet_lead(bands[:, ::-1], bands.shape[1] - event.stop, reach)
    return replace(event, first=event.first + lead, stop=event.stop - tail)


def _quiet_lead(bands: Floats, first: int, reach: int) -> int:
    """How many steps from `first` it takes to leave the power of those before, if a clear rise follows."""
    power = bands[:, max(first - _BLURRED_STEPS, 0) : first + reach].astype(float).mean(axis=0)
    before = power[:-reach][np.isfinite(power[:-reach])]
    if not len(before):
        return 0
    rise = power[-reach:] - np.median(before)
    quiet = np.flatnonzero(rise[: np.argmax(rise > _CLEAR_RISE)] < _SLIGHT_RISE)
    return int(quiet[-1]) + 1 if len(quiet) else 0


def _confidence(odds: Floats) -> Floats:
    return logistic(_SLOPE * odds)
