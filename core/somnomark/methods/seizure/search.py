"""The study's grid search for a classifier's hyperparameters."""

from collections.abc import Mapping, Sequence

import numpy as np
from sklearn import config_context
from sklearn.model_selection import ParameterGrid

from somnomark.analysis.event_agreement import binary_counts
from somnomark.dsp.arrays import Floats, Mask
from somnomark.methods.parameters import Value
from somnomark.methods.seizure import classifiers
from somnomark.methods.seizure.classifiers import NetworkClassifier
from somnomark.progress import Progress

_WIDTHS = (0.01, 0.05, 0.1, 0.5, 1, 5, 10, 50, 100, 500)
_UNITS = (5, 10, 20, 50, 100, 200, 300)
CLASSIFIERS: dict[str, tuple[type[NetworkClassifier], Mapping[str, Sequence[float]]]] = {
    "svm": (
        classifiers.GaussianSvm,
        {"cost": (0.5, 5, 10, 15, 25, 50, 100, 250, 500, 1000), "width": _WIDTHS},
    ),
    "rks": (classifiers.RandomKitchenSinks, {"units": _UNITS, "width": _WIDTHS}),
    "mlm": (classifiers.MinimalLearningMachine, {"units": (2, *_UNITS, 400)}),
    "elm": (classifiers.ExtremeLearningMachine, {"units": _UNITS}),
    "ols": (classifiers.LeastSquares, {}),
}

_HELD_OUT_TENTHS = (1, 4, 8)
_LEAST_STEPS, _MOST_STEPS = 10, 1000


def classifier_with(name: str, values: Mapping[str, Value]) -> NetworkClassifier:
    """The classifier, with those of `values` that it knows and that are not 0."""
    estimator = CLASSIFIERS[name][0]()
    known = {key: values[key] for key in estimator.get_params() if values.get(key)}
    if "random_state" in estimator.get_params():
        known["random_state"] = values.get("seed", 0)
    estimator.set_params(**known)
    return estimator


def grid_search(
    name: str, values: Mapping[str, Value], rows: Floats, ictal: Mask, progress: Progress
) -> NetworkClassifier:
    """The classifier whose open hyperparameters give the best MCC on a 70/30 split of rows in time order."""
    estimator = classifier_with(name, values)
    grid = ParameterGrid({key: each for key, each in CLASSIFIERS[name][1].items() if not values.get(key)})
    stride = -(-len(rows) // _MOST_STEPS)
    rows, ictal = rows[::stride], ictal[::stride]
    if len(grid) == 1 or min(ictal.sum(), (~ictal).sum()) < _LEAST_STEPS:
        return estimator
    held = _three_tenths(ictal) | _three_tenths(~ictal)
    targets = np.where(ictal, 1.0, -1.0)
    merits = []
    with config_context(assume_finite=True, skip_parameter_validation=True):
        for number, candidate in enumerate(grid):
            progress(number / len(grid))
            network = estimator.set_params(**candidate).fit_network(rows[~held], targets[~held])
            scores = network.scores(rows[held])
            # A few dozen steps leave many ties, which the wider margin breaks.
            margin = np.minimum(scores * targets[held], 1).mean()
            merits.append((binary_counts(ictal[held], scores > 0).mcc or 0.0, margin))
    estimator.set_params(**grid[merits.index(max(merits))])
    return estimator


def _three_tenths(members: Mask) -> Mask:
    """Whole stretches, because neighbouring steps are near copies of each other."""
    tenth = 10 * (np.cumsum(members) - 1) // members.sum()
    return np.asarray(members & np.isin(tenth, _HELD_OUT_TENTHS))
