"""From log-odds to probabilities."""

import numpy as np

from somnomark.dsp.arrays import Floats


def logistic(log_odds: Floats) -> Floats:
    """Through tanh, which cannot overflow as an exponential can."""
    return np.asarray((1 + np.tanh(log_odds / 2)) / 2)
