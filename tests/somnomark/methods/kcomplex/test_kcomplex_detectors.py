import numpy as np
import pytest

from somnomark.analysis.event_agreement import by_event
from somnomark.dsp.filters import band_pass, resample
from somnomark.errors import Cancelled, InputError
from somnomark.exchange.importing import read_scoring
from somnomark.methods.base import Task
from somnomark.methods.registry import DEFAULT, NONE, find_method
from somnomark.recording.memory import ArrayChannel, ArrayRecording
from somnomark.recording.opening import open_recording
from somnomark.scoring.items import ARTEFACT, K_COMPLEX, Epoch, Mark, Status
from somnomark.scoring.snapshot import Snapshot
from somnomark.scoring.stages import Stage
from somnomark.workflow.autoscore import Plan, propose

RATE = 100.0
ONSETS = (40.0, 100.0, 160.0, 220.0, 280.0)
STANDOUT, MT_KCD = "kc-standout", "mt-kcd"
both = pytest.mark.parametrize("method", [STANDOUT, MT_KCD])


def background(seconds=300, seed=0):
    noise = np.random.default_rng(seed).normal(size=round(seconds * RATE))
    coloured = band_pass(noise, RATE, 0.5, 4, order=1)
    return 11 * coloured / coloured.std() + 2 * noise


def waves(onsets=ONSETS, amplitude=260.0, seconds=300, cycles=1):
    trace = np.zeros(round(seconds * RATE))
    wave = -amplitude / 2 * np.sin(2 * np.pi * np.arange(cycles * RATE) / RATE)
    for onset in onsets:
        trace[round(onset * RATE) :][: len(wave)] += wave
    return trace


def recording(*traces, labels=("F4-M1", "F3-M2"), rate=RATE):
    return ArrayRecording([ArrayChannel(label, rate, x) for label, x in zip(labels, traces, strict=False)])


def detect(signals, method=STANDOUT, known=None, **values):
    return propose(signals, Plan.only(method, **values), known).snapshot().events(K_COMPLEX)


def onsets_of(marks):
    return pytest.approx([mark.onset for mark in marks], abs=0.45)


def test_the_default_is_the_standout_detector():
    assert find_method(DEFAULT, Task.KCOMPLEXES).name == STANDOUT


@both
def test_planted_k_complexes_are_found_with_their_measures(method):
    marks = detect(recording(background() + waves()), method)
    assert onsets_of(marks) == list(ONSETS)
    assert [mark.measures["amplitude"] for mark in marks] == pytest.approx([270] * 5, abs=45)
    assert np.median([mark.measures["frequency"] for mark in marks]) == pytest.approx(1, abs=0.2)
    assert all(mark.channels == ("F4-M1",) and mark.confidence > 0.7 for mark in marks)


@both
def test_a_smaller_wave_waits_in_reserve(method):
    signals = recording(background() + waves() + waves([70.0], 105))
    findings = propose(signals, Plan.only(method))
    (small,) = (mark for mark in findings.outcomes[0].proposals.marks if 69 < mark.onset < 71)
    assert 0.1 <= small.confidence < 0.5
    assert len(findings.snapshot().marks) == len(ONSETS)


@both
@pytest.mark.parametrize("onset", [599.2, 599.7, 600.0])
def test_a_wave_at_the_seam_between_blocks_is_found_once(method, onset):
    marks = detect(recording(background(660) + waves([onset], seconds=660)), method)
    assert onsets_of(marks) == [onset]


@both
@pytest.mark.parametrize("trace", [background(), np.zeros(30_000), np.full(30_000, np.nan)])
def test_a_signal_with_no_k_complexes_gets_none(method, trace):
    assert detect(recording(trace), method) == []


@both
def test_wake_rem_and_artefacts_are_left_out(method):
    epochs = {1: Epoch(1, Stage.W), 3: Epoch(3, Stage.R), 5: Epoch(5, Stage.N2)}
    known = Snapshot(epochs, (Mark(ARTEFACT, 220.5, 4, ("F4-M1",), Status.ACCEPTED),))
    assert onsets_of(detect(recording(background() + waves()), method, known)) == [160, 280]


@both
def test_a_night_with_no_nrem_sleep_gets_none(method):
    known = Snapshot({n: Epoch(n, Stage.W) for n in range(10)})
    assert detect(recording(background() + waves()), method, known) == []


@both
def test_named_channels_are_all_searched_and_a_shared_wave_is_one_mark(method):
    signals = recording(background() + waves([40.0], 220), background(seed=1) + waves([40.0, 100.0], 320))
    plan = Plan(Plan.only(method).methods, eeg=("F4-M1", "F3-M2"))
    assert [mark.channels for mark in propose(signals, plan).snapshot().marks] == [
        ("F3-M2", "F4-M1"),
        ("F3-M2",),
    ]


@both
@pytest.mark.parametrize(("rate", "seconds", "cause"), [(10.0, 300, "10 Hz"), (100.0, 5, "10 s")])
def test_a_slow_or_short_signal_is_refused_with_the_cause(method, rate, seconds, cause):
    with pytest.raises(InputError, match=cause):
        detect(recording(np.zeros(round(rate * seconds)), rate=rate), method)


@both
def test_a_run_can_be_cancelled_midway(method):
    def cancel(share):
        if 0 < share < 1:
            raise Cancelled

    with pytest.raises(Cancelled):
        propose(recording(background(700)), Plan.only(method), progress=cancel)


@pytest.mark.parametrize(
    ("gain", "rate"), [(1e-6, 100.0), (0.5, 128.0), (1e3, 512.0), (1.0, 199.7), (1.0, 32.0)]
)
def test_the_default_finds_the_same_waves_at_any_gain_and_rate(gain, rate):
    trace = resample(gain * (background() + waves() + 500), RATE, rate)
    assert onsets_of(detect(recording(trace, rate=rate))) == list(ONSETS)


def test_the_default_rejects_a_train_of_slow_waves():
    assert onsets_of(detect(recording(background() + waves() + waves([60.0], cycles=12)))) == list(ONSETS)


def test_the_default_rejects_a_wave_that_comes_with_muscle():
    trace = background() + waves()
    trace[9950:10200] += np.random.default_rng(1).normal(0, 30, 250)
    assert onsets_of(detect(recording(trace))) == [40, 160, 220, 280]


def test_the_default_rejects_blinks_by_their_shape():
    times = np.arange(30_000) / RATE
    blinks = sum(300 * np.exp(-0.5 * ((times - at) / 0.07) ** 2) for at in (20, 70, 130, 190, 250))
    assert onsets_of(detect(recording(background() + waves() + blinks))) == list(ONSETS)


@pytest.mark.parametrize("eog_gain", [1, 1000])
def test_the_default_rejects_eye_movements_and_keeps_k_complexes_that_reach_the_eog(eog_gain):
    gaze, spread = waves([100.0], 330), 0.6 * waves()
    eyes = (eog_gain * (background(seed=n) + spread + sign * 2 * gaze) for n, sign in ((1, 1), (2, -1)))
    signals = recording(background() + waves(), *eyes, labels=("F4-M1", "E1-M2", "E2-M2"))
    assert onsets_of(detect(signals)) == [40, 160, 220, 280]
    assert onsets_of(detect(signals, use_eog=False)) == list(ONSETS)


def test_the_backup_derivation_stands_in_while_the_best_is_spoiled():
    signals = recording(background() + waves(), background(seed=1) + waves())
    known = Snapshot(marks=(Mark(ARTEFACT, 95, 70, ("F4-M1",)),))
    assert [mark.channel for mark in detect(signals, known=known)] == [
        "F4-M1",
        "F3-M2",
        "F3-M2",
        "F4-M1",
        "F4-M1",
    ]


@both
def test_a_least_amplitude_in_microvolts_can_be_set(method):
    signals = recording(background() + waves([40.0], 220) + waves([100.0], 360))
    assert onsets_of(detect(signals, method, min_amplitude=310)) == [100]


def dreams_f1(data, plan, gain=1.0):
    scores = []
    for path in sorted((data / "dreams-kcomplexes").glob("*.edf")):
        with open_recording(path) as excerpt:
            signals = recording(gain * excerpt.read(0), labels=["CZ-A1"], rate=excerpt.channels[0].rate)
        truth = read_scoring(path.with_name(f"{path.stem}_expert1.tsv")).snapshot.events(K_COMPLEX)
        scores.append(by_event(truth, propose(signals, plan).snapshot().events(K_COMPLEX)).f1)
    assert len(scores) == 5
    return np.mean(scores)


def test_mt_kcd_reproduces_its_study(data):
    assert dreams_f1(data, Plan.only(MT_KCD)) == pytest.approx(0.754, abs=0.015)


def test_mt_kcd_keeps_its_agreement_after_the_default_quality_check_and_stages(data):
    assert dreams_f1(data, Plan({Task.KCOMPLEXES: MT_KCD, Task.SPINDLES: NONE, Task.SEIZURES: NONE})) >= 0.73


@pytest.mark.parametrize("gain", [1.0, 0.65])
def test_the_default_agrees_with_the_expert_at_full_and_reduced_gain(data, gain):
    assert dreams_f1(data, Plan.only(STANDOUT), gain) >= 0.75
