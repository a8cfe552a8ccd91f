"""The table of features and stages made from Sleep-EDF Expanded: 194 nights of 100 subjects."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from benchmarks.reference_data import DATA
from somnomark.dsp.arrays import Floats, Integers

UNSCORED = -1


@dataclass(frozen=True, eq=False)
class Night:
    name: str
    subject: str
    features: Floats
    """34 columns for each consecutive 30 s epoch, computed from Fpz-Cz at 100 Hz, in volts."""
    stages: Integers
    """Positions in `Scheme.AASM.stages` (W, N1, N2, N3, R), or `UNSCORED`."""


@cache
def nights() -> list[Night]:
    """In order of name. The first five characters of a name are its subject."""
    found = []
    for path in sorted((DATA / "sleep-edf" / "features").glob("*.npz")):
        with np.load(path) as table:
            found.append(Night(path.stem, path.stem[:5], table["X"], table["y"].astype(np.int64)))
    return found
