"""Arrays of stage probabilities, a row an epoch and a column for each of `STAGES`."""

import numpy as np

from somnomark.dsp.arrays import Floats, Mask
from somnomark.scoring.items import Epoch
from somnomark.scoring.stages import Scheme

STAGES = Scheme.AASM.stages


def softmax(scores: Floats) -> Floats:
    odds = np.exp(scores - scores.max(axis=-1, keepdims=True))
    return np.asarray(odds / odds.sum(axis=-1, keepdims=True))


def proposed_epochs(probabilities: Floats, staged: Mask) -> tuple[Epoch, ...]:
    """The likeliest stage of each `staged` epoch."""
    epochs = []
    for index in np.flatnonzero(staged).tolist():
        opinion = dict(zip(STAGES, np.round(probabilities[index].astype(float), 4).tolist(), strict=True))
        stage = STAGES[probabilities[index].argmax()]
        epochs.append(Epoch(index, stage, confidence=opinion[stage], probabilities=opinion))
    return tuple(epochs)
