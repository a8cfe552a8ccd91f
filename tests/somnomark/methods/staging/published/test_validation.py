import json

import numpy as np
import pytest

from somnomark.errors import InputError
from somnomark.methods.staging.published import PUBLISHED
from somnomark.methods.staging.published.nights import UNUSED, Night
from somnomark.methods.staging.published.validation import by_subject, validate
from somnomark.progress import no_progress
from somnomark.scoring.stages import Scheme, Stage
from staged_nights import STAGES, eeg, example, recording_of

both = pytest.mark.parametrize("method", PUBLISHED, ids=lambda method: method.name)


def train(method, *examples):
    return method.train(examples, method.parameters(), "by-subject", no_progress)


def night(subject, stages, guesses):
    features = np.eye(2)[guesses]
    return Night(subject, subject, "EEG", features, np.ones(len(stages), dtype=bool), np.array(stages))


def test_no_subject_is_ever_tested_by_a_model_that_saw_either_of_their_nights():
    nights = [night(f"s{n // 2}", [0, UNUSED, 1], [0, 0, 1]) for n in range(50)]
    tested = []

    def fit(some, _progress):
        def predict(held):
            assert held.subject not in {each.subject for each in some}
            tested.append(held.subject)
            return held.features

        return predict

    validation = validate(nights, Scheme.TWO, by_subject(nights), fit, no_progress).validation
    assert sorted(tested) == sorted(each.subject for each in nights)
    assert (validation["folds"], validation["epochs"]) == (10, 100)


def test_the_report_pools_the_subjects_and_gives_the_studys_worked_kappa():
    nights = [night("a", [0] * 25, [0] * 20 + [1] * 5), night("b", [1] * 25, [0] * 10 + [1] * 15)]
    report = validate(nights, Scheme.TWO, by_subject(nights), lambda *_: lambda n: n.features, no_progress)
    assert json.loads(json.dumps(report.validation))["confusion_matrix"] == [[20, 5], [10, 15]]
    assert report.validation["kappa_by_subject"] == {"a": 0, "b": 0}
    assert "accuracy 0.700, Cohen's κ 0.400" in report.summary


@both
def test_one_subject_trains_and_is_told_that_nothing_was_validated(method):
    trained = train(method, example(0, subject="one"), example(1, subject="one"))
    assert trained.validation == {"protocol": "by-subject", "folds": 0, "kappa": None}
    assert "Nothing could be validated by subject" in trained.summary


@both
def test_unscored_movement_flat_and_surplus_epochs_take_no_part(method):
    samples = eeg()
    samples[6000:9000] = 0
    stages = [None, Stage.MOVEMENT, *STAGES[2:48], *[None] * 12, Stage.R]
    trained = train(method, example(0, stages, recording=recording_of(samples)))
    assert trained.model.card["epochs"] == {"W": 9, "N1": 12, "N2": 12, "N3": 12, "R": 0}
    assert "never proposed: R." in trained.summary


@both
@pytest.mark.parametrize(
    ("stages", "message"),
    [
        ([Stage.N2] * 60, "only one class.*night0.*is N2.*W, N1, N3, R"),
        (STAGES[:15], r"too few.*night0 \(W: 12, N1: 3, .*at least 10"),
        ([Stage.MOVEMENT] * 60, "too few"),
    ],
)
def test_too_little_to_learn_from_says_what_is_missing(method, stages, message):
    with pytest.raises(InputError, match=message):
        train(method, example(0, stages))


@both
def test_a_recording_with_a_flat_eeg_is_named(method):
    with pytest.raises(InputError, match="night1 cannot be learned from: C4-M1 is flat"):
        train(method, example(0), example(1, recording=recording_of(np.zeros(9000))))
