"""Choosing the signals that a method is given."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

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
    artefacts = known.events(ARTEFACT)
    spoiled = {each.label: _spoiled(channels, each, artefacts) for each in (*derivations, *eog, *emg)}
    notices: list[str] = []

    def signals(ranked: list[Derivation], *, fixed: bool = False) -> tuple[Signal, ...]:
        if ranked and not fixed and task is not Task.ARTEFACTS:
            first, ranked = ranked[0], _bad_last(ranked, spoiled, recording.duration)
            if ranked[0] != first and task is not Task.SEIZURES:
                notices.append(
                    tr(
                        "{bad} is too poor, so {backup} is used instead.",
                        bad=first.label,
                        backup=ranked[0].label,
                    )
                )
        return tuple(Signal(recording, derivation) for derivation in ranked)

    inputs = Inputs(
        eeg=signals(derivations, fixed=bool(chosen)),
        eog=signals(eog),
        emg=signals(emg),
        grid=known.grid,
        stages={index: epoch.stage for index, epoch in known.epochs.items()},
        gaps=Intervals((onset, onset + length) for onset, length in recording.gaps),
        artefacts=spoiled,
        model=model,
        derive=lambda label: Signal(recording, found) if (found := derive(channels, label)) else None,
    )
    return Selection(inputs, tuple(notices))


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


def _spoiled(channels: Sequence[Channel], derivation: Derivation, artefacts: Iterable[Mark]) -> Intervals:
    names = {derivation.label, *(channels[index].name for index, _ in derivation.terms)}
    relevant = (mark for mark in artefacts if not mark.channels or names.intersection(mark.channels))
    return Intervals((mark.onset, mark.end) for mark in relevant)


def _bad_last(ranked: list[Derivation], spoiled: dict[str, Intervals], duration: float) -> list[Derivation]:
    least = min(spoiled[each.label].total for each in ranked)
    return sorted(ranked, key=lambda each: spoiled[each.label].total - least > _MOST_SPOILED * duration)
