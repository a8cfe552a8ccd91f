import numpy as np
import pytest

from somnomark.methods.boosting import BoostedTrees

STUMP_AND_LEAF = b"""tree
num_class=2
feature_names=a b

Tree=0
num_leaves=2
split_feature=1
threshold=0.1
decision_type=2
left_child=-1
right_child=-2
leaf_value=-1 1

Tree=1
num_leaves=1
split_feature=
threshold=
decision_type=
left_child=
right_child=
leaf_value=5
"""


def test_scores_are_lightgbms_own():
    import lightgbm

    rng = np.random.default_rng(0)
    rows = rng.normal(size=(700, 4)).astype(np.float32)
    labels = (rows[:, 0] > 0).astype(int) + (rows[:, 1] * rows[:, 2] > 0)
    settings = {"objective": "multiclass", "num_class": 3, "verbose": -1, "num_threads": 1}
    booster = lightgbm.train(settings, lightgbm.Dataset(rows, labels), 20)
    rows[::7, 1] = np.nan
    scores = BoostedTrees.from_text(booster.model_to_string().encode()).scores(rows)
    assert scores == pytest.approx(booster.predict(rows, raw_score=True), abs=1e-9)


def test_a_threshold_is_compared_exactly_and_a_lone_leaf_is_a_tree():
    just_above = np.float32(0.1)
    rows = np.array([[0, np.nextafter(just_above, np.float32(0))], [0, just_above]])
    assert BoostedTrees.from_text(STUMP_AND_LEAF).scores(rows).tolist() == [[-1, 5], [1, 5]]


@pytest.mark.parametrize("text", [b"", STUMP_AND_LEAF.replace(b"decision_type=2", b"decision_type=1")])
def test_other_texts_are_refused(text):
    with pytest.raises(ValueError, match=r"no decision_type|plain number"):
        BoostedTrees.from_text(text)
