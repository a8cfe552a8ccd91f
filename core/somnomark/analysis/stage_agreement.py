"""Agreement between two hypnograms."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from somnomark.analysis.counts import BinaryCounts, ratio
from somnomark.dsp.arrays import Integers
from somnomark.scoring.snapshot import Snapshot
from somnomark.scoring.stages import Scheme, Stage


@dataclass(frozen=True, eq=False)
class StageAgreement:
    """`matrix` has the reference in its rows, in the order of `scheme.stages`."""

    scheme: Scheme
    matrix: Integers

    @property
    def epochs(self) -> int:
        return int(self.matrix.sum())

    @property
    def accuracy(self) -> float | None:
        return ratio(np.trace(self.matrix), self.epochs)

    @property
    def kappa(self) -> float | None:
        """Cohen's κ."""
        by_chance = float(self.matrix.sum(axis=0) @ self.matrix.sum(axis=1).astype(float))
        return ratio(float(np.trace(self.matrix)) * self.epochs - by_chance, self.epochs**2 - by_chance)

    def counts(self, stage: Stage) -> BinaryCounts:
        """One stage against all the others."""
        n = self.scheme.stages.index(stage)
        hits, called, true = int(self.matrix[n, n]), int(self.matrix[:, n].sum()), int(self.matrix[n].sum())
        return BinaryCounts(hits, called - hits, true - hits, self.epochs - called - true + hits)


def compare_stages(
    reference: Iterable[Stage | None], candidate: Iterable[Stage | None], scheme: Scheme = Scheme.AASM
) -> StageAgreement:
    """Epoch by epoch. Those that either leaves unscored, or that the scheme cannot class, take no part."""
    position = {stage: n for n, stage in enumerate(scheme.stages)}
    matrix = np.zeros((len(position), len(position)), dtype=np.int64)
    for first, second in zip(map(scheme.classify, reference), map(scheme.classify, candidate), strict=False):
        if first and second:
            matrix[position[first], position[second]] += 1
    return StageAgreement(scheme, matrix)


def aligned_stages(reference: Snapshot, candidate: Snapshot) -> list[Stage | None]:
    """The candidate's stage at the middle of each of the reference's epochs, whatever its own grid."""
    middles = (reference.grid.onset(n) + reference.grid.length / 2 for n in range(reference.epoch_count))
    epochs = (candidate.epochs.get(candidate.grid.index_at(time)) for time in middles)
    return [epoch.stage if epoch else None for epoch in epochs]


def shared_scheme(*scorings: Snapshot) -> Scheme:
    """The finest scheme that can class every stage in these scorings."""
    used = {epoch.stage for each in scorings for epoch in each.epochs.values()} - {Stage.MOVEMENT}
    all_rk = not used & {Stage.N1, Stage.N2} and any(Scheme.AASM.classify(x) is not x for x in used)
    schemes = list(Scheme)[0 if all_rk else 1 :]
    return next(scheme for scheme in schemes if all(map(scheme.classify, used)))


def compare_hypnograms(
    reference: Snapshot, candidate: Snapshot, scheme: Scheme | None = None
) -> StageAgreement:
    scheme = scheme or shared_scheme(reference, candidate)
    return compare_stages(reference.stages(), aligned_stages(reference, candidate), scheme)


def disagreements(reference: Snapshot, candidate: Snapshot) -> list[int]:
    """The reference's epochs that both scored, and differently."""
    scheme = shared_scheme(reference, candidate)
    pairs = zip(reference.stages(), aligned_stages(reference, candidate), strict=True)
    return [n for n, (a, b) in enumerate(pairs) if a and b and scheme.classify(a) is not scheme.classify(b)]
