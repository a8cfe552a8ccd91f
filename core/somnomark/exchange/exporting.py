"""Writing a scoring in the format that the file's name, or the person, asks for."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from os import PathLike
from pathlib import Path

from somnomark.errors import InputError
from somnomark.exchange.anonymize import anonymized
from somnomark.exchange.edf_export import write_annotation_edf
from somnomark.exchange.events_table import write_events_csv, write_events_table
from somnomark.exchange.formats import edf_plus, luna, nsrr, profusion, szcore
from somnomark.exchange.words import quoted
from somnomark.i18n import tr, translatable
from somnomark.scoring.creating import create_scoring_file
from somnomark.scoring.items import STANDARD_KINDS, Status
from somnomark.scoring.snapshot import Snapshot
from somnomark.scoring.store import SCORING_SUFFIX, SQLITE_MAGIC


@dataclass(frozen=True)
class ExportFormat:
    name: str
    description: str
    """To be shown through `tr`."""
    ending: str
    """How the name of such a file ends."""


EXPORT_FORMATS = (
    ExportFormat("tsv", translatable("Events table (BIDS)"), ".tsv"),
    ExportFormat("csv", translatable("Events table for spreadsheets"), ".csv"),
    ExportFormat("edf", translatable("EDF+ with annotations only"), ".edf"),
    ExportFormat("nsrr", translatable("NSRR XML"), "-nsrr.xml"),
    ExportFormat("profusion", translatable("Profusion XML"), "-profusion.xml"),
    ExportFormat("annot", translatable("Luna annotations"), ".annot"),
    ExportFormat("eannot", translatable("Luna stages"), ".eannot"),
    ExportFormat("szcore", translatable("SzCORE seizures"), "_szcore.tsv"),
    ExportFormat("somnomark", translatable("Somnomark scoring"), SCORING_SUFFIX),
)
_WRITERS: dict[str, Callable[[Snapshot, Path], list[str] | None]] = {
    "tsv": write_events_table,
    "csv": write_events_csv,
    "nsrr": nsrr.write,
    "profusion": profusion.write,
    "annot": luna.write,
    "eannot": luna.write_epochs,
    "szcore": szcore.write,
    "somnomark": lambda snapshot, path: create_scoring_file(path, snapshot, tr("Converted")),
}
_WITHOUT_STATUS = ("edf", "nsrr", "profusion")


def write_scoring(
    snapshot: Snapshot,
    path: str | PathLike[str],
    *,
    format: str | None = None,
    include_proposed: bool = True,
    anonymize: bool = False,
) -> tuple[str, ...]:
    """Write all or nothing, and return notices about what the format cannot hold.

    `format` is a name in `EXPORT_FORMATS`. Neither a recording nor a scoring file is ever replaced.
    """
    path = Path(path)
    name = format_for(path, format).name
    _require_replaceable(path)
    notices = _about_proposals(snapshot, name, include_proposed)
    if not include_proposed:
        decided = tuple(mark for mark in snapshot.marks if mark.status is not Status.PROPOSED)
        snapshot = replace(snapshot.accepted(), marks=decided)
    if name == "edf":
        notices += write_annotation_edf(
            snapshot, path, include_proposed=include_proposed, anonymize=anonymize
        )
    else:
        notices += _WRITERS[name](anonymized(snapshot) if anonymize else snapshot, path) or []
    if anonymize and name != "edf" and any(m.note or m.kind not in STANDARD_KINDS for m in snapshot.marks):
        notices.append(tr("Anonymising left out the notes, and the names of kinds that are not standard."))
    if name in _WITHOUT_STATUS and any(
        mark.confidence is not None or mark.measures for mark in snapshot.events()
    ):
        notices.append(
            tr("The format has no place for confidences and measures. The events table keeps them.")
        )
    return tuple(notices)


def format_for(path: Path, name: str | None = None) -> ExportFormat:
    """The format of this name, or else the one that the file's name asks for."""
    by_name = {each.name: each for each in EXPORT_FORMATS}
    if name is None:
        name, stem = path.suffix.lower().removeprefix("."), path.stem.lower()
        if name == "xml":
            name = "profusion" if "profusion" in stem or stem.endswith(".edf") else "nsrr"
        elif name == "tsv" and "szcore" in stem:
            name = "szcore"
    if name not in by_name:
        raise InputError(
            tr(
                "{path} cannot be written: {name} is no known format. End the name in one of {endings}.",
                path=path,
                name=quoted(name),
                endings=", ".join(each.ending for each in EXPORT_FORMATS),
            )
        )
    return by_name[name]


def _require_replaceable(path: Path) -> None:
    head = b""
    with suppress(OSError), path.open("rb") as file:
        head = file.read(100)
    if head.startswith(SQLITE_MAGIC) or (edf_plus.is_edf(head) and edf_plus.holds_signals(path)):
        raise InputError(
            tr(
                "{path} already exists. A recording or a scoring file is never replaced: choose another "
                "name.",
                path=path,
            )
        )


def _about_proposals(snapshot: Snapshot, name: str, included: bool) -> list[str]:
    stages, marks = snapshot.open_proposals()
    if not (stages or marks):
        return []
    if not included:
        return [
            tr("Open proposals were left out (stages: {stages}, marks: {marks}).", stages=stages, marks=marks)
        ]
    if name not in _WITHOUT_STATUS:
        return []
    return [
        tr(
            "Open proposals were included (stages: {stages}, marks: {marks}). The file says so, but cannot "
            "say which they are.",
            stages=stages,
            marks=marks,
        )
    ]
