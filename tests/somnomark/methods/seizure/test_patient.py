from dataclasses import replace

import numpy as np
import pytest

from seizure_signals import LABELS, eeg, planted, recording_of, run, spans
from somnomark.errors import InputError
from somnomark.methods.base import Task
from somnomark.methods.model_file import load_model, save_model
from somnomark.methods.registry import methods_for
from somnomark.methods.seizure import NO_MARK_CAVEAT
from somnomark.methods.seizure.similar import fit_patient_model
from somnomark.progress import no_progress
from somnomark.scoring.items import ARTEFACT, Mark
from somnomark.scoring.snapshot import Snapshot
from somnomark.scoring.tracks import SEIZURE_SCORE

NAMES = [f"{a}-{b}" for a in ("mfcc", "lpc", "psd", "cov") for b in ("svm", "rks", "mlm", "elm", "ols")]
OTHER = eeg(300, [(20, 40)], seed=9)
PLANTED = [pytest.approx((20, 60), abs=2)]


@pytest.fixture(scope="module")
def model():
    return fit_patient_model("mfcc-svm", [planted(70)], no_progress)


def test_twenty_methods_need_a_patients_model():
    assert [method.name for method in methods_for(Task.SEIZURES) if method.needs_model] == NAMES


@pytest.mark.parametrize("name", NAMES)
def test_each_learns_from_one_seizure_and_finds_another_after_being_saved(name, tmp_path):
    save_model(fit_patient_model(name, [planted(70)], no_progress), tmp_path / "model")
    assert spans(run(recording_of(OTHER), load_model(tmp_path / "model"))) == PLANTED


def test_a_mark_has_its_channels_and_measures_and_the_run_its_score_and_caveat(model):
    found = run(recording_of(OTHER), model)
    (mark,), track = found.marks, found.tracks[SEIZURE_SCORE]
    assert set(mark.channels) == {"C3-P3", "T7-P7"}
    assert mark.confidence > 0.9
    assert mark.measures == {"frequency": 3.0, "amplitude": pytest.approx(330, abs=60)}
    assert (track.onset, track.step, len(track.values)) == (0, 2, 150)
    assert track.values[12:28].min() > 0.8 > 0.2 > track.values[35:].max()
    assert found.notices == (NO_MARK_CAVEAT,)


@pytest.mark.parametrize("rate", [100.0, 199.5, 512.0])
def test_channels_are_found_in_another_order_spelling_and_rate(model, rate):
    recording = recording_of(OTHER[::-1], ("EEG C4-P4", "EEG T3-T5", "c3-p3"), rate)
    assert spans(run(recording, model)) == PLANTED


def test_channels_are_derived_from_a_referential_recording(model):
    common = eeg(300, seed=5)
    recording = recording_of(np.r_[OTHER + common, common], ("C3", "T3", "C4", "P3", "T5", "P4"))
    assert spans(run(recording, model)) == PLANTED


@pytest.mark.parametrize(
    ("recording", "message"),
    [
        (recording_of(OTHER[:1], LABELS[:1]), "lacks: T7-P7, C4-P4"),
        (recording_of(OTHER, rate=50.0), "sampled at 50 Hz, and the model needs 80 Hz"),
        (recording_of(eeg(3)), "shorter than 4 s"),
    ],
)
def test_a_recording_that_does_not_suit_the_model_is_told_why(model, recording, message):
    with pytest.raises(InputError, match=message):
        run(recording, model)


def test_one_loose_electrode_neither_fires_nor_hides_a_seizure(model):
    samples = OTHER.copy()
    samples[2] = 20 * eeg(300, [(150, 100)], seed=3)[0]
    found = run(recording_of(samples), model, Snapshot(marks=(Mark(ARTEFACT, 0, 300, ("C4-P4",)),)))
    assert spans(found) == PLANTED
    assert "C4-P4" not in found.marks[0].channels


def test_flat_signal_is_not_scored_and_the_person_is_told(model):
    samples = OTHER.copy()
    samples[:, 150 * 128 :] = 0
    found = run(recording_of(samples), model)
    assert spans(found) == PLANTED
    assert np.isnan(found.tracks[SEIZURE_SCORE].values[76:]).all()
    assert found.notices[1].startswith("49% of the recording was not searched")


@pytest.mark.parametrize("part", ["mean", "deviation", "background", "anchors", "constants", "readout"])
@pytest.mark.parametrize(
    "damage", [None, lambda a: a[..., :-1], lambda a: a * np.nan, lambda a: a.astype(str), lambda a: a[None]]
)
def test_a_missing_or_malformed_array_is_refused(model, part, damage):
    arrays = {name: array for name, array in model.arrays.items() if name != part}
    arrays |= {part: damage(model.arrays[part])} if damage else {}
    with pytest.raises(InputError, match=f"damaged: “{part}”"):
        run(recording_of(OTHER), replace(model, arrays=arrays))


@pytest.mark.parametrize(
    ("part", "value"),
    [("channels", "C3"), ("channels", []), ("channels", [1]), ("rate", 0), ("rate", "x"), ("layer", [])],
)
def test_a_malformed_setting_is_refused(model, part, value):
    with pytest.raises(InputError, match=f"damaged: “{part}”"):
        run(recording_of(OTHER), replace(model, settings={**model.settings, part: value}))
