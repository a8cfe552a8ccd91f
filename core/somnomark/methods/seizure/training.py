"""Training a patient's seizure model, with validation by recording or by the study's protocol."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from functools import partial
from typing import Any

import numpy as np

from somnomark.analysis.counts import BinaryCounts
from somnomark.analysis.event_agreement import binary_counts, roc
from somnomark.analysis.szcore import szcore_events
from somnomark.dsp.arrays import Floats, Mask
from somnomark.errors import InputError
from somnomark.i18n import tr
from somnomark.methods.base import Example, Trained
from somnomark.methods.seizure import BY_RECORDING, NO_MARK_CAVEAT, STUDY, fitting
from somnomark.methods.seizure.events import STEP, find_events, smoothed, step_count
from somnomark.methods.seizure.fitting import Table
from somnomark.methods.seizure.parameters import PatientParameters
from somnomark.methods.seizure.patient_model import PatientModel
from somnomark.methods.seizure.search import grid_search
from somnomark.methods.seizure.steps import Montage
from somnomark.progress import Progress, part_of
from somnomark.scoring.items import DEFAULT_THRESHOLD, SEIZURE, Mark

_FIGURES = ("accuracy", "sensitivity", "specificity", "precision", "negative_predictive_value", "mcc")
_ROC_POINTS = np.linspace(0, 1, 101)


def train(
    features: str,
    classifier: str,
    examples: Sequence[Example],
    parameters: PatientParameters,
    protocol: str,
    progress: Progress,
) -> Trained:
    montage = fitting.shared_montage(features, examples)
    table = fitting.tabulate(montage, examples, part_of(progress, 0, 0.2))
    trial = _Trial(montage, classifier, parameters, examples, table)
    validate = {BY_RECORDING: _by_recording, STUDY: _as_the_study}[protocol]
    validation, summary = validate(trial, part_of(progress, 0.2, 0.9))
    chosen = fitting.spread_sample(table.ictal, table.background, parameters.background_ratio)
    model, hyperparameters = trial.fit(chosen, parameters.seed, part_of(progress, 0.9, 1))
    validation = {"protocol": protocol, **validation}
    card = {**fitting.card_of(examples, table, hyperparameters), "validation": validation}
    channels = tr(
        "Channels: {channels}, at {rate:g} Hz.", channels=", ".join(montage.channels), rate=montage.rate
    )
    lines = (channels, summary, tr(NO_MARK_CAVEAT))
    return Trained(model.to_model(f"{features}-{classifier}", card), validation, "\n".join(lines))


@dataclass(frozen=True)
class _Trial:
    montage: Montage
    classifier: str
    parameters: PatientParameters
    examples: Sequence[Example]
    table: Table

    def fit(self, chosen: Mask, seed: int, progress: Progress) -> tuple[PatientModel, dict[str, Any]]:
        values = {**asdict(self.parameters), "seed": seed}
        search = partial(grid_search, self.classifier, values, progress=progress)
        return fitting.fit(self.montage, self.table.rows[chosen], self.table.ictal[chosen], search)

    def classes_without(self, recording: int) -> tuple[Mask, Mask] | None:
        """The ictal and background steps of the other recordings, if they are enough to learn from."""
        others = self.table.recording != recording
        ictal, background = self.table.ictal & others, self.table.background & others
        enough = (
            ictal.sum() >= fitting.LEAST_ICTAL_STEPS and background.sum() >= fitting.LEAST_BACKGROUND_STEPS
        )
        return (ictal, background) if enough else None


def _by_recording(trial: _Trial, progress: Progress) -> tuple[dict[str, Any], str]:
    """Each recording is scored by a model of the others, and the marks that it would get are judged."""
    table, count = trial.table, len(trial.examples)
    scores, marked = np.full(len(table.step), np.nan), np.zeros(len(table.step), dtype=bool)
    folds = []
    for number, example in enumerate(trial.examples):
        held = table.recording == number
        if held.any() and (classes := trial.classes_without(number)):
            chosen = fitting.spread_sample(*classes, trial.parameters.background_ratio)
            share = part_of(progress, number / count, (number + 1) / count)
            scores[held] = trial.fit(chosen, trial.parameters.seed, share)[0].scores(table.rows[held])
            marked[held], events = _as_marked(trial, example, scores[held], held)
            mcc = binary_counts(table.ictal[held], marked[held]).mcc
            folds.append({"recording": example.name, "mcc": mcc, **events})
    if not folds:
        return {"folds": []}, tr(
            "Not validated: no recording can be left out with both a seizure and background "
            "still to learn from."
        )
    tested = np.isfinite(scores)
    validation = {
        **_figures(binary_counts(table.ictal[tested], marked[tested])),
        "step_mcc": binary_counts(table.ictal[tested], scores[tested] > DEFAULT_THRESHOLD).mcc,
        **_curve(table.ictal[tested], scores[tested]),
        **{name: sum(fold[name] for fold in folds) for name in ("seizures", "found", "false_marks")},
        "hours": float(tested.sum() * STEP / 3600),
        "folds": folds,
    }
    events_line = tr(
        "Leaving out each of {count} recordings: {found} of {seizures} seizures found, "
        "and {false_marks} false marks in {hours:.2f} h.",
        count=len(folds),
        **validation,
    )
    return validation, f"{events_line}\n{_describe(validation)}"


def _as_marked(trial: _Trial, example: Example, scores: Floats, held: Mask) -> tuple[Mask, dict[str, Any]]:
    """Which of a recording's steps its marks would cover, and how those marks fare by the SzCORE rules."""
    steps = trial.table.step[held]
    track = np.full(step_count(example.inputs.duration), np.nan)
    track[steps] = scores
    covered, marks = np.zeros(len(track), dtype=bool), []
    for event in find_events(smoothed(track), trial.parameters):
        if event.confidence >= DEFAULT_THRESHOLD:
            covered[event.first : event.stop] = True
            marks.append(Mark(SEIZURE, event.first * STEP, (event.stop - event.first) * STEP))
    counts = szcore_events(example.truth.events(SEIZURE), marks)
    events = {
        "seizures": counts.hits + counts.misses,
        "found": counts.hits,
        "false_marks": counts.false_alarms,
    }
    return covered[steps], events


def _as_the_study(trial: _Trial, progress: Progress) -> tuple[dict[str, Any], str]:
    """The recording with the longest seizure is held out, and its steps are judged one by one."""
    table, parameters = trial.table, trial.parameters
    longest = [
        max((mark.duration for mark in each.truth.events(SEIZURE)), default=0) for each in trial.examples
    ]
    number = int(np.argmax(longest))
    held, name = table.recording == number, trial.examples[number].name
    if not (classes := trial.classes_without(number)) or not held.any():
        raise InputError(
            tr(
                "The study's protocol holds out {name}, so the other recordings need a seizure and "
                "some background. Add one that has them, or validate by recording.",
                name=name,
            )
        )
    ictal, background = fitting.evenly(classes[0], fitting.MOST_ICTAL_STEPS), np.flatnonzero(classes[1])
    length = min(round(parameters.background_ratio * ictal.sum()), len(background))
    random, repeats = np.random.default_rng(parameters.seed), []
    for repeat in range(parameters.repeats):
        chosen = ictal.copy()
        chosen[background[random.integers(len(background) - length + 1) :][:length]] = True
        share = part_of(progress, repeat / parameters.repeats, (repeat + 1) / parameters.repeats)
        share(0.0)
        scores = trial.fit(chosen, parameters.seed + repeat, share)[0].scores(table.rows[held])
        counts = binary_counts(table.ictal[held], scores > DEFAULT_THRESHOLD)
        repeats.append({**_figures(counts), **_curve(table.ictal[held], scores)})
    validation = {"held_out": name, "repeats": len(repeats), **_averaged(repeats)}
    heading = tr("The study's protocol, holding out {held_out}; the mean of {repeats} repeats.", **validation)
    return validation, f"{heading}\n{_describe(validation)}"


def _figures(counts: BinaryCounts) -> dict[str, Any]:
    figures = {name: getattr(counts, name) for name in _FIGURES}
    if counts.sensitivity is not None and counts.specificity is not None:
        # Calling every step the same is no skill, and must not drop out of an average as undefined.
        figures["mcc"] = counts.mcc or 0.0
    return figures


def _curve(ictal: Mask, scores: Floats) -> dict[str, Any]:
    """`roc` is the sensitivity at false positive rates of 0, 0.01 ... 1."""
    if (curve := roc(ictal, scores)) is None:
        return {"auc": None, "roc": None}
    return {
        "auc": curve.area,
        "roc": np.interp(_ROC_POINTS, curve.false_positive_rate, curve.sensitivity).tolist(),
    }


def _averaged(repeats: Sequence[Mapping[str, Any]]) -> dict[str, Any]:
    defined = {name: [each[name] for each in repeats if each[name] is not None] for name in repeats[0]}
    return {name: np.mean(values, axis=0).tolist() if values else None for name, values in defined.items()}


def _describe(validation: Mapping[str, Any]) -> str:
    shown = {
        name: "–" if validation[name] is None else f"{validation[name]:.2f}" for name in (*_FIGURES, "auc")
    }
    return tr(
        "By time: MCC {mcc}, accuracy {accuracy}, sensitivity {sensitivity}, specificity {specificity}, "
        "predictive values {precision} (positive) and {negative_predictive_value} (negative), "
        "ROC area {auc}.",
        **shown,
    )
