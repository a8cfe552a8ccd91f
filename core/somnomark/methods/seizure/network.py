"""What every seizure classifier comes to once fitted: one layer and a linear readout, in plain arrays."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from somnomark.dsp.arrays import Floats
from somnomark.dsp.odds import logistic


def _squared_distances(rows: Floats, anchors: Floats) -> Floats:
    squares = np.vecdot(rows, rows)[:, None] + np.vecdot(anchors, anchors) - 2 * rows @ anchors.T
    return np.asarray(np.maximum(squares, 0))


def _rectified(rows: Floats, anchors: Floats, constants: Floats) -> Floats:
    units = rows @ anchors.T
    units += constants
    return np.asarray(np.maximum(units, 0, out=units))


LAYERS: dict[str, Callable[[Floats, Floats, Floats], Floats]] = {
    "linear": lambda rows, anchors, constants: rows @ anchors.T + constants,
    "logistic": lambda rows, anchors, constants: logistic(rows @ anchors.T + constants),
    "relu": _rectified,
    "tanh": lambda rows, anchors, constants: np.tanh(rows @ anchors.T + constants),
    "cosine": lambda rows, anchors, constants: np.cos(rows @ anchors.T + constants),
    "distance": lambda rows, anchors, _constants: np.sqrt(_squared_distances(rows, anchors)),
    "gaussian": lambda rows, anchors, constants: np.exp(-_squared_distances(rows, anchors) * constants),
}


@dataclass(frozen=True, eq=False)
class Network:
    layer: str
    anchors: Floats
    """One row a unit: its input weights, its reference point or its support vector."""
    constants: Floats
    """One a unit: its bias, its phase or its kernel's 1/σ²."""
    readout: Floats
    """One row a unit, then a row of biases. The score is the product of the columns' outputs."""

    def scores(self, rows: Floats) -> Floats:
        """Positive for the second class."""
        units = LAYERS[self.layer](rows, self.anchors, self.constants)
        return np.asarray(np.prod(units @ self.readout[:-1] + self.readout[-1], axis=1))
