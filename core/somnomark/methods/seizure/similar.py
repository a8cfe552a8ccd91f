"""A patient's model made at once from the seizures marked so far, to find more like them."""

from collections.abc import Sequence

import numpy as np

from somnomark.dsp.arrays import Mask
from somnomark.methods.base import Example, Task
from somnomark.methods.model_file import Model
from somnomark.methods.registry import find_method
from somnomark.methods.seizure import fitting
from somnomark.methods.seizure.parameters import PatientParameters
from somnomark.methods.seizure.search import classifier_with
from somnomark.progress import Progress, part_of


def fit_patient_model(method: str, examples: Sequence[Example], progress: Progress) -> Model:
    """Fit one of the `<features>-<classifier>` methods, with no search and no validation."""
    features, classifier = find_method(method, Task.SEIZURES).arguments
    montage = fitting.shared_montage(features, examples)
    table = fitting.tabulate(montage, examples, part_of(progress, 0, 0.7))
    chosen = (
        fitting.spread_sample(table.ictal, table.background, PatientParameters().background_ratio)
        | table.rejected
    )
    model, hyperparameters = fitting.fit(
        montage, table.rows[chosen], table.ictal[chosen], lambda *_: classifier_with(classifier, {})
    )
    return model.to_model(method, fitting.card_of(examples, table, hyperparameters))
