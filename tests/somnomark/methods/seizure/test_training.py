import json

import pytest

from seizure_signals import LABELS, eeg, example_of, planted, recording_of, run, seizure, spans
from somnomark.errors import InputError
from somnomark.methods.registry import find_method
from somnomark.progress import no_progress
from somnomark.workflow import training


def train(examples, name="mfcc-elm", protocol="by-recording", **values):
    method = find_method(name)
    return method.train(examples, method.parameters(**values), protocol, no_progress)


def test_each_recording_is_left_out_and_one_without_a_seizure_is_background():
    quiet = example_of(recording_of(eeg(60, seed=7)), name="quiet")
    trained = train([planted(10, seed=1), planted(80, seed=2), quiet])
    validation = json.loads(json.dumps(trained.validation, allow_nan=False))
    assert validation["protocol"] == "by-recording"
    assert [(fold["recording"], fold["found"]) for fold in validation["folds"]] == [
        ("clip1", 1),
        ("clip2", 1),
        ("quiet", 0),
    ]
    assert validation["mcc"] > 0.9
    assert "2 of 2 seizures found, and 0 false marks" in trained.summary


def test_a_recording_that_is_left_out_does_not_inform_its_own_score():
    mislabelled = example_of(recording_of(eeg(120, seed=3)), seizure(30, 30), name="nothing there")
    folds = train([planted(10, seed=1), planted(80, seed=2), mislabelled]).validation["folds"]
    assert folds[2]["found"] == 0


def test_one_recording_trains_and_is_said_not_to_be_validated():
    trained = train([planted(50)], "mfcc-svm")
    assert "Not validated" in trained.summary
    assert spans(run(recording_of(eeg(90, [(10, 30)], seed=4)), trained.model)) == [
        pytest.approx((10, 40), abs=2)
    ]


def test_the_studys_protocol_holds_out_the_longest_seizure_and_repeats():
    examples = [planted(10, 20, seed=1), planted(40, 50, seed=2), planted(80, 20, seed=3)]
    validation = train(examples, "psd-rks", "study", repeats=2, width=10).validation
    assert (validation["protocol"], validation["held_out"], validation["repeats"]) == ("study", "clip2", 2)
    assert min(validation[name] for name in ("mcc", "sensitivity", "specificity", "auc")) > 0.9
    assert len(validation["roc"]) == 101


def test_the_model_keeps_the_channels_that_all_recordings_have_at_the_lowest_rate():
    fewer = example_of(recording_of(eeg(60)[1:], ("T3-T5", "C4-P4"), 100.0))
    settings = train([planted(10), fewer]).model.settings
    assert (settings["channels"], settings["rate"]) == (["T7-P7", "C4-P4"], 100)


@pytest.mark.parametrize(
    ("examples", "options", "message"),
    [
        ([example_of(recording_of(eeg(60)))], {}, "no accepted seizure"),
        ([example_of(recording_of(eeg(60)), seizure(0, 60))], {}, "Add a recording with some background"),
        ([planted(10, 1)], {}, "under 4 s of usable EEG"),
        ([example_of(recording_of(0 * eeg(60)), seizure(0, 20))], {}, "no usable EEG"),
        ([example_of(recording_of(eeg(60), rate=20.0), seizure(0, 20))], {}, "40 Hz is needed"),
        ([planted(10)], {"protocol": "study"}, "holds out clip0"),
        (
            [planted(10), example_of(recording_of(eeg(9)[:1], ["Fz-Cz"]))],
            {},
            "clip has none of the channels C3",
        ),
        ([example_of(recording_of(eeg(60)[:1], LABELS[:1]), seizure(0, 20))], {"name": "cov-ols"}, "two EEG"),
    ],
)
def test_what_is_missing_is_named(examples, options, message):
    with pytest.raises(InputError, match=message):
        train(examples, **options)


def test_mfcc_svm_finds_a_real_childs_seizures_in_clips_left_out(data):
    validation = training.train("mfcc-svm", sorted(data.glob("chbmit-2ch/chb01_*.edf"))[:4]).validation
    assert (validation["found"], validation["false_marks"]) == (4, 0)
    assert validation["mcc"] > 0.83
