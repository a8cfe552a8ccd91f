from dataclasses import replace

import numpy as np
import pytest

from somnomark.analysis.stage_agreement import compare_stages
from somnomark.errors import InputError
from somnomark.methods.registry import find_method
from somnomark.progress import no_progress
from somnomark.scoring.stages import Scheme, Stage
from somnomark.workflow.autoscore import Plan, propose
from staged_nights import STAGES, eeg, example, recording_of

METHOD = find_method("wavelet-forest")
IN_RK = [Scheme.RK.classify(stage) or (Stage.S3, Stage.S4)[n % 2] for n, stage in enumerate(STAGES)]


def run(samples, model=None, **parameters):
    plan = replace(Plan.only("wavelet-forest", **parameters), models=(model,) if model else ())
    return propose(recording_of(samples), plan)


def train(examples, protocol="by-subject", trees=8, **parameters):
    return METHOD.train(examples, METHOD.parameters(trees=trees, **parameters), protocol, no_progress)


@pytest.mark.parametrize("scheme", Scheme)
def test_the_shipped_model_serves_every_scheme_by_summing_votes(scheme):
    finest, found = (run(eeg(), scheme=each.value).snapshot().epochs for each in (Scheme.RK, scheme))
    for index, epoch in found.items():
        assert tuple(epoch.probabilities) == scheme.stages
        votes = finest[index].probabilities.items()
        summed = sum(share for stage, share in votes if scheme.classify(stage) is epoch.stage)
        assert epoch.confidence == pytest.approx(summed, abs=1e-3)


@pytest.mark.parametrize("scheme", Scheme)
def test_it_trains_in_every_scheme(scheme):
    trained = train([example(0, IN_RK)], scheme=scheme.value)
    assert list(trained.model.card["epochs"]) == list(scheme.stages)
    found = run(eeg(1), trained.model, scheme=scheme.value).snapshot().stages()
    assert set(found) <= set(scheme.stages)
    assert compare_stages(IN_RK, found, scheme).kappa > 0.6


def test_by_default_it_grows_the_studys_64_trees_and_the_same_ones_each_time():
    first, second = (METHOD.train([example()], METHOD.parameters(), "by-subject", no_progress) for _ in "12")
    assert len(first.model.arrays["forest_roots"]) == 64
    assert np.array_equal(first.model.arrays["forest_threshold"], second.model.arrays["forest_threshold"])


def test_only_a_model_trained_to_ignore_gain_does():
    absolute, relative = (train([example()], normalise_gain=flag).model for flag in (False, True))
    assert run(eeg(1) / 8, relative).snapshot().stages() == run(eeg(1), relative).snapshot().stages()
    assert run(eeg(1) / 8, absolute).snapshot().stages() != run(eeg(1), absolute).snapshot().stages()


def test_a_model_asked_for_more_classes_than_it_learned_gives_its_own_and_says_so():
    findings = run(eeg(), train([example()], scheme="3-class").model)
    assert set(findings.snapshot().stages()) == set(Scheme.THREE.stages)
    assert "trained in the 3-class scheme" in findings.notices[0]


def test_aasm_scorings_cannot_train_six_classes():
    with pytest.raises(InputError, match="night0 has the stage N3, which is too coarse for the rk scheme"):
        train([example()], scheme="rk")


def test_the_studys_protocol_tests_every_epoch_once_and_says_what_that_is_worth():
    trained = train([example()], "study")
    assert [trained.validation[key] for key in ("protocol", "folds", "epochs")] == ["study", 10, 60]
    assert "also trained on" in trained.summary
