import numpy as np
import pytest
from sklearn.ensemble import RandomForestClassifier
from sklearn.tree import DecisionTreeClassifier

from somnomark.methods.trees import LEAF, Forest, from_forest, from_tree

RANDOM = np.random.default_rng(0)
ROWS, UNSEEN = RANDOM.normal(size=(400, 4)), RANDOM.normal(size=(9000, 4))
LABELS = np.array([0, 2, 3])[np.digitize(ROWS[:, 0] + ROWS[:, 1] + RANDOM.normal(size=400), [-1, 1])]


def stump(**changes):
    arrays = {
        "roots": [0],
        "feature": [0, LEAF, LEAF],
        "threshold": [0.5, 0, 0],
        "link": [2, 0, 1],
        "shares": [[1.0, 0], [0, 1]],
    }
    return {f"a_{name}": np.array(values) for name, values in (arrays | changes).items()}


def test_a_forest_gives_the_votes_of_scikit_learns_trees_even_where_a_class_is_absent():
    fitted = RandomForestClassifier(15, random_state=0).fit(ROWS, LABELS)
    forest = Forest.from_arrays(from_forest(fitted, 5).to_arrays("a"), "a", 4, 5)
    shares = forest.predict(UNSEEN)
    np.testing.assert_allclose(shares[:, [0, 2, 3]], fitted.predict_proba(UNSEEN))
    assert not shares[:, [1, 4]].any()


def test_neighbouring_floats_are_parted_as_scikit_learn_parts_them():
    low = np.nextafter(np.float32(1000), np.float32(2000))
    rows = np.array([[low], [np.nextafter(low, np.float32(2000))]])
    tree = from_tree(DecisionTreeClassifier().fit(rows, [0, 1]), 2)
    assert tree.predict(rows).tolist() == [[1, 0], [0, 1]]


def test_a_tree_loses_the_splits_that_decide_nothing_and_no_answer_changes():
    fitted = DecisionTreeClassifier(max_depth=4, min_samples_leaf=15, random_state=0).fit(ROWS, LABELS)
    tree = Forest.from_arrays(from_tree(fitted, 4).to_arrays("a"), "a", 4, 4)
    assert len(tree.link) < fitted.tree_.node_count
    assert np.array_equal(tree.predict(UNSEEN).argmax(axis=1), fitted.predict(UNSEEN))


def test_the_path_to_a_leaf_is_the_one_that_its_rows_took():
    tree = from_tree(DecisionTreeClassifier(max_depth=5, random_state=0).fit(ROWS, LABELS), 4)
    for row, (leaf,) in zip(ROWS, tree.leaves(ROWS), strict=True):
        path = tree.path_to(leaf)
        assert path[0][0] == 0
        assert all((row[tree.feature[node]] > tree.threshold[node]) == above for node, above in path)


def test_a_value_at_the_threshold_takes_the_lower_branch():
    assert Forest.from_arrays(stump(), "a", 1, 2).predict(np.array([[0.5], [0.6]])).tolist() == [
        [1, 0],
        [0, 1],
    ]


@pytest.mark.parametrize(
    "damage",
    [
        {"link": [0, 0, 1]},
        {"feature": [0, 0, LEAF], "link": [2, -1, 1]},
        {"link": [3, 0, 1]},
        {"link": [2, 0, 2]},
        {"link": [2.0, 0, 1]},
        {"link": [2, 0]},
        {"feature": [1, LEAF, LEAF]},
        {"feature": [-2, LEAF, LEAF]},
        {"threshold": [np.nan, 0, 0]},
        {"threshold": ["a", "b", "c"]},
        {"roots": [3]},
        {"roots": [-1]},
        {"roots": [0, 0]},
        {"roots": 0},
        {"roots": np.zeros(0, int)},
        {"shares": [[1.0], [1.0]]},
        {"shares": [[np.nan, 0], [0, 1]]},
        {"shares": [[0.0, 0], [0, 1]]},
        {"shares": 1.0},
    ],
    ids=str,
)
def test_damaged_or_cyclic_arrays_are_refused(damage):
    with pytest.raises(ValueError, match=r"^a_"):
        Forest.from_arrays(stump(**damage), "a", 1, 2)


def test_an_absurdly_deep_tree_is_refused():
    chain = stump(feature=[0, LEAF] * 5000 + [LEAF], threshold=[0.0] * 10001, link=[2, 0] * 5000 + [0])
    with pytest.raises(ValueError, match="link"):
        Forest.from_arrays(chain, "a", 1, 2)
