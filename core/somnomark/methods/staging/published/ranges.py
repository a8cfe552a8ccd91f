"""Each feature's range in a recording, in which the rule tree's thresholds are positions."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from somnomark.dsp.arrays import Floats, Mask
from somnomark.methods.staging.published.rule_features import EEG_ENERGY, EMG_ENERGY, HIGH_BETA, NAMES

_PERCENTILES = (5, 95)
"""In place of the minimum and maximum, which one artefact would set."""
_IN_DECADES = np.isin(np.arange(len(NAMES)), (EEG_ENERGY, HIGH_BETA, EMG_ENERGY))
"""These span orders of magnitude, so their steps are equal ratios."""
_LEAST = 1e-30
_LEAST_WIDTH = 1e-6


@dataclass(frozen=True, eq=False)
class Ranges:
    """A low and a high end for each feature, as logarithms where its steps are ratios."""

    ends: Floats

    @classmethod
    def of(cls, features: Floats, typical: Mask) -> "Ranges":
        """Over the `typical` epochs. A feature that is missing throughout gets NaN."""
        columns = (column[np.isfinite(column)] for column in to_scale(features[typical]).T)
        return cls(np.array([np.percentile(x, _PERCENTILES) if len(x) else (np.nan,) * 2 for x in columns]).T)

    def anchored(self, usual: Floats, share: float) -> "Ranges":
        """With the EEG's ranges drawn toward `usual`, since a recording that lacks a stage has narrow ones.

        Of the energy only the width is drawn, so that the amplifier's gain still has no effect.
        """
        target = np.column_stack([usual, self.ends[:, EMG_ENERGY]])
        target[:, EEG_ENERGY] += self.ends[1, EEG_ENERGY] - target[1, EEG_ENERGY]
        return Ranges((1 - share) * self.ends + share * target)

    def steps(self, features: Floats, count: int) -> Floats:
        """The step that each value is in, from 1 to `count`. Those beyond an end join the last step there."""
        low, high = self.ends
        positions = (to_scale(features) - low) / np.maximum(high - low, _LEAST_WIDTH)
        return np.asarray(np.clip(np.ceil(positions * count), 1, count))

    def value(self, feature: int, position: float) -> float:
        """`position` is 0 at the low end and 1 at the high end."""
        low, high = self.ends
        return float(from_scale(low + position * (high - low))[feature])


def usual_ends(recordings: Sequence[Ranges]) -> Floats:
    """The EEG's ranges in the median recording."""
    return np.asarray(np.median([each.ends[:, :EMG_ENERGY] for each in recordings], axis=0))


def to_scale(features: Floats) -> Floats:
    return np.where(_IN_DECADES, np.log(np.maximum(features, _LEAST)), features)


def from_scale(scaled: Floats) -> Floats:
    return np.where(_IN_DECADES, np.exp(scaled), scaled)
