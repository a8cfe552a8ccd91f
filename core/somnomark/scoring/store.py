"""The scoring file: one SQLite database, written in one transaction an edit."""

import json
import sqlite3
import weakref
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from datetime import datetime
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from somnomark.errors import InputError, StorageError
from somnomark.files import require_file
from somnomark.i18n import tr
from somnomark.scoring import schema
from somnomark.scoring.change import Change, LogEntry
from somnomark.scoring.items import Epoch, Mark, Status
from somnomark.scoring.settings import Settings
from somnomark.scoring.tracks import Track

SCORING_SUFFIX = ".somnomark"
SQLITE_MAGIC = b"SQLite format 3\0"
_BUSY_SECONDS = 5.0


class DamagedScoringError(InputError):
    """The file is not a whole scoring file."""

    def __init__(self, path: Path | None, cause: object) -> None:
        self.path = path
        super().__init__(
            tr(
                "{path} is damaged or is not a scoring file ({cause}). Restore it from a backup.",
                path=path,
                cause=cause,
            )
        )


class RecordingFacts(NamedTuple):
    fingerprint: str | None
    duration: float | None
    start: datetime | None


class Store:
    """Opens the existing file at `path`, or a database in memory."""

    def __init__(self, path: Path | None) -> None:
        self.path = path
        if path:
            _check_header(path)
        # mode=rw never creates a file. Scoring serialises the threads that come here.
        address = f"{path.resolve().as_uri()}?mode=rw" if path else "file::memory:"
        with self._reading():
            self._db = sqlite3.connect(
                address, timeout=_BUSY_SECONDS, isolation_level=None, check_same_thread=False, uri=True
            )
            self.close = weakref.finalize(self, self._db.close)
        with self.closed_on_failure(), self._reading():
            self._db.executescript("PRAGMA trusted_schema = OFF; PRAGMA synchronous = FULL;")
            if path is None:
                self._db.executescript(
                    f"PRAGMA application_id = {schema.APPLICATION_ID};"
                    f"PRAGMA user_version = {schema.FORMAT_VERSION}; {schema.TABLES}"
                )
                self.set_meta("settings", schema.settings_json(Settings()))
            elif self._db.execute("SELECT 1 FROM sqlite_master WHERE type IN ('trigger', 'view')").fetchone():
                raise DamagedScoringError(path, tr("it holds SQL that would run"))
            elif (verdict := self._db.execute("PRAGMA quick_check(1)").fetchone()[0]) != "ok":
                raise DamagedScoringError(path, " ".join(verdict.split()))

    @contextmanager
    def closed_on_failure(self) -> Iterator[None]:
        """For the steps of opening: Windows cannot set a damaged file aside while it is held."""
        try:
            yield
        except BaseException:
            self.close()
            raise

    def image(self) -> bytes:
        """The whole database, as a file would hold it."""
        return self._db.serialize()

    def load(self) -> tuple[int, dict[int, Epoch], dict[str, Mark], Settings]:
        """The revision and all that it holds, read as one state."""
        with self._reading():
            self._db.execute("SAVEPOINT reading")
            try:
                epochs = map(schema.row_epoch, self._db.execute("SELECT * FROM epochs"))
                marks = map(schema.row_mark, self._db.execute("SELECT * FROM marks"))
                return (
                    self.revision(),
                    {epoch.index: epoch for epoch in epochs},
                    {mark.id: mark for mark in marks},
                    schema.json_settings(self.meta("settings")),
                )
            finally:
                self._db.execute("RELEASE reading")

    def revision(self) -> int:
        with self._reading():
            return int(self._db.execute("SELECT coalesce(max(number), 0) FROM log").fetchone()[0])

    def meta(self, key: str) -> Any:
        with self._reading():
            row = self._db.execute("SELECT value FROM meta WHERE key = ?", (key,)).fetchone()
            return json.loads(row[0]) if row else None

    def recording(self) -> RecordingFacts:
        with self._reading():
            facts = self.meta("recording") or {}
            start = datetime.fromisoformat(facts["start"]) if facts.get("start") else None
            return RecordingFacts(facts.get("fingerprint"), facts.get("duration"), start)

    def track(self, name: str) -> Track | None:
        with self._reading():
            query = "SELECT onset, step, shape, data FROM tracks WHERE name = ?"
            if (row := self._db.execute(query, (name,)).fetchone()) is None:
                return None
            return Track(row[0], row[1], np.frombuffer(row[3], "<f4").reshape(json.loads(row[2])))

    def log(self, after: int = 0) -> list[LogEntry]:
        with self._reading():
            query = "SELECT number, time, scorer, label, at FROM log WHERE number > ? ORDER BY number"
            rows = self._db.execute(query, (after,))
            return [LogEntry(number, datetime.fromisoformat(time), *rest) for number, time, *rest in rows]

    def scorers(self) -> tuple[str, ...]:
        with self._reading():
            query = "SELECT scorer FROM log WHERE decisions NOT NULL GROUP BY scorer ORDER BY min(number)"
            return tuple(name for (name,) in self._db.execute(query) if name)

    @contextmanager
    def transaction(self) -> Iterator[None]:
        """Holds off other writers. Unless the block and the commit both succeed, nothing is written."""
        try:
            self._db.execute("BEGIN IMMEDIATE")
            try:
                yield
                self._db.execute("COMMIT")
            finally:
                if self._db.in_transaction:
                    self._db.execute("ROLLBACK")
        except sqlite3.Error as error:
            raise StorageError(
                tr(
                    "The change was not stored in {path}: {cause}. Earlier work is safe. Check that the "
                    "file is still there, can be written and has room, then try again.",
                    path=self.path,
                    cause=error,
                )
            ) from error

    def set_meta(self, key: str, value: object) -> None:
        self._db.execute("REPLACE INTO meta VALUES (?, ?)", (key, schema.to_json(value)))

    def write_tracks(self, tracks: Mapping[str, Track]) -> None:
        for name, track in tracks.items():
            shape, data = schema.to_json(track.values.shape), track.values.astype("<f4").tobytes()
            row = name, float(track.onset), float(track.step), shape, data
            self._db.execute("REPLACE INTO tracks VALUES (?, ?, ?, ?, ?)", row)

    def write(self, change: Change, scorer: str, at: float | None) -> bool:
        """Store and log a change, and say whether it touched a person's decision."""
        many = self._db.executemany
        many(
            "DELETE FROM epochs WHERE number = ?", ((n,) for n, pair in change.epochs.items() if not pair[1])
        )
        many("DELETE FROM marks WHERE id = ?", ((key,) for key, pair in change.marks.items() if not pair[1]))
        epochs = [schema.epoch_row(after) for _, after in change.epochs.values() if after]
        many("REPLACE INTO epochs VALUES (?, ?, ?, ?, ?, ?, ?)", epochs)
        marks = [schema.mark_row(after) for _, after in change.marks.values() if after]
        many("REPLACE INTO marks VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?)", marks)
        if change.settings:
            self.set_meta("settings", schema.settings_json(change.settings[1]))
        now = datetime.now().astimezone().isoformat(timespec="seconds")
        decisions = _decisions(change)
        self._db.execute(
            "INSERT INTO log VALUES (NULL, ?, ?, ?, ?, ?)", (now, scorer, change.label, at, decisions)
        )
        return decisions is not None

    @contextmanager
    def _reading(self) -> Iterator[None]:
        try:
            yield
        except sqlite3.Error as error:
            if getattr(error, "sqlite_errorcode", sqlite3.SQLITE_CORRUPT) & 0xFF in _DAMAGE_CODES:
                raise DamagedScoringError(self.path, error) from error
            raise StorageError(
                tr("{path} cannot be read now: {cause}. Try again shortly.", path=self.path, cause=error)
            ) from error
        except (ValueError, TypeError, KeyError, AttributeError) as error:
            raise DamagedScoringError(self.path, error) from error


# SQLITE_ERROR is what a missing table gives. A busy or unreachable file is not a damaged one.
_DAMAGE_CODES = (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB, sqlite3.SQLITE_ERROR)


def is_scoring_file(path: Path) -> bool:
    """Whether `path` is meant as a scoring file, by its name or its first bytes."""
    with suppress(OSError), path.open("rb") as file:
        if file.read(len(SQLITE_MAGIC)) == SQLITE_MAGIC:
            return True
    return path.suffix == SCORING_SUFFIX


def _check_header(path: Path) -> None:
    """Read without SQLite, which could roll a journal back into a file that is not ours to touch."""
    if not path.is_file() or path.stat().st_size:
        require_file(path)
    with path.open("rb") as file:
        head = file.read(100)
    if not head.startswith(SQLITE_MAGIC) or int.from_bytes(head[68:72]) != schema.APPLICATION_ID:
        raise DamagedScoringError(path, tr("it lacks Somnomark's signature"))
    if (version := int.from_bytes(head[60:64])) > schema.FORMAT_VERSION:
        raise InputError(
            tr(
                "{path} was written by a newer Somnomark (format version {version}), and is left as it is. "
                "Update Somnomark to open it.",
                path=path,
                version=version,
            )
        )


def _decisions(change: Change) -> str | None:
    """Rows before and after, for the items that a person had or has decided on."""

    def decided(*items: Epoch | Mark | None) -> bool:
        return any(item and item.status is not Status.PROPOSED for item in items)

    epochs = [[x and schema.epoch_row(x) for x in pair] for pair in change.epochs.values() if decided(*pair)]
    marks = [[x and schema.mark_row(x) for x in pair] for pair in change.marks.values() if decided(*pair)]
    return schema.to_json({"epochs": epochs, "marks": marks}) if epochs or marks else None
