"""Cross-validating a stager, and reporting how it did."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from somnomark.analysis.comparison import stage_figures
from somnomark.analysis.stage_agreement import StageAgreement
from somnomark.dsp.arrays import Floats, Mask
from somnomark.i18n import tr
from somnomark.methods.staging.published import BY_SUBJECT
from somnomark.methods.staging.published.nights import Night, channels_of, listed, stage_counts
from somnomark.progress import Progress, part_of
from somnomark.scoring.stages import Scheme

Fit = Callable[[Sequence[Night], Progress], Callable[[Night], Floats]]
"""Learns from nights, and returns what gives each class's share in every epoch of another."""

_MOST_FOLDS = 10


@dataclass(frozen=True)
class Protocol:
    name: str
    description: str
    folds: Sequence[tuple[Mask, Mask]]
    """The epochs to learn from and those to test on, among the used epochs of all nights in order."""


@dataclass(frozen=True)
class Report:
    validation: dict[str, Any]
    card: dict[str, Any]
    summary: str


def by_subject(nights: Sequence[Night]) -> Protocol:
    """Each subject is left out in turn; more than ten are dealt into ten folds."""
    subjects = sorted({night.subject for night in nights})
    if len(subjects) < 2:
        alone = tr(
            "Nothing could be validated by subject, because there is only one. "
            "Add another subject's recording to learn how the model does on someone new."
        )
        return Protocol(BY_SUBJECT, alone, ())
    count = min(len(subjects), _MOST_FOLDS)
    fold = np.repeat(
        [subjects.index(each.subject) % count for each in nights], [n.used.sum() for n in nights]
    )
    description = tr(
        "Cross-validation by subject, in {folds} folds: no subject is tested by a model that has seen them.",
        folds=count,
    )
    return Protocol(BY_SUBJECT, description, [(fold != n, fold == n) for n in range(count)])


def cross_validate(
    nights: Sequence[Night], scheme: Scheme, protocol: Protocol, fit: Fit, progress: Progress
) -> dict[str, StageAgreement]:
    """By subject, the agreement on the epochs that were held out."""
    size, count = len(scheme.stages), len(protocol.folds)
    matrices: dict[str, StageAgreement] = {}
    for number, (learned, tested) in enumerate(protocol.folds):
        predict = fit(_select(nights, learned), part_of(progress, number / count, (number + 1) / count))
        for night in _select(nights, tested):
            blank = StageAgreement(scheme, np.zeros((size, size), dtype=np.int64))
            cells = night.stages[night.used], predict(night)[night.used].argmax(axis=1)
            np.add.at(matrices.setdefault(night.subject, blank).matrix, cells, 1)
    return matrices


def pooled(agreements: Iterable[StageAgreement]) -> StageAgreement:
    first, *others = agreements
    return StageAgreement(first.scheme, sum((each.matrix for each in others), first.matrix))


def validate(
    nights: Sequence[Night], scheme: Scheme, protocol: Protocol, fit: Fit, progress: Progress
) -> Report:
    subjects = cross_validate(nights, scheme, protocol, fit, progress)
    validation: dict[str, Any] = {"protocol": protocol.name, "folds": len(protocol.folds), "kappa": None}
    lines = [*_learned_from(nights, scheme), protocol.description]
    if subjects:
        agreement = pooled(subjects.values())
        validation |= stage_figures(agreement)
        validation["kappa_by_subject"] = {name: each.kappa for name, each in sorted(subjects.items())}
        lines += _results(agreement)
    card = {
        "recordings": [night.name for night in nights],
        "subjects": len({night.subject for night in nights}),
        "epochs": {stage.value: count for stage, count in stage_counts(nights, scheme).items()},
        "validation": validation,
    }
    return Report(validation, card, "\n".join(lines))


def _select(nights: Sequence[Night], chosen: Mask) -> list[Night]:
    selected = []
    for night, part in zip(nights, np.split(chosen, np.cumsum([n.used.sum() for n in nights])), strict=False):
        if part.any():
            kept = night.used
            kept[night.used] = part
            selected.append(night.only(kept))
    return selected


def _learned_from(nights: Sequence[Night], scheme: Scheme) -> list[str]:
    counts = stage_counts(nights, scheme)
    lines = [
        tr(
            "Recordings: {recordings}. Subjects: {subjects}. EEG: {channels}.",
            recordings=len(nights),
            subjects=len({night.subject for night in nights}),
            channels=", ".join(channels_of(nights)),
        ),
        tr("Epochs: {counts}.", counts=listed(counts)),
    ]
    if missing := [stage for stage, count in counts.items() if not count]:
        lines.append(tr("Missing from the scorings, so never proposed: {stages}.", stages=", ".join(missing)))
    return lines


def _results(agreement: StageAgreement) -> list[str]:
    stages = agreement.scheme.stages
    rows = [[tr("scored \\ model"), *stages, tr("sensitivity"), tr("specificity"), tr("precision")]]
    for stage, counts in zip(stages, agreement.matrix, strict=True):
        alone = agreement.counts(stage)
        rows.append(
            [stage, *map(str, counts), *map(_shown, (alone.sensitivity, alone.specificity, alone.precision))]
        )
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    headline = tr(
        "On {epochs} held-out epochs: accuracy {accuracy}, Cohen's κ {kappa}.",
        epochs=agreement.epochs,
        accuracy=_shown(agreement.accuracy),
        kappa=_shown(agreement.kappa),
    )
    return [headline, *("  ".join(map(str.rjust, row, widths)) for row in rows)]


def _shown(figure: float | None) -> str:
    return "–" if figure is None else f"{figure:.3f}"
