"""Rebuilds the EEG-only tree that ships with `rule-tree`: python -m benchmarks.models.rule_tree"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from benchmarks.models.starter_data import CARD, StarterData, ship, starter_data, transformed
from somnomark.dsp.arrays import Floats
from somnomark.methods.staging.published.nights import Night
from somnomark.methods.staging.published.parameters import RuleTreeParameters
from somnomark.methods.staging.published.ranges import from_scale, to_scale
from somnomark.methods.staging.published.rule_features import EMG_ENERGY, rule_features
from somnomark.methods.staging.published.rule_model import RuleModel
from somnomark.methods.staging.published.rule_training import fit
from somnomark.progress import no_progress
from somnomark.recording.signal import Signal
from somnomark.scoring.stages import EpochGrid

_RAW_REPEATS = 25
"""Gives the raw epochs, the only ones from a central derivation, about a sixth of the weight."""


def measure(eeg: Signal) -> Floats:
    return to_scale(rule_features(eeg, None, EpochGrid(), no_progress))[:, :EMG_ENERGY]


def as_features(nights: list[Night]) -> list[Night]:
    return transformed(nights, lambda x: from_scale(np.pad(x, [(0, 0), (0, 1)], constant_values=np.nan)))


def build(data: StarterData, estimated: Sequence[Night]) -> RuleModel:
    raw = [
        replace(
            night,
            features=np.repeat(night.features, _RAW_REPEATS, axis=0),
            typical=np.repeat(night.typical, _RAW_REPEATS),
            stages=np.repeat(night.stages, _RAW_REPEATS),
        )
        for night in data.raw
    ]
    return replace(fit(as_features([*estimated, *raw]), RuleTreeParameters()), channels=())


if __name__ == "__main__":
    everything = starter_data(measure)
    model = build(everything, everything.estimated)
    ship(model.to_model({**CARD, "command": "python -m benchmarks.models.rule_tree"}))
    print("\n".join(model.rules(model.eeg_tree)))
