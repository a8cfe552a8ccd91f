"""The rule tree's model: a tree on the EEG alone, and where it was trained with one, a tree with the EMG."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from somnomark.dsp.arrays import Floats, Integers, Mask
from somnomark.i18n import tr
from somnomark.methods.model_file import Model
from somnomark.methods.staging.published import RULE_TREE
from somnomark.methods.staging.published.parameters import RuleTreeParameters
from somnomark.methods.staging.published.ranges import Ranges
from somnomark.methods.staging.published.rule_features import EMG_ENERGY, NAMES
from somnomark.methods.staging.published.staging import channels_in
from somnomark.methods.trees import LEAF, Forest
from somnomark.scoring.stages import Scheme, Stage

STAGES = Scheme.AASM.stages
_REM, _N1 = STAGES.index(Stage.R), STAGES.index(Stage.N1)
_LEAST_TONE = 2.0
"""Times the EMG's low end. An EMG that varies less than this tells nothing about atonia."""


class Decisions(NamedTuple):
    """For each epoch of a recording, how it was staged."""

    shares: Floats
    leaves: Integers
    by_full_tree: Mask
    overruled: Mask
    """Where the atonia rule took R away."""
    ranges: Ranges
    atonia: float
    """The EMG energy up to which R may stand; infinite where the rule is not used."""


@dataclass(frozen=True, eq=False)
class RuleModel:
    eeg_tree: Forest
    full_tree: Forest | None
    steps: int
    usual_ends: Floats
    channels: tuple[str, ...] = ()

    def decide(self, features: Floats, typical: Mask, parameters: RuleTreeParameters) -> Decisions:
        ranges = Ranges.of(features, typical).anchored(self.usual_ends, parameters.anchor)
        steps = ranges.steps(features, self.steps)
        leaves, shares = self.eeg_tree.leaves(steps)[:, 0], self.eeg_tree.predict(steps)
        full, atonia = np.zeros(len(steps), dtype=bool), np.inf
        if self.full_tree:
            full = np.isfinite(steps[:, EMG_ENERGY])
            leaves[full] = self.full_tree.leaves(steps[full])[:, 0]
            shares[full] = self.full_tree.predict(steps[full])
        elif np.isfinite(low := ranges.value(EMG_ENERGY, 0)):
            atonia = max(ranges.value(EMG_ENERGY, parameters.atonia), _LEAST_TONE * low)
        overruled = (shares.argmax(axis=1) == _REM) & (features[:, EMG_ENERGY] > atonia)
        # N1 is the stage whose EEG looks like R's, so it inherits R's share.
        shares[overruled, _N1] += shares[overruled, _REM]
        shares[overruled, _REM] = 0
        return Decisions(shares, leaves, full, overruled, ranges, atonia)

    def last_step(self, tree: Forest, node: int) -> int:
        """The highest step that takes a split's lower branch."""
        return int(np.clip(np.floor(tree.threshold[node]), 0, self.steps))

    def rules(self, tree: Forest, node: int = 0) -> list[str]:
        """A tree as indented lines."""
        if tree.feature[node] == LEAF:
            shares = tree.shares[tree.link[node]]
            return [f"{STAGES[shares.argmax()]} ({shares.max():.0%})"]
        facts = {"feature": tr(NAMES[tree.feature[node]]), "step": self.last_step(tree, node)}
        branches = (
            (tr("{feature} up to step {step}:", **facts), node + 1),
            (tr("{feature} above step {step}:", **facts), node + int(tree.link[node])),
        )
        lines = []
        for test, branch in branches:
            below = self.rules(tree, branch)
            lines += [f"{test} {below[0]}"] if len(below) == 1 else [test, *(f"  {line}" for line in below)]
        return lines

    def to_model(self, card: Mapping[str, Any]) -> Model:
        arrays = {"usual_ends": self.usual_ends, **self.eeg_tree.to_arrays("eeg")}
        rules = {"eeg": self.rules(self.eeg_tree)}
        if self.full_tree:
            arrays |= self.full_tree.to_arrays("full")
            rules["full"] = self.rules(self.full_tree)
        settings = {"steps": self.steps, "full_tree": bool(self.full_tree), "channels": list(self.channels)}
        return Model(RULE_TREE, {**card, "rules": rules}, settings, arrays)

    @classmethod
    def from_model(cls, model: Model) -> "RuleModel":
        steps, ends = model.settings["steps"], model.arrays["usual_ends"]
        if not isinstance(steps, int) or not 2 <= steps <= 100:
            raise ValueError("steps")
        if ends.shape != (2, EMG_ENERGY) or ends.dtype.kind != "f" or not np.all(np.abs(ends) < 100):
            raise ValueError("usual_ends")
        full = _one_tree(model, "full", len(NAMES)) if model.settings["full_tree"] else None
        return cls(_one_tree(model, "eeg", EMG_ENERGY), full, steps, ends, channels_in(model))


def _one_tree(model: Model, name: str, features: int) -> Forest:
    tree = Forest.from_arrays(model.arrays, name, features, len(STAGES))
    if len(tree.roots) != 1:
        raise ValueError(f"{name}_roots")
    return tree
