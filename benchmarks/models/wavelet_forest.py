"""Rebuilds the starter model of `wavelet-forest`: python -m benchmarks.models.wavelet_forest"""

from collections.abc import Sequence
from functools import cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from benchmarks import sleep_edf_table
from benchmarks.models.starter_data import CARD, StarterData, ship, starter_data, transformed
from benchmarks.reference_data import DATA
from somnomark.dsp.arrays import Floats, Integers
from somnomark.exchange.importing import read_scoring
from somnomark.methods.staging.published.forest_training import grow
from somnomark.methods.staging.published.nights import UNUSED, Night
from somnomark.methods.staging.published.parameters import WaveletForestParameters
from somnomark.methods.staging.published.wavelet_features import VARIANCES, wavelet_features, without_gain
from somnomark.methods.staging.published.wavelet_forest import ForestModel
from somnomark.methods.trees import Forest
from somnomark.progress import no_progress
from somnomark.recording.signal import Signal
from somnomark.scoring.stages import EpochGrid, Scheme, Stage

_PARAMETERS = WaveletForestParameters(scheme=Scheme.RK.value, normalise_gain=True)
_DRAWN = {Stage.W: 2500, Stage.N1: 1000, Stage.N2: 3000, Stage.N3: 1500, Stage.R: 2000}
"""From the table. Unpruned trees grow with their data, and these keep the file near 1 MB."""
_GAIN_SPREAD = 0.15
_BAND_SPREAD = np.array([0.45, 0.35, 0.1, 0.1, 0.2, 0.6])
"""Of the log variances, finest band first. They stand for other derivations and amplifiers' filters."""
_KURTOSES = slice(2, None, 3)
_W, _N3 = (Scheme.AASM.stages.index(stage) for stage in (Stage.W, Stage.N3))
_S4 = Scheme.RK.stages.index(Stage.S4)


def measure(eeg: Signal) -> Floats:
    scaled = wavelet_features(eeg, EpochGrid(), no_progress)
    scaled[:, VARIANCES], scaled[:, _KURTOSES] = (
        np.log(scaled[:, VARIANCES]),
        np.log(scaled[:, _KURTOSES] + 3),
    )
    return scaled


def as_features(nights: list[Night]) -> list[Night]:
    return transformed(nights, _from_scale)


def build(data: StarterData, estimated: Sequence[Night]) -> ForestModel:
    random = np.random.default_rng(_PARAMETERS.seed)
    rows, stages = _stacked(estimated)
    drawn = np.concatenate(
        [
            random.choice(np.flatnonzero(stages == Scheme.AASM.stages.index(stage)), count, replace=False)
            for stage, count in _DRAWN.items()
        ]
    )
    rows, stages = rows[drawn], stages[drawn]
    raw_rows, raw_stages = _stacked(data.raw)
    # Dublin's C3-A2 has a flatter spectrum than Fpz-Cz. Each epoch moves a random part of the way there.
    tilt = np.median(raw_rows[raw_stages == _N3], axis=0) - np.median(rows[stages == _N3], axis=0)
    tilt = tilt[VARIANCES] - tilt[VARIANCES][2:4].mean()
    splitter = _splitter(estimated)
    in_rk = np.r_[_in_rk(rows, stages, *splitter), _in_rk(raw_rows, raw_stages, *splitter)]
    rows = rows + _errors(data, stages, random)
    rows[:, VARIANCES] += (
        random.normal(0, _GAIN_SPREAD, (len(rows), 1))
        + random.normal(0, _BAND_SPREAD, (len(rows), len(tilt)))
        + random.uniform(0, 2, (len(rows), 1)) * tilt
    )
    forest = grow(_from_scale(np.vstack([rows, raw_rows])), in_rk, _PARAMETERS, no_progress)
    return ForestModel(forest, Scheme.RK, normalise_gain=True)


@cache
def rk_stages() -> dict[str, Integers]:
    """By night, R&K stages for the table's rows, where the original hypnogram is among the format samples."""
    found = {}
    for night in sleep_edf_table.nights():
        for path in (DATA / "formats").glob(f"*{night.name[:7]}?-Hypnogram.edf"):
            scored = read_scoring(path).snapshot.stages()
            windows = sliding_window_view(
                _positions(scored, Scheme.AASM, len(night.stages)), len(night.stages)
            )
            matches = np.mean(windows == night.stages, axis=1)
            assert matches.max() > 0.99, path
            found[night.name] = _positions(scored, Scheme.RK, len(night.stages))[matches.argmax() :]
            found[night.name] = found[night.name][: len(night.stages)]
    return found


def _positions(stages: Sequence[Stage | None], scheme: Scheme, margin: int) -> Integers:
    classes = [scheme.stages.index(each) if each else UNUSED for each in map(scheme.classify, stages)]
    return np.pad(classes, margin, constant_values=UNUSED)


def _in_rk(rows: Floats, stages: Integers, splitter: Forest, share: float) -> Integers:
    """The data has N3 only. This `share` of it, the most like S4, is labelled S4 and the rest S3."""
    deep = np.flatnonzero(stages == _N3)
    likeliest = deep[np.argsort(-splitter.predict(rows[deep])[:, _S4], kind="stable")]
    in_rk = np.where(stages > _N3, stages + 1, stages)
    in_rk[likeliest[: round(share * len(deep))]] = _S4
    return in_rk


def _splitter(nights: Sequence[Night]) -> tuple[Forest, float]:
    """A forest that tells S3 from S4 on the few nights known in R&K, and the share of S4 in their N3."""
    deep = [night.only(night.stages == _N3) for night in nights if night.name in rk_stages()]
    labels = np.concatenate([rk_stages()[night.name][night.used] for night in deep])
    return grow(_stacked(deep)[0], labels, _PARAMETERS, no_progress), float(np.mean(labels == _S4))


def _errors(data: StarterData, stages: Integers, random: np.random.Generator) -> Floats:
    """The regression's real errors, so that the forest trusts no feature more than its estimate deserves."""
    awake = data.error_stages == _W
    in_wake, in_sleep = (random.choice(data.errors[part], len(stages)) for part in (awake, ~awake))
    return np.where((stages == _W)[:, None], in_wake, in_sleep)


def _stacked(nights: Sequence[Night]) -> tuple[Floats, Integers]:
    rows = []
    for night in nights:
        relative = night.features.copy()
        relative[:, VARIANCES] = np.log(
            without_gain(_from_scale(night.features), night.typical)[:, VARIANCES]
        )
        rows.append(relative[night.used])
    return np.vstack(rows), np.concatenate([night.stages[night.used] for night in nights])


def _from_scale(scaled: Floats) -> Floats:
    features = scaled.copy()
    features[:, VARIANCES], features[:, _KURTOSES] = (
        np.exp(scaled[:, VARIANCES]),
        np.exp(scaled[:, _KURTOSES]) - 3,
    )
    return features


if __name__ == "__main__":
    everything = starter_data(measure)
    model = build(everything, everything.estimated)
    ship(model.to_model({**CARD, "command": "python -m benchmarks.models.wavelet_forest"}))
