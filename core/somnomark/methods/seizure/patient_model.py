"""A patient's fitted classifier, and its form as a model file."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from somnomark.dsp.arrays import Floats
from somnomark.errors import InputError
from somnomark.i18n import tr
from somnomark.methods.model_file import Model
from somnomark.methods.seizure.network import LAYERS, Network
from somnomark.methods.seizure.steps import LEAST_RATE, Montage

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
        return np.asarray((1 + np.tanh(_STEEPNESS / 2 * self.network.scores(self.scaling(rows)))) / 2)

    def to_model(self, method: str, card: Mapping[str, Any]) -> Model:
        network = self.network
        settings = {
            "channels": list(self.montage.channels),
            "rate": self.montage.rate,
            "layer": network.layer,
        }
        arrays = {"anchors": network.anchors, "constants": network.constants, "readout": network.readout}
        return Model(method, card, settings, {**vars(self.scaling), **arrays})

    @classmethod
    def from_model(cls, features: str, model: Model) -> "PatientModel":
        """Raises `InputError` for a model whose parts are missing or do not fit together."""
        montage = _montage(features, model)
        layer = model.settings.get("layer")
        _require(model, "layer", isinstance(layer, str) and layer in LAYERS)
        scaling = Scaling(
            *(_array(model, name, montage.width) for name in ("mean", "deviation", "background"))
        )
        _require(model, "deviation", bool((scaling.deviation > 0).all()))
        anchors = _array(model, "anchors", None, montage.width)
        constants = _array(model, "constants", len(anchors))
        _require(model, "constants", layer != "gaussian" or bool((constants > 0).all()))
        readout = _array(model, "readout", len(anchors) + 1, 2 if layer == "distance" else 1)
        return cls(montage, scaling, Network(str(layer), anchors, constants, readout))


def _montage(features: str, model: Model) -> Montage:
    channels: Any = model.settings.get("channels")
    rate: Any = model.settings.get("rate")
    named = isinstance(channels, list) and all(isinstance(label, str) for label in channels)
    _require(model, "channels", named and 0 < len(set(channels)) == len(channels) <= _MOST_CHANNELS)
    _require(model, "rate", isinstance(rate, int | float) and LEAST_RATE <= rate <= _MOST_RATE)
    return Montage(features, tuple(channels), float(rate))


def _array(model: Model, name: str, *shape: int | None) -> Floats:
    """The array of this name: finite numbers in this shape, where None is any length."""
    array = model.arrays.get(name, np.empty(0))
    _require(model, name, array.ndim == len(shape) and array.size > 0 and array.dtype.kind == "f")
    _require(
        model, name, all(wanted in (None, size) for wanted, size in zip(shape, array.shape, strict=True))
    )
    _require(model, name, bool(np.isfinite(array).all()))
    return array.astype(float)


def _require(model: Model, part: str, sound: bool) -> None:
    if not sound:
        raise InputError(
            tr(
                "The {method} model is damaged: “{part}” is missing or malformed. Train it again.",
                method=model.method,
                part=part,
            )
        )
