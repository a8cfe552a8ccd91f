"""A patient's model made at once from the seizures marked so far, to find more like them."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from somnomark.dsp.arrays import Mask
from somnomark.errors import InputError
from somnomark.i18n import tr
from somnomark.methods.base import Example, Task
from somnomark.methods.model_file import Model
from somnomark.methods.registry import find_method
from somnomark.methods.seizure import fitting
from somnomark.methods.seizure.classifiers import GaussianSvm, NetworkClassifier
from somnomark.methods.seizure.events import find_events, smoothed
from somnomark.methods.seizure.fitting import Table
from somnomark.methods.seizure.parameters import EventParameters, PatientParameters
from somnomark.methods.seizure.patient_model import PatientModel
from somnomark.methods.seizure.search import classifier_with
from somnomark.methods.seizure.steps import Montage
from somnomark.progress import Progress, part_of
from somnomark.scoring.items import DEFAULT_THRESHOLD

_SCREENINGS = 3
_SUSPECT = EventParameters(min_duration=10.0)
_SUSPECT_EDGE, _MARGIN_STEPS = 0.35, 2
_SCORED_STEPS = 2048


def fit_patient_model(method: str, examples: Sequence[Example], progress: Progress) -> Model:
    """Fit one of the `<features>-<classifier>` methods, with no search and no validation.

    One accepted seizure is enough. Here an example's `truth` may hold every mark: a rejected seizure is
    background that counts for more, and an open proposal is left out. The rest need not have been reviewed.
    """
    chosen = find_method(method, Task.SEIZURES)
    if not chosen.needs_model:
        raise InputError(tr("{method} does not learn from a patient. Choose mfcc-svm.", method=chosen.name))
    features, classifier = chosen.arguments
    montage = fitting.shared_montage(features, examples)
    table = fitting.tabulate(montage, examples, part_of(progress, 0, 0.7))
    background = _without_hidden_seizures(montage, table, part_of(progress, 0.7, 0.95))
    model, hyperparameters = _fit(montage, table, background, classifier_with(classifier, {}))
    return model.to_model(chosen.name, fitting.card_of(examples, table, hyperparameters))


def _without_hidden_seizures(montage: Montage, table: Table, progress: Progress) -> Mask:
    """The background, less the runs that resemble the marked seizures.

    Learning those as background would hide what the person is looking for. A classifier too stiff to learn
    them by heart calls them ictal all the same, and more surely each time that some are taken away.
    """
    background = table.background
    for screening in range(_SCREENINGS):
        model, _ = _fit(montage, table, background, GaussianSvm(cost=0.5, width=10.0))
        scores = np.empty(len(table.rows))
        for first in range(0, len(scores), _SCORED_STEPS):
            progress((screening + first / len(scores)) / _SCREENINGS)
            scores[first : first + _SCORED_STEPS] = model.scores(table.rows[first : first + _SCORED_STEPS])
        remaining = table.background.copy()
        for event in find_events(smoothed(scores), _SUSPECT, _SUSPECT_EDGE):
            if event.confidence >= DEFAULT_THRESHOLD:
                remaining[max(event.first - _MARGIN_STEPS, 0) : event.stop + _MARGIN_STEPS] = False
        remaining |= table.rejected
        if remaining.sum() < fitting.LEAST_BACKGROUND_STEPS or np.array_equal(remaining, background):
            break
        background = remaining
    return background


def _fit(
    montage: Montage, table: Table, background: Mask, classifier: NetworkClassifier
) -> tuple[PatientModel, dict[str, Any]]:
    chosen = np.flatnonzero(
        fitting.spread_sample(table.ictal, background, PatientParameters.background_ratio)
    )
    if table.rejected.any():
        # Repeated until they are a third of the background, however brief they are.
        extra = max(int(background[chosen].sum()) // 2, 1)
        chosen = np.r_[chosen, np.resize(np.flatnonzero(fitting.evenly(table.rejected, extra)), extra)]
    return fitting.fit(montage, table.rows[chosen], table.ictal[chosen], lambda _rows, _ictal: classifier)
