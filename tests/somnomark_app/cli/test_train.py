import json

import pytest

from somnomark.analysis.stage_agreement import compare_stages
from somnomark.exchange.importing import read_scoring
from somnomark.methods.model_file import load_model
from staged_nights import STAGES, write_night

STAGES_ONLY = ("--kcomplexes", "none", "--spindles", "none", "--seizures", "none")


@pytest.fixture
def lab(tmp_path):
    for seed in (0, 1):
        write_night(tmp_path / "lab" / f"night{seed}.edf", seed)
    return tmp_path / "lab"


@pytest.mark.parametrize("method", ["rule-tree", "wavelet-forest"])
def test_a_model_trained_on_a_folder_scores_a_new_night(somnomark, lab, tmp_path, method):
    new, model = write_night(lab / "new.edf", 2, None), tmp_path / "lab.somnomodel"
    status, out, err = somnomark("train", method, lab, "--out", model)
    assert status == 0
    assert "Cross-validation by subject" in out
    assert "On 120 held-out epochs" in out
    assert "new.edf is left out" in err
    assert somnomark("score", new, "--model", model, *STAGES_ONLY)[0] == 0
    scored = read_scoring(lab / "new_events.tsv").snapshot
    assert scored.epochs[0].source == method
    assert compare_stages(STAGES, scored.stages()).kappa > 0.7


def test_json_holds_the_protocol_and_set_reaches_the_model_which_replaces_an_earlier_one(somnomark, lab):
    model = lab / "model"
    somnomark("train", "rule-tree", lab, "--out", model)
    options = ("--protocol", "study", "--set", "rule-tree.steps=10", "--json")
    status, out, _ = somnomark("train", "rule-tree", lab, "--out", model, *options)
    assert status == 0
    assert json.loads(out)["validation"]["protocol"] == "study"
    assert load_model(model).settings["steps"] == 10


@pytest.mark.parametrize("name", ["night0.edf", "night0_events.tsv"])
def test_out_never_overwrites_what_is_not_a_model(somnomark, lab, name):
    before = (lab / name).read_bytes()
    status, _, err = somnomark("train", "rule-tree", lab, "--out", lab / name)
    assert (status, (lab / name).read_bytes()) == (2, before)
    assert "is not a model" in err


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["yasa", "lab"], "not a method that can be trained. Choose one of: rule-tree, wavelet-forest"),
        (["rule-tree", "lab", "--protocol", "luck"], "Choose one of: by-subject, study"),
        (["rule-tree", "lab", "--set", "gabor.threshold=1"], "--set names gabor"),
        (["rule-tree", "lab", "--set", "rule-tree.depth=0"], "from 1 to 10"),
        (["rule-tree", "gone.edf"], "gone.edf does not exist"),
        (["rule-tree", "empty"], "There is no recording in empty"),
        (["rule-tree", "lab", "--out", "lab"], "is a folder"),
        (["rule-tree", "lab", "--out", "gone/model"], "its folder does not exist"),
    ],
)
def test_bad_input_gets_one_message_and_writes_nothing(somnomark, tmp_path, monkeypatch, arguments, message):
    monkeypatch.chdir(tmp_path)
    for folder in ("lab", "empty"):
        (tmp_path / folder).mkdir()
    status, out, err = somnomark("train", "--out", "model", *arguments)
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert message in err
    assert not (tmp_path / "model").exists()
