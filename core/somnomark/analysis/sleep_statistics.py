"""The architecture of a night, from its hypnogram. Durations are in minutes."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby

from somnomark.scoring.items import LIGHTS_OFF, LIGHTS_ON
from somnomark.scoring.snapshot import Snapshot
from somnomark.scoring.stages import EpochGrid, Scheme, Stage

_LEAST_NREM, _LEAST_REM = 15.0, 5.0


@dataclass(frozen=True)
class TimeInBed:
    """The epochs from lights off to lights on, starting with epoch `first`."""

    first: int
    stages: Sequence[Stage | None]
    epoch_minutes: float
    unused_lights: int
    """How many marks for the lights had no part in setting the bounds."""

    @classmethod
    def of(cls, scoring: Snapshot) -> "TimeInBed | None":
        """Without a mark for the lights, the first or last scored epoch stands in. None with no stages."""
        if not scoring.epochs:
            return None
        grid, half = scoring.grid, scoring.grid.length / 2
        first, stop = min(scoring.epochs), max(scoring.epochs) + 1
        offs, ons = (
            [grid.index_at(mark.onset + half) for mark in scoring.events(kind)]
            for kind in (LIGHTS_OFF, LIGHTS_ON)
        )
        unused = len(offs) + len(ons)
        if offs and min(offs) < stop:
            first, unused = max(min(offs), 0), unused - 1
        if ons and max(ons) > first:
            stop, unused = min(max(ons), scoring.epoch_count), unused - 1
        return cls(first, scoring.stages()[first:stop], grid.length / 60, unused)

    def span(self, grid: EpochGrid) -> tuple[float, float]:
        """In seconds."""
        return grid.onset(self.first), grid.onset(self.first + len(self.stages))

    @property
    def minutes(self) -> float:
        return len(self.stages) * self.epoch_minutes

    @property
    def sleep(self) -> float:
        return len(self._asleep()) * self.epoch_minutes

    @property
    def sleep_period(self) -> float | None:
        asleep = self._asleep()
        return (asleep[-1] + 1 - asleep[0]) * self.epoch_minutes if asleep else None

    @property
    def sleep_latency(self) -> float | None:
        asleep = self._asleep()
        return asleep[0] * self.epoch_minutes if asleep else None

    @property
    def wake_after_sleep_onset(self) -> float | None:
        """Between the first and the last epoch of sleep."""
        asleep = self._asleep()
        return self.stages[asleep[0] : asleep[-1]].count(Stage.W) * self.epoch_minutes if asleep else None

    def latency_to(self, stage: Stage) -> float | None:
        """From sleep onset."""
        classes = [Scheme.AASM.classify(each) for each in self.stages]
        return (classes.index(stage) - self._asleep()[0]) * self.epoch_minutes if stage in classes else None

    def minutes_in(self, stage: Stage | None, scheme: Scheme | None = None) -> float:
        classes = map(scheme.classify, self.stages) if scheme else self.stages
        return sum(each is stage for each in classes) * self.epoch_minutes

    def cycles(self) -> int:
        """Complete NREM-REM cycles, after Feinberg and Floyd (1979).

        Each has 15 min of NREM sleep and then 5 min of REM, or any REM for the night's first.
        REM that returns within 15 min of NREM sleep belongs to the same period.
        """
        classes = [each for each in map(Scheme.THREE.classify, self.stages) if each and each.is_sleep]
        cycles, nrem, rem = 0, 0.0, 0.0
        for stage, run in groupby(classes):
            minutes = len(list(run)) * self.epoch_minutes
            if stage is Stage.NREM:
                nrem, rem = (
                    (nrem + minutes if nrem or minutes >= _LEAST_NREM else 0),
                    rem * (minutes < _LEAST_NREM),
                )
            elif nrem >= _LEAST_NREM and ((rem := rem + minutes) >= _LEAST_REM or not cycles):
                cycles, nrem, rem = cycles + 1, 0.0, 0.0
        return cycles

    def _asleep(self) -> list[int]:
        return [n for n, stage in enumerate(self.stages) if stage and stage.is_sleep]
