"""What holds for both published stagers."""

from dataclasses import replace

import numpy as np
import pytest

from somnomark.analysis.stage_agreement import compare_hypnograms
from somnomark.dsp.filters import resample
from somnomark.errors import Cancelled, InputError
from somnomark.exchange.importing import read_scoring
from somnomark.methods.model_file import shipped_model
from somnomark.recording.memory import ArrayChannel, ArrayRecording
from somnomark.recording.opening import open_recording
from somnomark.scoring.settings import Settings
from somnomark.scoring.snapshot import Snapshot
from somnomark.scoring.stages import EpochGrid
from somnomark.workflow.autoscore import Plan, propose
from staged_nights import eeg, recording_of

pytestmark = pytest.mark.parametrize("method", ["rule-tree", "wavelet-forest"])


def stages(method, recording, grid=None):
    known = Snapshot(settings=Settings(grid=grid or EpochGrid()))
    return propose(recording, Plan.only(method), known).snapshot(known).stages()


def with_model(method, **changes):
    return replace(Plan.only(method), models=(replace(shipped_model(method), **changes),))


@pytest.mark.parametrize(("length", "count"), [(30, 822), (20, 1233)])
def test_the_shipped_model_reaches_kappa_0_5_on_a_subject_it_never_saw(method, data, length, count):
    assert "ucddb018" in shipped_model(method).card["never_seen"]
    known = Snapshot(settings=Settings(grid=EpochGrid(length)))
    with open_recording(data / "dublin" / "ucddb018.edf") as recording:
        found = propose(recording, Plan.only(method), known).snapshot(known)
    assert len(found.epochs) == count
    truth = read_scoring(data / "dublin" / "ucddb018_events.tsv").snapshot
    assert compare_hypnograms(truth, found).kappa >= 0.5


def test_an_epoch_has_probabilities_and_is_as_confident_as_the_highest(method):
    for epoch in propose(recording_of(eeg()), Plan.only(method)).snapshot().epochs.values():
        assert sum(epoch.probabilities.values()) == pytest.approx(1, abs=1e-3)
        assert epoch.confidence == epoch.probabilities[epoch.stage] == max(epoch.probabilities.values())


def test_gain_changes_no_stage_and_rate_hardly_any(method):
    expected = stages(method, recording_of(eeg()))
    assert len(set(expected)) >= 3
    assert stages(method, recording_of(eeg() / 1024)) == expected
    faster = stages(method, recording_of(resample(eeg(), 100, 256), rate=256))
    assert np.mean(np.array(faster) == expected) >= 0.95


def test_a_late_grid_gives_the_stages_of_the_same_signal(method):
    late = recording_of(np.r_[eeg()[1200:0:-1], eeg()])
    assert stages(method, late, EpochGrid(offset=12)) == stages(method, recording_of(eeg()))


def test_flat_and_unrecorded_epochs_stay_unscored_with_a_notice(method):
    samples = eeg()
    samples[3000:9000], samples[30_000:33_500] = 17.0, np.nan
    findings = propose(recording_of(samples), Plan.only(method))
    assert set(range(60)) - set(findings.snapshot().epochs) == {1, 2, 10}
    assert any("3 epochs stay unscored" in notice for notice in findings.notices)


def test_a_single_epoch_is_staged(method):
    assert len(stages(method, recording_of(eeg()[:3000]))) == 1


@pytest.mark.parametrize(
    ("recording", "cause"),
    [
        (lambda: recording_of(np.zeros(9000)), "flat throughout"),
        (lambda: recording_of(eeg()[:2900]), "29 s"),
        (lambda: recording_of(eeg()[:3000], rate=25), "25 Hz"),
    ],
)
def test_an_unusable_eeg_is_refused_with_the_cause(method, recording, cause):
    with pytest.raises(InputError, match=cause):
        stages(method, recording())


def test_a_model_reads_the_derivation_it_was_trained_on_or_says_that_it_is_missing(method):
    plan = with_model(method, settings={**shipped_model(method).settings, "channels": ["Pz-Oz"]})
    both = ArrayRecording([ArrayChannel("C4-M1", 100, eeg()[::-1]), ArrayChannel("EEG Pz-Oz", 100, eeg())])
    assert propose(both, plan).snapshot().stages() == stages(method, recording_of(eeg()))
    for findings in (propose(recording_of(eeg()), plan), propose(both, replace(plan, eeg=("C4-M1",)))):
        assert any("trained on Pz-Oz" in notice and "C4-M1" in notice for notice in findings.notices)


def test_any_missing_or_malformed_part_of_a_model_is_refused_by_name(method):
    model, recording = shipped_model(method), recording_of(eeg()[:3000])
    for part, junk in (("arrays", np.array(["x"])), ("settings", {"x": 1})):
        whole = getattr(model, part)
        for name in whole:
            for damaged in ({key: whole[key] for key in whole if key != name}, {**whole, name: junk}):
                with pytest.raises(InputError, match=f"{method} model is damaged"):
                    propose(recording, with_model(method, **{part: damaged}))


def test_it_can_be_cancelled_midway(method):
    def cancel(share):
        if 0 < share < 0.6:
            raise Cancelled

    with pytest.raises(Cancelled):
        propose(recording_of(np.tile(eeg(), 2)), Plan.only(method), progress=cancel)
