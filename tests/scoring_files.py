"""Small scoring files, and short ways to say what was read from them."""

import tempfile
from datetime import datetime
from pathlib import Path

import numpy as np

from somnomark.exchange.importing import read_scoring
from somnomark.recording.memory import ArrayChannel, ArrayRecording
from somnomark.scoring.items import Epoch, Status
from somnomark.scoring.settings import Settings
from somnomark.scoring.snapshot import Snapshot
from somnomark.scoring.stages import EpochGrid, Stage


def read(content, name="scoring.txt", **options):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, name)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_scoring(path, **options)


def night(start="2024-03-01 22:00:00", seconds=9 * 3600, labels=("C3-M2",), annotations=()):
    signals = [ArrayChannel(label, 0.1, np.zeros(seconds // 10, np.float32)) for label in labels]
    return ArrayRecording(signals, start and datetime.fromisoformat(start), annotations)


def staged(stages, marks=(), grid=EpochGrid(), status=Status.ACCEPTED, **rest):  # noqa: B008
    """A snapshot from stages spelled like `W N1 ? R`."""
    names = stages.split()
    epochs = {n: Epoch(n, Stage(name), status) for n, name in enumerate(names) if name != "?"}
    return Snapshot(epochs, tuple(marks), Settings(grid), grid.onset(len(names)) if names else None, **rest)


def hypnogram(imported):
    """The stages, spelled like `W N1 ? R`, up to the last that is scored."""
    snapshot = getattr(imported, "snapshot", imported)
    stages = snapshot.stages()[: max(snapshot.epochs, default=-1) + 1]
    return " ".join(stage or "?" for stage in stages)


def events(imported):
    return [(mark.kind, mark.onset, mark.duration) for mark in getattr(imported, "snapshot", imported).marks]


def told(imported):
    return " ".join(imported.notices)
