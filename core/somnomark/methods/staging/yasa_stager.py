"""Staging with YASA's published model (Vallat and Walker 2021)."""

import numpy as np

from somnomark.errors import NotApplicableError
from somnomark.i18n import tr
from somnomark.methods.base import Inputs
from somnomark.methods.staging.parameters import YasaParameters
from somnomark.methods.staging.probabilities import proposed_epochs, softmax
from somnomark.methods.staging.windows import fast_enough, measure_signals, stageable_eeg
from somnomark.methods.staging.yasa_features import YASA_MEASURE
from somnomark.methods.staging.yasa_model import channel_columns, time_columns, yasa_scores
from somnomark.progress import Progress, part_of
from somnomark.scoring.proposals import Proposals


def stage(inputs: Inputs, parameters: YasaParameters, progress: Progress) -> Proposals:
    signals = {"eeg": stageable_eeg(inputs)[0]}
    for kind, given, use in (
        ("eog", inputs.eog, parameters.use_eog),
        ("emg", inputs.emg, parameters.use_emg),
    ):
        if use and (found := fast_enough(given)):
            signals[kind] = found[0]
    wanted = [(signal, [YASA_MEASURE]) for signal in signals.values()]
    measured = dict(zip(signals, measure_signals(inputs, wanted, part_of(progress, 0, 0.8)), strict=True))
    eeg = measured["eeg"]
    if not eeg.present.any():
        raise NotApplicableError(tr("{channel} is flat. Name another with --eeg.", channel=eeg.signal.label))
    columns = time_columns(len(eeg.present), inputs.grid.length)
    for kind, each in measured.items():
        if each.present.any():
            columns |= channel_columns(kind, each, inputs.grid.length, 1.0, each.typical)
    usable = {kind: each.sound for kind, each in measured.items() if kind != "eeg"}
    scores = yasa_scores(columns, eeg.present, usable, part_of(progress, 0.8, 1))
    return Proposals(proposed_epochs(softmax(np.asarray(scores)), eeg.present))
