"""Seizures found by a patient's own model (J. P. da Silva Júnior, UFC, 2019)."""

from collections.abc import Sequence

import numpy as np

from somnomark.dsp.arrays import Floats
from somnomark.errors import NotApplicableError
from somnomark.i18n import tr
from somnomark.methods.base import Inputs
from somnomark.methods.seizure.events import Event, as_proposals, find_events, smoothed, step_count
from somnomark.methods.seizure.parameters import EventParameters
from somnomark.methods.seizure.patient_model import PatientModel
from somnomark.methods.seizure.steps import FEATURE_SETS
from somnomark.progress import Progress, part_of
from somnomark.recording.signal import Signal
from somnomark.scoring.items import DEFAULT_THRESHOLD
from somnomark.scoring.proposals import Proposals


def detect(
    features: str, _classifier: str, inputs: Inputs, parameters: EventParameters, progress: Progress
) -> Proposals:
    assert inputs.model is not None
    model = PatientModel.from_model(features, inputs.model)
    signals = model.montage.signals(inputs)
    if inputs.duration < (least := FEATURE_SETS[features].seconds):
        raise NotApplicableError(tr("it is shorter than {seconds:g} s.", seconds=least))
    scores = np.full(step_count(inputs.duration), np.nan)
    activity = np.full((len(scores), len(signals)), np.nan, dtype=np.float32)
    for block in model.montage.blocks(inputs, part_of(progress, 0, 0.95)):
        scores[block.steps], activity[block.steps] = model.scores(block.rows), block.activity
    scores = smoothed(scores)
    usual = _typical(activity[scores < DEFAULT_THRESHOLD])

    def involved(event: Event) -> list[Signal]:
        return _most_changed(signals, _typical(activity[event.first : event.stop]), usual)

    return as_proposals(scores, find_events(scores, parameters), involved, part_of(progress, 0.95, 1))


def _typical(activity: Floats) -> Floats:
    """Each channel's geometric mean as a logarithm, or NaN where it has no usable step."""
    counts = np.isfinite(activity).sum(axis=0)
    return np.asarray(np.nansum(np.log(activity), axis=0) / np.where(counts, counts, np.nan))


def _most_changed(signals: Sequence[Signal], during: Floats, usual: Floats) -> list[Signal]:
    """The channels whose activity rose at least half as much as any did, in logarithms."""
    rise = during - (usual if np.isfinite(usual).all() else np.fmin.reduce(during))
    rise = np.nan_to_num(rise, nan=-np.inf)
    order = np.argsort(-rise, kind="stable")
    return [signals[n] for n in order if n == order[0] or rise[n] >= rise[order[0]] / 2 > 0]
