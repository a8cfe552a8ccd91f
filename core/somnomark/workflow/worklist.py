"""How far the review of a recording has come."""

from pathlib import Path
from typing import NamedTuple

from somnomark.errors import SomnomarkError
from somnomark.i18n import tr
from somnomark.recording.opening import open_recording
from somnomark.scoring.scoring import Scoring
from somnomark.scoring.snapshot import Snapshot
from somnomark.workflow.scoring_files import scoring_path_of


class ReviewState(NamedTuple):
    text: str
    needs_scoring: bool = False
    """Whether no method has run on it yet."""
    detail: str = ""


def review_state(path: Path) -> ReviewState:
    """Nothing is made or changed."""
    try:
        with open_recording(path) as recording:
            if not (found := scoring_path_of(recording)).exists():
                return state_of(Snapshot())
        with Scoring(found) as scoring:
            return state_of(scoring.snapshot())
    except SomnomarkError as error:
        return ReviewState(tr("cannot be opened"), detail=str(error))


def state_of(scoring: Snapshot) -> ReviewState:
    if signed := scoring.settings.signed_off:
        return ReviewState(tr("signed off"), detail=signed.scorer)
    if still_open := sum(scoring.open_proposals()):
        return ReviewState(tr("{count} to review", count=still_open), not scoring.settings.runs)
    if scoring.settings.runs:
        return ReviewState(tr("reviewed"))
    staged = tr("{done} of {count} staged", done=len(scoring.epochs), count=scoring.epoch_count)
    return ReviewState(staged if scoring.epochs else tr("not scored"), needs_scoring=True)
