"""What a stager leaves in the scoring, so that its proposals can be updated without reading the signal."""

import numpy as np

from somnomark.dsp.arrays import Floats, Mask
from somnomark.scoring.stages import EpochGrid
from somnomark.scoring.tracks import Track

FEATURE_TRACK = "stage features 1"
"""Any numbers that tell epochs apart, a row an epoch, NaN where unknown. They hold whoever staged last."""


def opinion_track(method: str) -> str:
    """Names the method's probabilities of the AASM stages, which cover epochs accepted before it ran."""
    return f"stage probabilities 1 {method}"


def epoch_track(grid: EpochGrid, rows: Floats, known: Mask) -> Track:
    return Track(grid.offset, grid.length, np.where(known[:, None], rows, np.nan).astype(np.float32))


def epoch_rows(track: Track | None, grid: EpochGrid, count: int) -> Floats | None:
    """The rows of a track that covers `count` epochs of this grid; None for one left from another."""
    if track and (track.onset, track.step) == (grid.offset, grid.length) and track.values.ndim == 2:
        return track.values if len(track.values) >= count else None
    return None
