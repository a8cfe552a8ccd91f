"""Sleep stages, the schemes that group them, and the grid of epochs."""

import math
from dataclasses import dataclass
from enum import StrEnum

STAGE_PREFIX = "Sleep stage "
UNSCORED_TEXT = STAGE_PREFIX + "?"


class Stage(StrEnum):
    """An unscored epoch has no stage at all, so it is not listed here."""

    W = "W"
    R = "R"
    N1 = "N1"
    N2 = "N2"
    N3 = "N3"
    S1 = "1"
    S2 = "2"
    S3 = "3"
    S4 = "4"
    LIGHT = "N1/N2"
    NREM = "N"
    SLEEP = "S"
    MOVEMENT = "M"

    @property
    def text(self) -> str:
        """As the events table and EDF+ write it."""
        return "Movement time" if self is Stage.MOVEMENT else STAGE_PREFIX + self.value

    @property
    def is_sleep(self) -> bool:
        return self not in (Stage.W, Stage.MOVEMENT)

    @property
    def may_be_nrem(self) -> bool:
        return self.is_sleep and self is not Stage.R


RK_NUMBERED = (Stage.S1, Stage.S2, Stage.S3, Stage.S4)
"""The stages that only Rechtschaffen and Kales have."""

_BROADER = {
    Stage.S1: Stage.N1, Stage.S2: Stage.N2, Stage.S3: Stage.N3, Stage.S4: Stage.N3,
    Stage.N1: Stage.LIGHT, Stage.N2: Stage.LIGHT, Stage.LIGHT: Stage.NREM, Stage.N3: Stage.NREM,
    Stage.NREM: Stage.SLEEP, Stage.R: Stage.SLEEP,
}  # fmt: skip


class Scheme(StrEnum):
    """The sets of classes in use, from the finest to the coarsest."""

    RK = "rk"
    AASM = "aasm"
    FOUR = "4-class"
    THREE = "3-class"
    TWO = "2-class"

    @property
    def stages(self) -> tuple[Stage, ...]:
        return _SCHEME_STAGES[self]

    def classify(self, stage: Stage | None) -> Stage | None:
        """The class that holds `stage`; None for movement, or a stage too coarse for this scheme."""
        if self is Scheme.RK and stage in (Stage.N1, Stage.N2):
            return Stage.S1 if stage is Stage.N1 else Stage.S2
        while stage is not None and stage not in self.stages:
            stage = _BROADER.get(stage)
        return stage


_SCHEME_STAGES = {
    Scheme.RK: (Stage.W, Stage.S1, Stage.S2, Stage.S3, Stage.S4, Stage.R),
    Scheme.AASM: (Stage.W, Stage.N1, Stage.N2, Stage.N3, Stage.R),
    Scheme.FOUR: (Stage.W, Stage.LIGHT, Stage.N3, Stage.R),
    Scheme.THREE: (Stage.W, Stage.NREM, Stage.R),
    Scheme.TWO: (Stage.W, Stage.SLEEP),
}


@dataclass(frozen=True)
class EpochGrid:
    """Epochs of `length` seconds, the first of which starts `offset` seconds into the recording."""

    length: float = 30.0
    offset: float = 0.0

    def onset(self, index: int) -> float:
        return self.offset + index * self.length

    def index_at(self, time: float) -> int:
        """Negative before the grid starts."""
        return math.floor((time - self.offset) / self.length + 1e-9)

    def count(self, duration: float) -> int:
        """The whole epochs in a recording of `duration` seconds."""
        return max(0, self.index_at(duration))
