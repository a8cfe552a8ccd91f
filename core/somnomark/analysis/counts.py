"""Hits and misses, and the ratios drawn from them. A ratio with nothing to divide by is None."""

import math
from dataclasses import dataclass


def ratio(part: float, whole: float) -> float | None:
    return float(part / whole) if whole else None


@dataclass(frozen=True)
class EventCounts:
    hits: int = 0
    false_alarms: int = 0
    misses: int = 0

    @property
    def recall(self) -> float | None:
        return ratio(self.hits, self.hits + self.misses)

    @property
    def precision(self) -> float | None:
        return ratio(self.hits, self.hits + self.false_alarms)

    @property
    def f1(self) -> float | None:
        return self._f_score(1)

    @property
    def f2(self) -> float | None:
        return self._f_score(2)

    def _f_score(self, beta: float) -> float | None:
        weighted_hits = (1 + beta**2) * self.hits
        return ratio(weighted_hits, weighted_hits + beta**2 * self.misses + self.false_alarms)


@dataclass(frozen=True)
class BinaryCounts(EventCounts):
    """For things of which the negatives can be counted too, such as epochs or steps of time."""

    correct_rejections: int = 0

    @property
    def sensitivity(self) -> float | None:
        return self.recall

    @property
    def specificity(self) -> float | None:
        return ratio(self.correct_rejections, self.correct_rejections + self.false_alarms)

    @property
    def negative_predictive_value(self) -> float | None:
        return ratio(self.correct_rejections, self.correct_rejections + self.misses)

    @property
    def accuracy(self) -> float | None:
        right = self.hits + self.correct_rejections
        return ratio(right, right + self.false_alarms + self.misses)

    @property
    def mcc(self) -> float | None:
        """Matthews' correlation coefficient."""
        tp, fp, fn, tn = map(float, (self.hits, self.false_alarms, self.misses, self.correct_rejections))
        return ratio(tp * tn - fp * fn, math.sqrt((tp + fp) * (tp + fn) * (tn + fp) * (tn + fn)))
