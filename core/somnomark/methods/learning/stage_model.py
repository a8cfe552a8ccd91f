"""How a scorer departs from a stager on one recording.

A Gaussian process adds a correction to the stager's log-probabilities. Epochs share a correction in so far
as they lie close in time, look alike, or drew the same opinion. With no decisions it is zero.
"""

from typing import NamedTuple

import numpy as np

from somnomark.dsp.arrays import Floats, Integers
from somnomark.methods.staging.probabilities import softmax

_MOST_DECISIONS = 1000
_EPOCHS_AT_ONCE = 1000
_STEPS = 30
_LEAST_PROBABILITY = 1e-3


class Evidence(NamedTuple):
    """The decided epochs: their indices, the stager's probabilities, and the scorer's classes."""

    indices: Integers
    opinions: Floats
    labels: Integers


class _Points(NamedTuple):
    indices: Floats
    opinions: Floats
    looks: Floats | None


def adapted_probabilities(
    evidence: Evidence, indices: Integers, opinions: Floats, features: Floats | None
) -> Floats:
    """New probabilities for the epochs at `indices`. `features` has a row for each epoch of the recording."""
    looks = None if features is None else _standardised(features)

    def points(where: Integers, probabilities: Floats) -> _Points:
        alike = None if looks is None else looks[where]
        return _Points(where.astype(np.float32), probabilities.astype(np.float32), alike)

    evidence = _most_telling(evidence)
    decided = points(evidence.indices, evidence.opinions)
    weights = _fit(_covariance(decided, decided).astype(float), evidence)
    scores = np.log(opinions + _LEAST_PROBABILITY)
    for first in range(0, len(indices), _EPOCHS_AT_ONCE):
        part = slice(first, first + _EPOCHS_AT_ONCE)
        scores[part] += _covariance(points(indices[part], opinions[part]), decided) @ weights
    return softmax(scores)


def _standardised(features: Floats) -> Floats:
    """Scaled so that two epochs lie about √2 apart. What is unknown counts as average."""
    known = np.ma.masked_invalid(features)
    scores = ((known - known.mean(axis=0)) / known.std(axis=0)).filled(0)
    return np.asarray(np.clip(scores, -3, 3) / np.sqrt(max(1, features.shape[1])), dtype=np.float32)


def _most_telling(evidence: Evidence) -> Evidence:
    """Bounds the work on a recording of days. A decision that the stager foresaw teaches least."""
    foreseen = evidence.opinions[np.arange(len(evidence.labels)), evidence.labels]
    kept = np.argsort(foreseen, kind="stable")[:_MOST_DECISIONS]
    return Evidence(evidence.indices[kept], evidence.opinions[kept], evidence.labels[kept])


def _covariance(first: _Points, second: _Points) -> Floats:
    """In squared log-odds; times are in epochs. The sizes were chosen on a fifth of Sleep-EDF's subjects."""
    apart = np.abs(first.indices[:, None] - second.indices)

    def fading(epochs: float) -> Floats:
        return np.asarray(np.exp(-np.minimum(apart / epochs, 30)))

    covariance = 0.3 + 0.5 * first.opinions @ second.opinions.T + 4 * fading(3) + 0.4 * fading(60)
    if first.looks is not None and second.looks is not None:
        lengths = np.vecdot(first.looks, first.looks)[:, None] + np.vecdot(second.looks, second.looks)
        covariance += np.exp(2 * first.looks @ second.looks.T - lengths) * (2 + fading(20))
    return np.asarray(covariance)


def _fit(covariance: Floats, evidence: Evidence) -> Floats:
    """The weights of the likeliest correction, by Böhning's bound: steps that share one inverse."""
    targets = np.eye(evidence.opinions.shape[1])[evidence.labels]
    scores = np.log(evidence.opinions + _LEAST_PROBABILITY)
    step = np.linalg.inv(np.eye(len(covariance)) + covariance / 2)
    weights = np.zeros_like(targets)
    for _ in range(_STEPS):
        weights += step @ (targets - softmax(scores + covariance @ weights) - weights)
    return weights
