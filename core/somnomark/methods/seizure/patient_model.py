"""A patient's fitted classifier, and its form as a model file."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from somnomark.dsp.arrays import Floats
from somnomark.dsp.odds import logistic
from somnomark.methods.model_file import Model
from somnomark.methods.seizure.model_parts import network_parts, read_array, read_network, require_part
from somnomark.methods.seizure.network import Network
from somnomark.methods.seizure.steps import LEAST_RATE, Montage

LEAST_DEVIATION = 1e-6

_STEEPNESS = 3.0
"""Takes a classifier's targets of ±1 to scores of 0.05 and 0.95."""
_MOST_CHANNELS, _MOST_RATE = 512, 100_000.0


@dataclass(frozen=True, eq=False)
class Scaling:
    mean: Floats
    deviation: Floats
    background: Floats
    """The typical row outside seizures. It stands in for a channel that is unusable."""

    def __call__(self, rows: Floats) -> Floats:
        return (np.where(np.isnan(rows), self.background, rows) - self.mean) / self.deviation


@dataclass(frozen=True, eq=False)
class PatientModel:
    montage: Montage
    scaling: Scaling
    network: Network

    def scores(self, rows: Floats) -> Floats:
        """From 0 to 1, with the classifier's own boundary at 0.5."""
        return logistic(_STEEPNESS * self.network.scores(self.scaling(rows)))

    def to_model(self, method: str, card: Mapping[str, Any]) -> Model:
        settings, arrays = network_parts(self.network)
        settings |= {"channels": list(self.montage.channels), "rate": self.montage.rate}
        return Model(method, card, settings, {**vars(self.scaling), **arrays})

    @classmethod
    def from_model(cls, features: str, model: Model) -> "PatientModel":
        """Raises `InputError` for a model whose parts are missing or do not fit together."""
        montage = _montage(features, model)
        width = montage.width
        scaling = Scaling(*(read_array(model, name, width) for name in ("mean", "deviation", "background")))
        require_part(model, "deviation", bool((scaling.deviation >= LEAST_DEVIATION).all()))
        return cls(montage, scaling, read_network(model, width))


def _montage(features: str, model: Model) -> Montage:
    channels: Any = model.settings.get("channels")
    rate: Any = model.settings.get("rate")
    named = isinstance(channels, list) and all(isinstance(label, str) for label in channels)
    require_part(model, "channels", named and 0 < len(set(channels)) == len(channels) <= _MOST_CHANNELS)
    require_part(model, "rate", isinstance(rate, int | float) and LEAST_RATE <= rate <= _MOST_RATE)
    return Montage(features, tuple(channels), float(rate))
