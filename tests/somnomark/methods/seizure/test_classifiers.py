import numpy as np
import pytest
from scipy.optimize import least_squares
from scipy.spatial.distance import cdist
from sklearn.datasets import make_circles
from sklearn.svm import SVC
from sklearn.utils.estimator_checks import parametrize_with_checks

from somnomark.methods.seizure.classifiers import (
    ExtremeLearningMachine,
    GaussianSvm,
    LeastSquares,
    MinimalLearningMachine,
    RandomKitchenSinks,
)

NONLINEAR = [
    ExtremeLearningMachine(random_state=0),
    RandomKitchenSinks(random_state=0),
    MinimalLearningMachine(random_state=0),
    GaussianSvm(),
]
ROWS, LABELS = make_circles(200, noise=0.1, factor=0.4, random_state=0)


@parametrize_with_checks([LeastSquares(), *NONLINEAR])
def test_each_passes_scikit_learns_checks(estimator, check, monkeypatch):
    monkeypatch.setenv("SCIPY_ARRAY_API", "1")
    check(estimator)


@pytest.mark.parametrize("classifier", [*NONLINEAR, ExtremeLearningMachine(50, "tanh", 0)], ids=repr)
def test_the_nonlinear_ones_tell_a_ring_from_its_centre(classifier):
    assert classifier.fit(2 * ROWS[:100], LABELS[:100]).score(2 * ROWS[100:], LABELS[100:]) > 0.93


def test_least_squares_puts_its_boundary_midway_however_rare_a_class_is():
    fitted = LeastSquares().fit([[0.0]] * 50 + [[4.0]] * 2, [0] * 50 + [1] * 2)
    assert fitted.decision_function([[0], [2], [4]]) == pytest.approx([-1, 0, 1], abs=1e-4)


def test_the_svm_in_plain_arrays_scores_as_libsvm_does():
    reference = SVC(C=25, gamma=1 / (0.5 * 2), class_weight="balanced").fit(ROWS[:75], LABELS[:75])
    ours = GaussianSvm(cost=25, width=0.5).fit(ROWS[:75], LABELS[:75])
    assert ours.decision_function(ROWS) == pytest.approx(reference.decision_function(ROWS), abs=1e-6)


def test_the_closed_form_decides_as_multilateration_does():
    machine, targets = MinimalLearningMachine(6, random_state=1).fit(ROWS, LABELS), 2.0 * LABELS - 1
    distances = cdist(ROWS, machine.network_.anchors)
    outputs = targets[distances.argmin(axis=0)]
    estimated = distances @ np.linalg.lstsq(distances, np.abs(targets[:, None] - outputs))[0]
    weights = np.array([np.sum(outputs == each) ** -0.5 for each in outputs])

    def located(row):
        def residuals(y):
            return weights * ((y - outputs) ** 2 - row**2)

        return min(
            (least_squares(residuals, start, method="lm") for start in (-1, 1)), key=lambda r: r.cost
        ).x[0]

    assert [located(row) > 0 for row in estimated[:40]] == (machine.predict(ROWS[:40]) == 1).tolist()
