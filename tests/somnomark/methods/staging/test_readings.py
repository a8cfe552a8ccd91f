"""What `yasa` and `ensemble` both do with recordings that are not tidy nights."""

import numpy as np
import pytest

from somnomark.dsp.filters import band_pass, resample
from somnomark.errors import Cancelled, InputError
from somnomark.methods.staging.amplitudes import USUAL_EEG
from somnomark.recording.memory import ArrayChannel, ArrayRecording
from somnomark.scoring.settings import Settings
from somnomark.scoring.snapshot import Snapshot
from somnomark.scoring.stages import EpochGrid
from somnomark.workflow.autoscore import Plan, propose
from staged_nights import eeg, emg, recording_of


@pytest.fixture(params=["yasa", "ensemble"])
def stage(request):
    def run(recording, grid=None, **options):
        known = Snapshot(settings=Settings(grid or EpochGrid()))
        findings = propose(recording, Plan.only(request.param), known, **options)
        return findings.snapshot(known).epochs, " ".join(findings.notices)

    return run


def share_alike(first, second):
    return np.mean([epoch.stage is second[index].stage for index, epoch in first.items()])


def test_every_epoch_has_probabilities_and_the_likeliest_stage(stage):
    epochs, notices = stage(recording_of(eeg(), emg()))
    assert (list(epochs), notices) == (list(range(60)), "")
    for epoch in epochs.values():
        assert sum(epoch.probabilities.values()) == pytest.approx(1, abs=1e-3)
        assert epoch.confidence == epoch.probabilities[epoch.stage] == max(epoch.probabilities.values())


def test_a_late_grid_is_like_a_recording_that_starts_late(stage):
    late, _ = stage(recording_of(np.r_[eeg(1)[:4550], eeg()]), EpochGrid(30, 45.5))
    assert len(late) == 60
    assert share_alike(late, stage(recording_of(eeg()))[0]) > 0.95


def test_epochs_of_20_s_follow_those_of_30_s(stage):
    short, usual = stage(recording_of(eeg()), EpochGrid(20))[0], stage(recording_of(eeg()))[0]
    assert len(short) == 90
    assert np.mean([epoch.stage is usual[(n * 20 + 10) // 30].stage for n, epoch in short.items()]) > 0.8


@pytest.mark.parametrize("rate", [256.0, 1000 / 3])
def test_the_sampling_rate_changes_next_to_nothing(stage, rate):
    other, _ = stage(recording_of(resample(eeg(), 100, rate), rate=rate))
    assert share_alike(other, stage(recording_of(eeg()))[0]) > 0.95


def test_an_offset_and_mains_hum_change_next_to_nothing(stage):
    samples = resample(eeg(), 100, 200)
    hum = 30 * np.sin(2 * np.pi * 50 * np.arange(len(samples)) / 200 + 1)
    noisy, _ = stage(recording_of(samples + hum + 20_000, rate=200))
    assert share_alike(noisy, stage(recording_of(eeg()))[0]) > 0.95


@pytest.mark.parametrize("gain", [1e-6, 1e3])
def test_a_wrong_unit_is_repaired_with_a_notice(stage, gain):
    odd, notices = stage(recording_of(eeg() * gain, emg() * gain))
    assert "Check its unit" in notices
    assert "without it" not in notices
    usual = USUAL_EEG / np.median(band_pass(eeg(), 100, 0.25, 33).reshape(60, -1).std(axis=1))
    assert share_alike(odd, stage(recording_of(eeg() * usual, emg() * usual))[0]) > 0.95


@pytest.mark.parametrize(("filler", "notice"), [(np.nan, ""), (12.5, "10 epochs are left unscored")])
def test_gaps_and_flat_stretches_stay_unscored(stage, filler, notice):
    samples = eeg()
    samples[42_000:72_000] = filler
    recording = recording_of(samples)
    recording.gaps = ((420.0, 300.0),) if np.isnan(filler) else ()
    epochs, notices = stage(recording)
    assert list(epochs) == [*range(14), *range(24, 60)]
    assert notices.partition(",")[0] == notice
    assert all(0.2 <= epoch.confidence <= 1 for epoch in epochs.values())


def test_a_flat_emg_is_left_out_with_a_notice(stage):
    epochs, notices = stage(recording_of(eeg(), 0 * emg()))
    assert epochs == stage(recording_of(eeg()))[0]
    assert "Chin EMG is flat" in notices


def test_an_emg_envelope_is_not_taken_for_an_emg(stage):
    channels = [ArrayChannel("C4-M1", 100, eeg()), ArrayChannel("Chin EMG", 1, np.abs(emg()[::100]))]
    assert stage(ArrayRecording(channels))[0] == stage(recording_of(eeg()))[0]


def test_one_epoch_at_50_hz_is_staged_with_warnings(stage):
    epochs, notices = stage(recording_of(eeg()[:3000:2], rate=50))
    assert list(epochs) == [0]
    assert "only 50 Hz" in notices
    assert "under 10 minutes" in notices


@pytest.mark.parametrize(
    ("samples", "rate", "message"),
    [
        (eeg()[:2999], 100, "needs 30 s"),
        (eeg(), 32, "sampled at 32 Hz"),
        (np.zeros(9000), 100, "no signal in C4-M1"),
    ],
)
def test_what_cannot_be_staged_is_refused_with_the_cause(stage, samples, rate, message):
    with pytest.raises(InputError, match=message):
        stage(recording_of(samples, rate=rate))


def test_progress_only_rises_and_can_cancel(stage):
    shares = []
    stage(recording_of(eeg()), progress=shares.append)
    assert shares == sorted(shares)

    def cancel(share):
        if share > 0.1:
            raise Cancelled

    with pytest.raises(Cancelled):
        stage(recording_of(eeg()), progress=cancel)
