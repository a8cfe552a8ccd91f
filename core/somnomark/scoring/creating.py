"""Making a new scoring file, which appears whole or not at all."""

import os
from pathlib import Path

from somnomark.errors import InputError
from somnomark.files import replacing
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
    with replacing(path, _publish) as temporary:
        temporary.write_bytes(image)


def _publish(temporary: Path, path: Path) -> None:
    try:
        # Unlike a rename, a link fails if another program made the file first.
        os.link(temporary, path)
    except OSError:
        if path.exists():
            raise ScoringExistsError(
                tr(
                    "{path} already exists, and a scoring file is never replaced. Choose another name.",
                    path=path,
                )
            ) from None
        temporary.rename(path)  # FAT and some network shares have no links.
