from datetime import datetime

import pytest

from scoring_files import hypnogram, night, staged, told
from somnomark.errors import InputError
from somnomark.exchange.exporting import write_scoring
from somnomark.exchange.importing import read_scoring
from somnomark.scoring.creating import create_scoring_file


def test_a_scoring_file_is_read_and_left_as_it_was(tmp_path):
    path = tmp_path / "a.somnomark"
    create_scoring_file(path, staged("W N2"), "Made", fingerprint="of another recording")
    before = path.read_bytes(), path.stat().st_mtime_ns
    imported = read_scoring(path, recording=night())
    assert (hypnogram(imported), imported.format) == ("W N2", "Somnomark")
    assert "different recording" in told(imported)
    assert (path.read_bytes(), path.stat().st_mtime_ns) == before


@pytest.mark.parametrize(
    ("start", "offset", "notice"),
    [
        (datetime(2024, 3, 1, 22), 0, None),
        (datetime(2024, 3, 1, 22, 10), 600, "+600 s"),
        (datetime(2019, 5, 5, 23), 0, "belong together"),
        (None, 0, None),
    ],
)
def test_an_edf_scoring_is_aligned_by_its_own_start(tmp_path, start, offset, notice):
    write_scoring(staged("W N2", start=start), tmp_path / "a.edf")
    imported = read_scoring(tmp_path / "a.edf", recording=night("2024-03-01 22:00:00"))
    assert (hypnogram(imported), imported.snapshot.grid.offset) == ("W N2", offset)
    assert notice in told(imported) if notice else not imported.notices


def test_an_edf_scoring_that_is_cut_short_is_not_taken_for_a_whole_one(tmp_path):
    write_scoring(staged("W N2 R"), tmp_path / "a.edf")
    (tmp_path / "a.edf").write_bytes((tmp_path / "a.edf").read_bytes()[:-40])
    with pytest.raises(InputError, match=r"a\.edf.*truncated"):
        read_scoring(tmp_path / "a.edf")


@pytest.mark.parametrize(
    ("content", "cause"), [(None, "does not exist"), (b"", "is empty"), (b"W\n", "damaged")]
)
def test_a_missing_empty_or_damaged_file_is_named(tmp_path, content, cause):
    if content is not None:
        (tmp_path / "a.somnomark").write_bytes(content)
    with pytest.raises(InputError, match=rf"a\.somnomark.*{cause}"):
        read_scoring(tmp_path / "a.somnomark")
