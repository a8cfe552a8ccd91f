"""Signals whose size is far from what the models were trained on, as after a wrong unit or gain."""

import numpy as np

from somnomark.methods.staging.table_features import TABLE_MEASURE, deviations
from somnomark.methods.staging.windows import Measured
from somnomark.methods.staging.yasa_features import NAMES, YASA_MEASURE

USUAL_EEG = 22.0
"""In µV, like every amplitude here: the standard deviation of the median epoch, from 0.4 to 30 Hz."""
_PLAUSIBLE = {"eeg": (4.0, 120.0), "eog": (3.0, 200.0), "emg": (0.1, 100.0)}


def amplitude(measured: Measured) -> float:
    if YASA_MEASURE in measured.features:
        sizes = measured.features[YASA_MEASURE][:, NAMES.index("std")]
    else:
        sizes = deviations(measured.features[TABLE_MEASURE])
    return float(np.median(sizes[measured.typical]))


def is_plausible(kind: str, microvolts: float) -> bool:
    low, high = _PLAUSIBLE[kind]
    return low <= microvolts <= high


def repairing_gain(eeg: Measured) -> float:
    """1 for an EEG of a plausible size; else the factor that gives it the usual one."""
    size = amplitude(eeg)
    return 1.0 if is_plausible("eeg", size) else USUAL_EEG / size


def levelling_gain(eeg: Measured) -> float:
    """Halfway to the usual size: sleepers differ in amplitude, and amplifiers do about as much."""
    repair = repairing_gain(eeg)
    return repair * float(np.sqrt(USUAL_EEG / (repair * amplitude(eeg))))
