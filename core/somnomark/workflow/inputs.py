"""Choosing the signals that a method is given."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

from somnomark.dsp.intervals import Intervals
from somnomark.errors import InputError, NotApplicableError
from somnomark.i18n import tr
from somnomark.methods.base import Inputs, Task
from somnomark.methods.model_file import Model
from somnomark.recording.derivations import Derivation, as_recorded, chin_emg_of, derive, eeg_for, eog_of
from somnomark.recording.model import Channel, Recording, with_roles
from somnomark.recording.roles import Role
from somnomark.recording.signal import Signal
from somnomark.scoring.items import ARTEFACT, Mark
from somnomark.scoring.snapshot import Snapshot

_MOST_SPOILED = 0.25
"""A channel gives way to a backup that has this much more of the recording clean."""
_LEAST_RATE = 50.0
"""Most methods need this, so a slower channel gives way too."""
_ELECTRICAL = (Role.EEG, Role.EOG, Role.EMG)


@dataclass(frozen=True)
class Selection:
    inputs: Inputs
    notices: tuple[str, ...]


def select_inputs(
    recording: Recording, known: Snapshot, task: Task, eeg: Sequence[str] = (), model: Model | None = None
) -> Selection:
    """Inputs for a task, given what is `known` so far. `eeg` names the derivations to use instead."""
    channels = with_roles(recording.channels, known.settings.roles)
    chosen = [require_derivation(recording, channels, label) for label in eeg]
    if task is Task.ARTEFACTS:
        # Faults belong to the recorded channels; derivations inherit them.
        needed = {index for derivation in chosen for index, _ in derivation.terms}
        recorded = [
            as_recorded(each) for each in channels if each.role in _ELECTRICAL or each.index in needed
        ]
        eog, emg = ([each for each in recorded if each.role is role] for role in (Role.EOG, Role.EMG))
        derivations = [each for each in recorded if each not in eog + emg]
    else:
        derivations, eog, emg = (
            chosen or eeg_for(channels, task.region),
            eog_of(channels),
            chin_emg_of(channels),
        )
    if not derivations:
        raise NotApplicableError(
            tr("no channel is known to be EEG. Name one with --eeg, or correct the channels' roles.")
        )
    inputs = Inputs(
        eeg=tuple(Signal(recording, each) for each in derivations),
        eog=tuple(Signal(recording, each) for each in eog),
        emg=tuple(Signal(recording, each) for each in emg),
        grid=known.grid,
        stages={index: epoch.stage for index, epoch in known.epochs.items()},
        gaps=Intervals.from_durations(recording.gaps),
        artefacts=_by_channel(known.events(ARTEFACT)),
        named=bool(chosen),
        model=model,
        derive=lambda label: Signal(recording, found) if (found := derive(channels, label)) else None,
    )
    if task is Task.ARTEFACTS:
        return Selection(inputs, ())
    if not chosen:
        inputs = replace(inputs, eeg=(*inputs.eeg, *_without_poor_reference(inputs, channels)))
    if task is Task.SEIZURES:
        return Selection(inputs, ())
    ranked = replace(
        inputs,
        eeg=inputs.eeg if chosen else _poor_last(inputs, inputs.eeg),
        eog=_poor_last(inputs, inputs.eog),
        emg=_poor_last(inputs, inputs.emg),
    )
    notices = (
        tr("{bad} is too poor, so {backup} is used instead.", bad=before[0].label, backup=after[0].label)
        for before, after in ((inputs.eeg, ranked.eeg), (inputs.eog, ranked.eog), (inputs.emg, ranked.emg))
        if before[:1] != after[:1]
    )
    return Selection(ranked, tuple(notices))


def lead_signal(recording: Recording, known: Snapshot, task: Task) -> Signal | None:
    """The EEG that a task would start from, or None where there is none."""
    try:
        return select_inputs(recording, known, task).inputs.eeg[0]
    except NotApplicableError:
        return None


def require_derivation(recording: Recording, channels: Sequence[Channel], label: str) -> Derivation:
    if found := derive(channels, label):
        return found
    raise InputError(
        tr(
            "{path} has no channel “{label}”. Choose one of: {names}.",
            path=recording.path or tr("The recording"),
            label=label,
            names=", ".join(channel.name for channel in channels),
        )
    )


def _by_channel(artefacts: Iterable[Mark]) -> dict[str, Intervals]:
    spans = defaultdict(list)
    for mark in artefacts:
        for name in mark.channels or ("",):
            spans[name].append((mark.onset, mark.end))
    return {name: Intervals(found) for name, found in spans.items()}


def _without_poor_reference(inputs: Inputs, channels: Sequence[Channel]) -> Iterator[Signal]:
    """Active electrodes as recorded, where the reference spoils most of their derivation.

    Some systems store their own reference as a channel of zeros.
    """
    actives = {
        signal.derivation.terms[0][0]: signal for signal in inputs.eeg if len(signal.derivation.terms) > 1
    }
    for index, signal in actives.items():
        alone = Signal(signal.recording, as_recorded(channels[index]))
        if inputs.spoiled(signal).total - inputs.spoiled(alone).total > inputs.duration / 2:
            yield alone


def _poor_last(inputs: Inputs, ranked: tuple[Signal, ...]) -> tuple[Signal, ...]:
    lost = {signal.label: inputs.spoiled(signal).total for signal in ranked}
    tolerated = min(lost.values(), default=0.0) + _MOST_SPOILED * inputs.duration
    return tuple(
        sorted(ranked, key=lambda signal: (lost[signal.label] > tolerated, signal.rate < _LEAST_RATE))
    )
