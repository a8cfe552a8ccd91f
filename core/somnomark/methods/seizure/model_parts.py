"""Taking the parts of a seizure model out of a model file, which may have been damaged or edited."""

from typing import Any

import numpy as np

from somnomark.dsp.arrays import Floats
from somnomark.errors import InputError
from somnomark.i18n import tr
from somnomark.methods.model_file import Model
from somnomark.methods.seizure.network import LAYERS, Network

_LARGEST = 1e15
"""Far above anything fitted, and too small to overflow when it is multiplied."""


def network_parts(network: Network) -> tuple[dict[str, Any], dict[str, Floats]]:
    """The settings and the arrays that `read_network` takes."""
    arrays = {"anchors": network.anchors, "constants": network.constants, "readout": network.readout}
    return {"layer": network.layer}, arrays


def read_network(model: Model, width: int) -> Network:
    """The model's network, which must take `width` features."""
    layer = model.settings.get("layer")
    require_part(model, "layer", isinstance(layer, str) and layer in LAYERS)
    anchors = read_array(model, "anchors", None, width)
    constants = read_array(model, "constants", len(anchors))
    require_part(model, "constants", layer != "gaussian" or bool((constants > 0).all()))
    readout = read_array(model, "readout", len(anchors) + 1, 2 if layer == "distance" else 1)
    return Network(str(layer), anchors, constants, readout)


def read_array(model: Model, name: str, *shape: int | None) -> Floats:
    """The array of this name: finite numbers in this shape, where None is any length."""
    array = model.arrays.get(name, np.empty(0))
    require_part(model, name, array.ndim == len(shape) and array.size > 0 and array.dtype.kind == "f")
    fits = all(wanted in (None, size) for wanted, size in zip(shape, array.shape, strict=True))
    require_part(model, name, fits and float(np.abs(array).max()) < _LARGEST)
    return array


def require_part(model: Model, part: str, sound: bool) -> None:
    if not sound:
        raise InputError(
            tr(
                "The {method} model is damaged: “{part}” is missing or malformed. Train it again.",
                method=model.method,
                part=part,
            )
        )
