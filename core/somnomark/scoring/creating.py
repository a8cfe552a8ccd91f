"""Making a new scoring file, which appears whole or not at all."""

import os
from contextlib import suppress
from pathlib import Path
from uuid import uuid4

from somnomark.errors import InputError, StorageError
from somnomark.files import cause_of
from somnomark.i18n import tr
from somnomark.scoring.proposals import merge_snapshot
from somnomark.scoring.scoring import Scoring
from somnomark.scoring.snapshot import Snapshot


class ScoringExistsError(InputError):
    """A scoring file holds decisions, so one is never written over."""


def create_scoring_file(path: Path, snapshot: Snapshot, label: str, fingerprint: str | None = None) -> None:
    """Write `snapshot` as a new scoring file whose history starts with `label`."""
    with Scoring() as scoring:
        scoring.attach(fingerprint, snapshot.duration, snapshot.start)
        merge_snapshot(scoring, snapshot, label)
        image = scoring.image()
    temporary = path.with_name(f".{uuid4().hex[:12]}.part")
    try:
        with temporary.open("xb") as file:
            file.write(image)
            file.flush()
            os.fsync(file.fileno())
        _publish(temporary, path)
    except FileExistsError:
        raise ScoringExistsError(
            tr("{path} already exists, and a scoring file is never replaced. Choose another name.", path=path)
        ) from None
    except OSError as error:
        raise StorageError(
            tr(
                "{path} could not be created: {cause}. Choose another folder.",
                path=path,
                cause=cause_of(error),
            )
        ) from error
    finally:
        with suppress(OSError):
            temporary.unlink()


def _publish(temporary: Path, path: Path) -> None:
    try:
        # Unlike a rename, a link fails if another program made the file first.
        os.link(temporary, path)
    except OSError:
        if path.exists():
            raise FileExistsError from None
        temporary.rename(path)  # FAT and some network shares have no links.
