import numpy as np
import pytest
from sklearn.metrics import cohen_kappa_score

from nights import hypnogram
from somnomark.analysis.stage_agreement import (
    StageAgreement,
    compare_hypnograms,
    compare_stages,
    disagreements,
)
from somnomark.scoring.settings import Settings
from somnomark.scoring.stages import EpochGrid, Scheme, Stage


def test_the_published_worked_values():
    assert StageAgreement(Scheme.TWO, np.array([[20, 5], [10, 15]])).kappa == pytest.approx(0.40)
    matrix = [
        [71819, 45, 251, 14, 224],
        [1159, 170, 751, 3, 721],
        [692, 27, 15487, 633, 960],
        [92, 0, 1057, 4550, 4],
        [603, 42, 1740, 3, 5329],
    ]
    silveira = StageAgreement(Scheme.AASM, np.array(matrix))
    assert (round(silveira.accuracy, 3), round(silveira.kappa, 2)) == (0.915, 0.83)
    n1 = silveira.counts(Stage.N1)
    assert (round(n1.sensitivity, 3), n1.precision, n1.specificity) == (0.061, 170 / 284, 103458 / 103572)


def test_kappa_is_scikit_learns():
    first, second = np.random.default_rng(0).choice(["W", "N1", "N2", "R"], (2, 300))
    second[:150] = first[:150]
    ours = compare_stages(map(Stage, first), map(Stage, second)).kappa
    assert ours == pytest.approx(cohen_kappa_score(first, second))


@pytest.mark.parametrize(
    ("reference", "candidate", "scheme", "epochs", "accuracy"),
    [
        ("W 3 4 R", "W 4 4 R", Scheme.RK, 4, 0.75),
        ("W 3 4 R", "W N3 N3 R", Scheme.AASM, 4, 1.0),
        ("W N1 N2 R", "W N N W", Scheme.THREE, 4, 0.75),
        ("W N1 R", "W S S", Scheme.TWO, 3, 1.0),
        ("W M ? N2", "W W W N1 N1", Scheme.AASM, 2, 0.5),
    ],
)
def test_scorings_meet_in_the_finest_scheme_that_both_allow(reference, candidate, scheme, epochs, accuracy):
    agreement = compare_hypnograms(hypnogram(reference), hypnogram(candidate))
    assert (agreement.scheme, agreement.epochs, agreement.accuracy) == (scheme, epochs, accuracy)


def test_hypnograms_on_different_grids_are_compared_by_time():
    late = hypnogram("N1 N2 R", settings=Settings(EpochGrid(30, 60)))
    assert disagreements(hypnogram("W W N1 N3 R"), late) == [3]


def test_kappa_is_undefined_where_both_give_one_stage_throughout():
    assert compare_hypnograms(hypnogram("W W"), hypnogram("W W")).kappa is None
