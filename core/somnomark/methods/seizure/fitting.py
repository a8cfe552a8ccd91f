"""From a patient's scored recordings to rows of features, and from those to a fitted model."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from somnomark.analysis.event_agreement import spans_of
from somnomark.dsp.arrays import Floats, Integers, Mask
from somnomark.errors import InputError
from somnomark.i18n import tr
from somnomark.methods.base import Example
from somnomark.methods.seizure.classifiers import NetworkClassifier
from somnomark.methods.seizure.events import STEP, share_inside, step_count
from somnomark.methods.seizure.patient_model import LEAST_DEVIATION, PatientModel, Scaling
from somnomark.methods.seizure.steps import LEAST_RATE, Montage, find_signal
from somnomark.progress import Progress, part_of
from somnomark.scoring.items import SEIZURE, Status

LEAST_ICTAL_STEPS, LEAST_BACKGROUND_STEPS = 2, 3
MOST_ICTAL_STEPS = 1000
_BACKGROUND_STEPS = (1500, 4000)
"""The least that is used where there is so much, to cover the states of a day; and the most."""


@dataclass(frozen=True, eq=False)
class Table:
    """One entry for each usable step of some recordings, in order."""

    rows: Floats
    recording: Integers
    step: Integers
    ictal: Mask
    background: Mask
    """Clear of every seizure that is accepted or proposed."""
    rejected: Mask
    """Background that a person has said is no seizure."""


def shared_montage(features: str, examples: Sequence[Example]) -> Montage:
    """The channels of the first recording with a seizure that all the others have too, at the lowest rate."""
    with_seizure = [example for example in examples if example.truth.accepted().events(SEIZURE)]
    if not with_seizure:
        raise InputError(tr("There is no accepted seizure to learn from. Mark or accept at least one."))
    first = with_seizure[0]
    labels = [signal.label for signal in first.inputs.eeg]
    for example in examples:
        if not (shared := [label for label in labels if find_signal(example.inputs, label)]):
            raise InputError(
                tr(
                    "{name} has none of the channels {channels}. Train on recordings with the same montage.",
                    name=example.name,
                    channels=", ".join(labels),
                )
            )
        labels = shared
    if features == "cov" and len(labels) < 2:
        raise InputError(tr("Covariance needs two EEG channels, and there is one. Choose other features."))
    rate = min(
        found.rate for each in examples for label in labels if (found := find_signal(each.inputs, label))
    )
    if rate < LEAST_RATE:
        raise InputError(
            tr("The EEG is sampled at {rate:g} Hz, and {least:g} Hz is needed.", rate=rate, least=LEAST_RATE)
        )
    return Montage(features, tuple(labels), rate)


def tabulate(montage: Montage, examples: Sequence[Example], progress: Progress) -> Table:
    """Raises `InputError` where either class has too few usable steps."""
    parts = []
    for number, example in enumerate(examples):
        share = part_of(progress, number / len(examples), (number + 1) / len(examples))
        labels = _labels(example)
        for block in montage.blocks(example.inputs, share):
            parts.append(
                (block.rows, np.full(len(block.steps), number), block.steps, *labels[:, block.steps])
            )
    if not parts:
        raise InputError(
            tr("The recordings hold no usable EEG: it is too short, flat or marked as artefact.")
        )
    table = Table(*map(np.concatenate, zip(*parts, strict=True)))
    if table.ictal.sum() < LEAST_ICTAL_STEPS:
        raise InputError(
            tr(
                "The accepted seizures hold under {seconds:g} s of usable EEG. Mark a longer one.",
                seconds=LEAST_ICTAL_STEPS * STEP,
            )
        )
    if table.background.sum() < LEAST_BACKGROUND_STEPS:
        raise InputError(
            tr(
                "There is under {seconds:g} s of usable EEG outside seizures to tell them from. "
                "Add a recording with some background.",
                seconds=LEAST_BACKGROUND_STEPS * STEP,
            )
        )
    return table


def spread_sample(ictal: Mask, background: Mask, ratio: float) -> Mask:
    """The steps to learn from: seizures, and background drawn evenly from all that there is."""
    chosen = evenly(ictal, MOST_ICTAL_STEPS)
    return chosen | evenly(background, int(np.clip(ratio * chosen.sum(), *_BACKGROUND_STEPS)))


def evenly(members: Mask, most: int) -> Mask:
    places, chosen = np.flatnonzero(members), np.zeros_like(members)
    chosen[places[np.linspace(0, len(places) - 1, min(most, len(places))).round().astype(int)]] = True
    return chosen


def fit(
    montage: Montage, rows: Floats, ictal: Mask, choose: Callable[[Floats, Mask], NetworkClassifier]
) -> tuple[PatientModel, dict[str, Any]]:
    """The model and its hyperparameters. `choose` gives the classifier for the standardised rows."""
    calm = rows[~ictal].astype(float)
    background = np.nanmedian(np.where(np.isnan(calm).all(axis=0), 0, calm), axis=0)
    filled = np.where(np.isnan(rows), background, rows)
    deviation = filled.std(axis=0)
    scaling = Scaling(filled.mean(axis=0), np.where(deviation > LEAST_DEVIATION, deviation, 1.0), background)
    standardised = scaling(rows)
    classifier = choose(standardised, ictal).fit(standardised, ictal)
    return PatientModel(montage, scaling, classifier.network_), classifier.get_params()


def card_of(examples: Sequence[Example], table: Table, hyperparameters: dict[str, Any]) -> dict[str, Any]:
    return {
        "recordings": [example.name for example in examples],
        "seizures": sum(len(example.truth.accepted().events(SEIZURE)) for example in examples),
        "seizure_seconds": float(table.ictal.sum() * STEP),
        "hyperparameters": hyperparameters,
    }


def _labels(example: Example) -> Mask:
    """Rows that say of every step whether it is ictal, background and rejected."""
    steps = np.arange(step_count(example.inputs.duration))
    seizures = [mark for mark in example.truth.marks if mark.kind == SEIZURE]
    accepted, proposed, rejected = (
        share_inside(spans_of([mark for mark in seizures if mark.status is status]), steps)
        for status in (Status.ACCEPTED, Status.PROPOSED, Status.REJECTED)
    )
    background = (accepted == 0) & (proposed == 0)
    return np.array([accepted >= 0.5, background, background & (rejected >= 0.5)])
