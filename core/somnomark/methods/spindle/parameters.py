"""The parameters of the spindle methods."""

import math
from dataclasses import dataclass

from somnomark.i18n import translatable
from somnomark.methods.parameters import parameter


@dataclass(frozen=True)
class Criteria:
    """What any spindle meets. The frequencies' ranges do not meet, so every choice makes a band."""

    low_frequency: float = parameter(
        11.0, translatable("Lowest frequency of a spindle"), unit="Hz", limits=(9.0, 13.0)
    )
    high_frequency: float = parameter(
        16.0, translatable("Highest frequency of a spindle"), unit="Hz", limits=(13.5, 18.0)
    )
    min_duration: float = parameter(0.5, translatable("Shortest spindle"), unit="s", limits=(0.25, 1.5))

    def frequencies(self, step: float) -> list[float]:
        """From the lowest to the highest, at most `step` Hz apart."""
        span = self.high_frequency - self.low_frequency
        steps = math.ceil(span / step)
        return [self.low_frequency + span * n / steps for n in range(steps + 1)]


@dataclass(frozen=True)
class AdaptiveParameters(Criteria):
    threshold: float = parameter(
        0.3,
        translatable("Least contrast of a spindle with the sleeper's background and with other rhythms"),
        limits=(0.01, 10.0),
    )
    derivations: int = parameter(
        2,
        translatable("How many central or frontal derivations to search, unless named"),
        limits=(1, 6),
    )


@dataclass(frozen=True)
class GaborParameters(Criteria):
    threshold: float = parameter(
        7.5,
        translatable("Amplitude, from zero to peak, that a spindle must stay above"),
        unit="µV",
        limits=(0.5, 100.0),
    )
    width: float = parameter(
        0.275, translatable("Standard deviation of the Gaussian window"), unit="s", limits=(0.1, 0.4)
    )


@dataclass(frozen=True)
class PursuitParameters(Criteria):
    max_duration: float = parameter(
        3.0, translatable("Longest atom of a spindle"), unit="s", limits=(1.5, 6.0)
    )
    threshold: float = parameter(
        10.0,
        translatable("Amplitude, from zero to peak, that an atom must pass"),
        unit="µV",
        limits=(0.5, 100.0),
    )
    iterations: int = parameter(96, translatable("Atoms taken from each window of 16 s"), limits=(1, 500))
    refine: bool = parameter(True, translatable("Move each atom off the dictionary's grid, to its best fit"))
    chirps: bool = parameter(False, translatable("Refine atoms, and let their frequency drift"))
