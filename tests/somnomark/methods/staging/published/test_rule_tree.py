import re
from dataclasses import replace

import numpy as np
import pytest

from somnomark.analysis.stage_agreement import compare_stages
from somnomark.methods.model_file import load_model, save_model
from somnomark.methods.registry import find_method
from somnomark.methods.staging.published.nights import Night
from somnomark.methods.staging.published.rule_training import fit
from somnomark.progress import no_progress
from somnomark.recording.opening import open_recording
from somnomark.scoring.stages import Stage
from somnomark.workflow.autoscore import Plan, propose
from staged_nights import STAGES, eeg, emg, example, recording_of

METHOD = find_method("rule-tree")
DECISION = re.compile(
    r"[A-Za-z ]+ ([\d.]+)(?: µV²)? is (not )?above (-?[\d.]+)(?: µV²)? \(step \d+ of 20\)\."
)
ONLY_EMG_TELLS = [Stage.N1] * 30 + [Stage.R] * 30


def run(recording, model=None, **parameters):
    findings = propose(
        recording, replace(Plan.only("rule-tree", **parameters), models=(model,) if model else ())
    )
    return findings.snapshot(), " ".join(findings.notices)


def train(examples, protocol="by-subject", **parameters):
    return METHOD.train(examples, METHOD.parameters(**parameters), protocol, no_progress)


def tense_then_slack(seed):
    random = np.random.default_rng(seed)
    return recording_of(random.normal(0, 20, 180_000), random.normal(0, np.repeat([8, 1], 90_000)))


def test_every_reason_is_true_of_its_numbers_and_the_last_names_the_stage():
    for epoch in run(recording_of(eeg()))[0].epochs.values():
        *decisions, verdict = epoch.reasons
        assert verdict == f"So the tree gives {epoch.stage}."
        assert 1 <= len(decisions) <= 5
        for line in decisions:
            value, negated, threshold = DECISION.fullmatch(line).groups()
            assert float(value) <= float(threshold) if negated else float(value) >= float(threshold)


def test_it_says_when_it_has_no_emg_and_when_the_recording_is_short():
    for notices in (run(recording_of(eeg()))[1], run(recording_of(eeg(), emg()), use_emg=False)[1]):
        assert "without a chin EMG" in notices
        assert "as short as this" in notices


def test_a_flat_emg_counts_as_none():
    assert "without a chin EMG" in run(recording_of(eeg(), np.zeros(180_000)))[1]


def test_the_atonia_rule_turns_r_into_n1_only_where_the_chin_is_tense():
    alone = run(recording_of(eeg()))[0].stages()
    tense, slack = (n for n, stage in enumerate(alone) if stage is Stage.R and n % 12 in (5, 6) and n > 48)
    chin = np.random.default_rng(0).normal(0, 10, 180_000)
    chin[:30_000] /= 10
    chin[3000 * slack :][:3000] /= 10
    found, notices = run(recording_of(eeg(), chin))
    assert (found.epochs[tense].stage, found.epochs[slack].stage) == (Stage.N1, Stage.R)
    assert "R needs atonia" in found.epochs[tense].reasons[-1]
    assert found.epochs[tense].probabilities[Stage.R] == 0
    assert all(new is old for new, old in zip(found.stages(), alone, strict=True) if old is not Stage.R)
    assert "atonia rule" in notices


def test_an_emg_that_barely_varies_rules_nothing_out():
    steady = np.random.default_rng(0).normal(0, 5, 180_000)
    assert run(recording_of(eeg(), steady))[0].stages() == run(recording_of(eeg()))[0].stages()


def test_a_real_psg_at_50_hz_is_staged_with_a_lower_beta_band(data):
    with open_recording(data / "dreams-spindles" / "excerpt3.edf") as recording:
        found, notices = run(recording)
    assert len(found.epochs) == 60
    assert "19-24 Hz" in notices
    assert "atonia rule" in notices


def test_training_with_an_emg_fits_the_full_tree_which_survives_its_file(tmp_path):
    trained = train([example(seed, ONLY_EMG_TELLS, recording=tense_then_slack(seed)) for seed in (1, 2)])
    assert trained.validation["kappa"] == 1
    assert trained.model.card["rules"]["full"][0].startswith("EMG energy up to step")
    save_model(trained.model, tmp_path / "model")
    found, notices = run(tense_then_slack(3), load_model(tmp_path / "model"))
    assert found.stages() == ONLY_EMG_TELLS
    assert found.epochs[0].reasons[0].startswith("EMG energy")
    assert "EMG" not in notices


def test_where_the_emg_drops_out_the_eeg_only_tree_takes_over():
    model = train([example(1, ONLY_EMG_TELLS, recording=tense_then_slack(1))]).model
    chin = tense_then_slack(2).read(1)
    chin[:3000] = 0
    epochs = run(recording_of(eeg(), chin), model)[0].epochs
    assert ["EMG" in " ".join(epochs[n].reasons) for n in (0, 1)] == [False, True]
    assert "without a chin EMG" in run(recording_of(eeg()), model)[1]


def test_there_is_no_full_tree_unless_every_stage_comes_with_an_emg():
    partly = example(1, STAGES[:24], recording=recording_of(eeg(1), emg(1)))
    trained = train([partly, example(2)])
    assert not trained.model.settings["full_tree"]
    assert "no full tree" in trained.summary


def test_a_trained_tree_stages_another_synthetic_night_within_its_depth():
    found = run(recording_of(eeg(2)), train([example(0), example(1)], depth=4, steps=10).model)[0]
    assert compare_stages(STAGES, found.stages()).kappa > 0.7
    assert max(len(epoch.reasons) for epoch in found.epochs.values()) <= 5
    assert "of 10)" in found.epochs[0].reasons[0]


def test_rare_stages_weigh_as_much_as_common_ones_but_n1_less():
    stages = np.repeat([0, 1, 4], [40, 10, 10])
    alike = Night("night", "subject", "EEG", np.ones((60, 6)), np.ones(60, dtype=bool), stages)
    assert fit([alike], METHOD.parameters()).eeg_tree.shares[0] == pytest.approx([0.4, 0.2, 0, 0, 0.4])


def test_the_studys_protocol_tests_three_quarters_of_each_stage_and_says_what_that_is_worth():
    trained = train([example(0)], "study")
    assert trained.validation["protocol"] == "study"
    assert np.sum(trained.validation["confusion_matrix"], axis=1).tolist() == [9] * 5
    assert "same recordings" in trained.summary
