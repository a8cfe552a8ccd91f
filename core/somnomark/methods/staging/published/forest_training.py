"""Training `wavelet-forest`."""

import os
from collections.abc import Callable, Sequence

import numpy as np
from sklearn.ensemble import RandomForestClassifier

from somnomark.dsp.arrays import Floats, Integers
from somnomark.i18n import tr
from somnomark.methods.base import Example, Trained
from somnomark.methods.staging.published import STUDY
from somnomark.methods.staging.published.nights import Night, channels_of, measure_nights
from somnomark.methods.staging.published.parameters import WaveletForestParameters
from somnomark.methods.staging.published.validation import Protocol, by_subject, validate
from somnomark.methods.staging.published.wavelet_features import wavelet_features, without_gain
from somnomark.methods.staging.published.wavelet_forest import ForestModel
from somnomark.methods.trees import Forest, from_forest
from somnomark.progress import Progress, part_of
from somnomark.scoring.stages import Scheme

_STUDY_FOLDS = 10
_TREES_A_THREAD = 4
_ROWS_WORTH_THREADS = 5000


def train(
    examples: Sequence[Example], parameters: WaveletForestParameters, protocol: str, progress: Progress
) -> Trained:
    scheme = Scheme(parameters.scheme)
    nights = measure_nights(
        examples,
        scheme,
        lambda inputs, eeg, share: wavelet_features(eeg, inputs.grid, share),
        part_of(progress, 0, 0.2),
    )

    def learn(some: Sequence[Night], share: Progress) -> Callable[[Night], Floats]:
        model = fit(some, parameters, share)
        return lambda night: model.votes(night.features, night.typical, scheme)

    plan = _shuffled_epochs(nights, parameters.seed) if protocol == STUDY else by_subject(nights)
    last = 1 - 0.8 / (len(plan.folds) + 1)
    report = validate(nights, scheme, plan, learn, part_of(progress, 0.2, last))
    model = fit(nights, parameters, part_of(progress, last, 1))
    return Trained(model.to_model(report.card), report.validation, report.summary)


def fit(nights: Sequence[Night], parameters: WaveletForestParameters, progress: Progress) -> ForestModel:
    rows = [
        (without_gain(night.features, night.typical) if parameters.normalise_gain else night.features)[
            night.used
        ]
        for night in nights
    ]
    stages = np.concatenate([night.stages[night.used] for night in nights])
    forest = grow(np.concatenate(rows), stages, parameters, progress)
    return ForestModel(forest, Scheme(parameters.scheme), parameters.normalise_gain, channels_of(nights))


def grow(rows: Floats, stages: Integers, parameters: WaveletForestParameters, progress: Progress) -> Forest:
    """Unpruned trees on bootstrap samples, split by information gain."""
    threads = (os.cpu_count() or 1) if len(rows) > _ROWS_WORTH_THREADS else 1
    forest = RandomForestClassifier(
        criterion="entropy",
        max_features=parameters.split_features,
        random_state=parameters.seed,
        warm_start=True,
        n_jobs=threads,
    )
    # A few at a time, so that the work can be cancelled. The trees are the same however many that is.
    batch = _TREES_A_THREAD * threads
    for grown in range(0, parameters.trees, batch):
        progress(grown / parameters.trees)
        forest.set_params(n_estimators=min(grown + batch, parameters.trees)).fit(rows, stages)
    return from_forest(forest, len(Scheme(parameters.scheme).stages))


def _shuffled_epochs(nights: Sequence[Night], seed: int) -> Protocol:
    count = sum(int(night.used.sum()) for night in nights)
    fold = np.random.default_rng(seed).permutation(count) % _STUDY_FOLDS
    description = tr(
        "The study's protocol: 10 folds of shuffled epochs. Every subject tested was also trained on, "
        "so expect less on someone new."
    )
    return Protocol(STUDY, description, [(fold != n, fold == n) for n in range(_STUDY_FOLDS)])
