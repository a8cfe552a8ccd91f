import pytest

from somnomark.scoring.creating import create_scoring_file
from somnomark.scoring.scoring import Scoring
from somnomark.scoring.snapshot import Snapshot


@pytest.fixture
def path(tmp_path):
    path = tmp_path / "night #1 é%20.somnomark"
    create_scoring_file(path, Snapshot(duration=600.0), "New")
    return path


@pytest.fixture
def scoring(path):
    with Scoring(path, "A") as scoring:
        yield scoring


@pytest.fixture
def other(path):
    with Scoring(path, "B") as scoring:
        yield scoring
