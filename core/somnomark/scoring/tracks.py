"""Numbers along the recording that a method leaves beside its proposals."""

from dataclasses import dataclass

from somnomark.dsp.arrays import Floats

SEIZURE_SCORE = "seizure score"
"""From 0 to 1, drawn along the overview."""


@dataclass(frozen=True, eq=False)
class Track:
    """Row n of `values` covers `step` seconds from `onset + n * step`. Kept as float32."""

    onset: float
    step: float
    values: Floats
