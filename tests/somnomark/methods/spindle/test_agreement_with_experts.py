from statistics import fmean

from somnomark.analysis.event_agreement import by_event, union_of
from somnomark.exchange.importing import read_scoring
from somnomark.recording.opening import open_recording
from somnomark.scoring.items import Epoch
from somnomark.scoring.snapshot import Snapshot
from somnomark.scoring.stages import Stage
from somnomark.workflow.autoscore import Plan, propose

SCORED = 1000
UNSCORED_SKIPPED = Snapshot({n: Epoch(n, Stage.W) for n in range(34, 60)})


def f1(data, method, number, known=None):
    folder = data / "dreams-spindles"
    experts = [read_scoring(path).snapshot.events() for path in folder.glob(f"excerpt{number}_expert*.tsv")]
    found = (
        propose(open_recording(folder / f"excerpt{number}.edf"), Plan.only(method), known).snapshot().events()
    )
    return by_event(*([m for m in marks if m.onset < SCORED] for marks in (union_of(*experts), found))).f1


def test_the_default_agrees_with_the_union_of_the_experts(data):
    assert fmean(f1(data, "adaptive-sigma", number) for number in (1, 2, 3, 4)) >= 0.70


def test_gabor_agrees_with_the_union_of_the_experts(data):
    assert fmean(f1(data, "gabor", number) for number in (1, 2, 3, 4)) >= 0.58


def test_the_pursuit_agrees_with_the_experts_on_the_excerpt_that_has_most_spindles(data):
    assert f1(data, "matching-pursuit", 2, UNSCORED_SKIPPED) >= 0.65
