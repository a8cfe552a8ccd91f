import random
from dataclasses import replace

import pytest

from nights import full_disk, proposed_marks, proposed_stages
from somnomark.errors import InputError, StorageError
from somnomark.scoring import review
from somnomark.scoring.items import NOTE, SPINDLE, Mark, Status
from somnomark.scoring.proposals import apply_outcomes
from somnomark.scoring.scoring import Scoring
from somnomark.scoring.stages import EpochGrid, Stage


def stored(path):
    with Scoring(path) as scoring:
        return scoring.snapshot(reserve=True)


def test_an_edit_is_in_the_file_before_listeners_hear_of_it(scoring, path):
    heard = []
    scoring.listen(lambda change: heard.append((change.label, stored(path).epochs[3].stage)))
    review.set_stage(scoring, 3, Stage.N2)
    assert heard == [("Epoch 4: ? → N2", Stage.N2)]


def test_everything_about_a_mark_survives_reopening(scoring, path):
    mark = Mark(NOTE, -1.5, 0.0, ("C3, left", "C4"), measures={"a": 0.1}, note="=1+1\n<b>é\0'; DROP TABLE")
    added = review.add_mark(scoring, mark)
    assert stored(path).marks == (added,)
    assert (added.status, added.source) == (Status.ACCEPTED, "A")


def test_any_run_of_edits_can_be_undone_and_redone_exactly(scoring, path):
    chance, states = random.Random(1), [scoring.snapshot(reserve=True)]
    while len(states) < 60:
        marks, revision = scoring.marks(), scoring.revision
        some = [chance.choice(marks).id] if marks else []
        chance.choice(
            [
                lambda: review.set_stage(scoring, chance.randrange(8), chance.choice(list(Stage))),
                lambda: review.clear_stages(scoring, [chance.randrange(8)]),
                lambda: review.add_mark(
                    scoring, Mark(SPINDLE, chance.uniform(0, 200), chance.uniform(0, 90))
                ),
                lambda some=some: review.decide_marks(scoring, some, Status.REJECTED),
                lambda some=some: review.delete_marks(scoring, some),
                lambda: apply_outcomes(scoring, [proposed_marks(*range(300, chance.randrange(900), 2))]),
                lambda: review.set_threshold(scoring, [SPINDLE], chance.random()),
            ]
        )()
        if scoring.revision > revision:
            states.append(scoring.snapshot(reserve=True))
    for step, expected in ((scoring.undo, states[-2::-1]), (scoring.redo, states[1:])):
        for state in expected:
            step()
            assert replace(scoring.snapshot(reserve=True), scorers=()) == replace(state, scorers=())
        assert step() is None
    assert stored(path) == scoring.snapshot(reserve=True)


def test_marks_are_found_by_time_however_long_they_are(scoring):
    spans = [(0, 500), (100, 1), (395, 10), (410, 0), (430, 1)]
    for onset, duration in spans:
        review.add_mark(scoring, Mark(SPINDLE, onset, duration))
    assert [mark.onset for mark in scoring.marks_between(400, 430)] == [0, 395, 410]


def test_the_history_says_who_did_what_undo_included(scoring):
    review.set_stage(scoring, 2, Stage.R)
    scoring.undo()
    assert [(entry.scorer, entry.label, entry.at) for entry in scoring.history()] == [
        ("A", "Epoch 3: ? → R", 60),
        ("A", "Undo: Epoch 3: ? → R", 60),
    ]


def test_accepting_keeps_the_methods_opinion_and_correcting_credits_the_scorer(scoring):
    apply_outcomes(scoring, [proposed_stages(Stage.N2, Stage.N2)])
    review.set_stage(scoring, 0, Stage.N2)
    review.set_stage(scoring, 1, Stage.N3)
    kept, corrected = scoring.epochs[0], scoring.epochs[1]
    assert (kept.status, kept.source, kept.confidence) == (Status.ACCEPTED, "stager", 0.9)
    assert (corrected.source, corrected.confidence, corrected.probabilities[Stage.N2]) == ("A", None, 0.9)


def test_two_programs_on_one_file_keep_each_others_decisions(scoring, other, path):
    review.set_stage(scoring, 0, Stage.W)
    apply_outcomes(other, [proposed_stages(Stage.R, Stage.R)])
    review.set_stage(other, 2, Stage.N1)
    scoring.refresh()
    assert scoring.snapshot().stages()[:3] == stored(path).stages()[:3] == [Stage.W, Stage.R, Stage.N1]
    assert scoring.snapshot().scorers == ("A", "B")


def test_undo_never_takes_back_what_someone_else_decided_since(scoring, other, path):
    review.set_stage(scoring, 0, Stage.W)
    review.set_stage(other, 0, Stage.N1)
    with pytest.raises(InputError, match="changed elsewhere"):
        scoring.undo()
    assert stored(path).epochs[0].stage is Stage.N1


def test_signing_off_locks_every_program_until_a_logged_reopening(scoring, other):
    review.set_stage(scoring, 0, Stage.W)
    scoring.sign_off()
    for attempt in (lambda: review.set_stage(other, 0, Stage.R), scoring.undo):
        with pytest.raises(InputError, match="signed off by A"):
            attempt()
    other.reopen("second look")
    review.set_stage(other, 0, Stage.R)
    assert [entry.label for entry in other.history()][1:3] == ["Signed off", "Reopened: second look"]


def test_an_edit_that_meets_a_full_disk_is_neither_shown_nor_undoable(scoring, path):
    review.set_stage(scoring, 0, Stage.W)
    heard = []
    scoring.listen(heard.append)
    with full_disk(path.stat().st_size), pytest.raises(StorageError, match="not stored"):
        review.add_mark(scoring, Mark(NOTE, 1, 0, note="long " * 9000))
    assert (heard, scoring.marks(), scoring.undo_label) == ([], [], "Epoch 1: ? → W")
    review.set_stage(scoring, 1, Stage.R)
    assert (stored(path).stages()[:2], stored(path).marks) == ([Stage.W, Stage.R], ())


def test_an_edit_to_a_deleted_file_is_not_taken_for_stored(scoring, path):
    path.unlink()
    with pytest.raises(StorageError, match="still there"):
        review.set_stage(scoring, 0, Stage.W)
    assert not scoring.epochs


def test_a_later_grid_keeps_accepted_stages_at_their_times_or_is_refused(scoring):
    apply_outcomes(scoring, [proposed_stages(Stage.W, Stage.W, Stage.W)])
    review.set_stage(scoring, 2, Stage.N1)
    review.set_grid(scoring, EpochGrid(30, 60))
    assert {n: epoch.stage for n, epoch in scoring.epochs.items()} == {0: Stage.N1}
    for grid in (EpochGrid(20, 60), EpochGrid(30, 45), EpochGrid(30, 90)):
        with pytest.raises(InputError, match="do not fit"):
            review.set_grid(scoring, grid)
