import shutil

import pytest

from nights import short_night, write_night
from somnomark.errors import InputError
from somnomark.recording.opening import open_recording
from somnomark.scoring import review
from somnomark.scoring.stages import Stage
from somnomark.workflow.scoring_files import current_scoring, open_scoring


def visit(path, stage=None):
    """Open a recording's scoring, perhaps stage the first epoch, and say what was there before."""
    with open_recording(path) as recording:
        scoring, notices = open_scoring(recording, "A")
        with scoring:
            before = scoring.snapshot().stages()[0]
            if stage:
                review.set_stage(scoring, 0, stage)
            return before, scoring.path, " ".join(notices)


@pytest.fixture
def night(tmp_path):
    return write_night(tmp_path / "lab" / "night.edf", minutes=2)


def test_the_scoring_sits_beside_the_recording(night):
    assert visit(night, Stage.R) == (None, night.with_suffix(".somnomark"), "")
    assert visit(night)[0] is Stage.R


def test_the_recordings_own_annotations_arrive_once_and_accepted(tmp_path):
    night = write_night(tmp_path / "night.edf", annotated=True)
    visit(night, Stage.R)
    with open_recording(night) as recording:
        scoring, _ = current_scoring(recording)
    truth = short_night().truth
    assert scoring.accepted().stages() == [Stage.R, *truth.stages()[1:]]
    assert len(scoring.accepted().marks) == len(truth.marks)


def test_in_a_read_only_folder_work_goes_on_from_a_copy_in_the_users_own(night, user_folder):
    _, beside, _ = visit(night, Stage.R)
    original = beside.read_bytes()
    night.parent.chmod(0o555)
    try:
        before, path, told = visit(night, Stage.N1)
        assert (before, path.is_relative_to(user_folder), "read-only" in told) == (Stage.R, True, True)
        assert visit(night)[:2] == (Stage.N1, path)
    finally:
        night.parent.chmod(0o755)
    assert (beside.read_bytes(), visit(night)[0]) == (original, Stage.N1)


def test_a_renamed_recording_finds_its_scoring_but_a_copy_starts_its_own(night):
    _, first, _ = visit(night, Stage.R)
    assert visit(shutil.copy(night, night.with_name("copy.edf")))[0] is None
    before, path, told = visit(night.rename(night.with_name("renamed.edf")))
    assert (before, path, "renamed" in told) == (Stage.R, first, True)


def test_a_different_recording_under_the_same_name_does_not_inherit_the_scoring(night):
    _, first, _ = visit(night, Stage.R)
    original = first.read_bytes()
    write_night(night, minutes=2, seed=1)
    before, second, told = visit(night, Stage.N1)
    assert (before, second != first, "different recording" in told) == (None, True, True)
    assert (visit(night)[0], first.read_bytes()) == (Stage.N1, original)
    with open_recording(night) as recording, pytest.raises(InputError, match="different recording"):
        current_scoring(recording, first)
    write_night(night, minutes=2)
    assert visit(night)[0] is Stage.R


def test_a_damaged_scoring_is_set_aside_each_time_and_reading_alone_leaves_it(night):
    path = night.with_suffix(".somnomark")
    for content in (b"first damage", b"second damage"):
        path.write_bytes(content)
        with open_recording(night) as recording, pytest.raises(InputError, match="damaged"):
            current_scoring(recording)
        assert "set aside" in visit(night, Stage.W)[2]
    assert [each.read_bytes() for each in sorted(night.parent.glob("*.damaged-*"))] == [
        b"first damage",
        b"second damage",
    ]


def test_a_scoring_from_a_newer_release_is_refused_and_stays(night):
    _, path, _ = visit(night)
    path.write_bytes(newer := path.read_bytes()[:63] + b"\x09" + path.read_bytes()[64:])
    with pytest.raises(InputError, match="newer Somnomark"):
        visit(night)
    assert (path.read_bytes(), len(list(night.parent.iterdir()))) == (newer, 2)
