"""The DREAMS K-complex excerpts and their two experts."""

from dataclasses import dataclass
from functools import cache

from benchmarks.reference_data import DATA
from somnomark.exchange.importing import read_scoring
from somnomark.recording.model import Recording
from somnomark.recording.opening import open_recording
from somnomark.scoring.items import K_COMPLEX, Mark


@dataclass(frozen=True, eq=False)
class Excerpt:
    recording: Recording
    experts: tuple[list[Mark], ...]


@cache
def excerpts() -> list[Excerpt]:
    found = []
    for path in sorted((DATA / "dreams-kcomplexes").glob("*.edf")):
        tables = sorted(path.parent.glob(f"{path.stem}_expert*.tsv"))
        experts = tuple(read_scoring(table).snapshot.events(K_COMPLEX) for table in tables)
        found.append(Excerpt(open_recording(path), experts))
    return found
