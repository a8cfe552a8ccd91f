"""The study's five two-class classifiers, as scikit-learn estimators. Each weights the classes equally."""

from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import linalg
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.svm import SVC
from sklearn.utils import check_random_state
from sklearn.utils.multiclass import check_classification_targets
from sklearn.utils.validation import check_is_fitted, validate_data

from somnomark.dsp.arrays import Floats
from somnomark.methods.seizure.network import LAYERS, Network

_RIDGE = 1e-6
"""Keeps least squares defined where there are more units than examples."""
_RANDOM_RIDGE = 1e-4
"""Random units are nearly collinear, and one seizure has too few steps to pin their weights down."""


class NetworkClassifier(ClassifierMixin, BaseEstimator):  # type: ignore[misc]
    """Fitting leaves `network_`, which scores new rows without scikit-learn."""

    def fit(self, X: ArrayLike, y: ArrayLike) -> Self:
        rows, labels = validate_data(self, X, y, dtype=np.float64)
        check_classification_targets(labels)
        self.classes_, codes = np.unique(labels, return_inverse=True)
        if len(self.classes_) > 2:
            raise ValueError("Only binary classification is supported.")
        if len(self.classes_) < 2:
            raise ValueError("Two classes are needed, but y holds one class only.")
        self.network_ = self.fit_network(rows, 2.0 * codes - 1)
        return self

    def decision_function(self, X: ArrayLike) -> Floats:
        check_is_fitted(self)
        return self.network_.scores(validate_data(self, X, dtype=np.float64, reset=False))

    def predict(self, X: ArrayLike) -> NDArray[Any]:
        second = self.decision_function(X) > 0
        return np.asarray(self.classes_[second.astype(int)])

    def fit_network(self, rows: Floats, targets: Floats) -> Network:
        """The fit itself, for rows already checked and targets of ±1."""
        raise NotImplementedError

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.classifier_tags.multi_class = False
        return tags


class LeastSquares(NetworkClassifier):
    """A linear function with a bias, fitted to targets of ±1."""

    def fit_network(self, rows: Floats, targets: Floats) -> Network:
        count = rows.shape[1]
        weights = _least_squares(rows, targets[:, None], targets)
        return Network("linear", weights[:count].T, weights[count], np.array([[1.0], [0.0]]))


class ExtremeLearningMachine(NetworkClassifier):
    """Least squares on hidden units whose weights are random and fixed (Huang et al., 2006)."""

    def __init__(
        self, units: int = 50, activation: str = "logistic", random_state: int | None = None
    ) -> None:
        self.units = units
        self.activation = activation
        self.random_state = random_state

    def fit_network(self, rows: Floats, targets: Floats) -> Network:
        random = check_random_state(self.random_state)
        # Scaled so that standardised features, however many, do not saturate the units.
        weights = random.normal(scale=rows.shape[1] ** -0.5, size=(self.units, rows.shape[1]))
        return _with_readout(self.activation, weights, random.normal(size=self.units), rows, targets)


class RandomKitchenSinks(NetworkClassifier):
    """Least squares on random Fourier features of a Gaussian kernel (Rahimi and Recht, 2007).

    The kernel's σ² is `width` times the number of features.
    """

    def __init__(self, units: int = 50, width: float = 10.0, random_state: int | None = None) -> None:
        self.units = units
        self.width = width
        self.random_state = random_state

    def fit_network(self, rows: Floats, targets: Floats) -> Network:
        random = check_random_state(self.random_state)
        gamma = 1 / (self.width * rows.shape[1])
        weights = random.normal(scale=np.sqrt(2 * gamma), size=(self.units, rows.shape[1]))
        return _with_readout("cosine", weights, random.uniform(-np.pi, np.pi, self.units), rows, targets)


class MinimalLearningMachine(NetworkClassifier):
    """Least squares from distances to `units` reference points to output distances (de Souza et al., 2015).

    With outputs of ±1, the estimated distance to a reference of class t is u - t·s, where u is the fit to 1
    and s the fit to the targets. Multilateration, with both classes' references weighted equally, then has
    its minimum on the side of u·s, which is the score.
    """

    def __init__(self, units: int = 50, random_state: int | None = None) -> None:
        self.units = units
        self.random_state = random_state

    def fit_network(self, rows: Floats, targets: Floats) -> Network:
        order = check_random_state(self.random_state).permutation(len(rows))
        one_of_each = np.unique(targets[order], return_index=True)[1]
        references = rows[np.r_[order[one_of_each], np.delete(order, one_of_each)][: max(self.units, 2)]]
        unused = np.zeros(len(references))
        distances = LAYERS["distance"](rows, references, unused)
        outputs = np.column_stack([np.ones(len(rows)), targets])
        return Network(
            "distance", references, unused, _least_squares(distances, outputs, targets, bias=False)
        )


class GaussianSvm(NetworkClassifier):
    """An SVM with the kernel exp(-‖x-y‖²/σ²), where σ² is `width` times the number of features."""

    def __init__(self, cost: float = 5.0, width: float = 5.0) -> None:
        self.cost = cost
        self.width = width

    def fit_network(self, rows: Floats, targets: Floats) -> Network:
        gamma = 1 / (self.width * rows.shape[1])
        machine = SVC(C=self.cost, gamma=gamma).fit(rows, targets, sample_weight=_balancing(targets))
        readout = np.r_[machine.dual_coef_[0], machine.intercept_][:, None]
        return Network("gaussian", machine.support_vectors_, np.full(len(readout) - 1, gamma), readout)


def _with_readout(layer: str, anchors: Floats, constants: Floats, rows: Floats, targets: Floats) -> Network:
    units = LAYERS[layer](rows, anchors, constants)
    return Network(layer, anchors, constants, _least_squares(units, targets[:, None], targets, _RANDOM_RIDGE))


def _least_squares(
    units: Floats, outputs: Floats, targets: Floats, ridge: float = _RIDGE, *, bias: bool = True
) -> Floats:
    """One row of weights a unit, then the biases, which are zero without `bias`."""
    design = np.column_stack([units, np.full(len(units), float(bias))])
    weighted = design.T * (_balancing(targets) / len(targets))
    gram = weighted @ design
    gram[np.diag_indices_from(gram)] += ridge * np.trace(gram) / len(gram) + np.finfo(float).tiny
    return np.asarray(linalg.cho_solve(linalg.cho_factor(gram), weighted @ outputs))


def _balancing(targets: Floats) -> Floats:
    """A weight for each example, of mean 1, that gives both classes the same total."""
    share = np.mean(targets > 0)
    return np.asarray(np.where(targets > 0, 0.5 / share, 0.5 / (1 - share)))
