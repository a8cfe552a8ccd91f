"""Reading a scoring in any known format, which is told from the file's content."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from os import PathLike
from pathlib import Path

from somnomark.errors import InputError
from somnomark.exchange.assembling import assemble, require_within_limits
from somnomark.exchange.beside import scorings_beside
from somnomark.exchange.entries import Context, Imported, Listing
from somnomark.exchange.formats import (
    alice,
    chbmit,
    domino,
    edf_plus,
    json_list,
    luna,
    nsrr,
    profusion,
    szcore,
    wonambi,
    workbook,
)
from somnomark.exchange.formats.xml_files import is_xml, parse_xml
from somnomark.exchange.limits import require_size
from somnomark.exchange.stage_codes import CODE_SETS, CodesNeededError, code_set
from somnomark.exchange.tables.columns import assign_columns
from somnomark.exchange.tables.layout import NoScoringError, find_table, not_a_scoring
from somnomark.exchange.tables.reading import read_table
from somnomark.exchange.tables.rows import Sheet, split_rows
from somnomark.exchange.text.decoding import decode
from somnomark.exchange.words import quoted
from somnomark.files import cause_of, require_file
from somnomark.i18n import tr
from somnomark.recording.edf import EdfRecording
from somnomark.recording.model import Recording
from somnomark.scoring.scoring import Scoring
from somnomark.scoring.store import SCORING_SUFFIX, SQLITE_MAGIC

__all__ = ["CODE_SETS", "CodesNeededError", "Imported", "read_scoring", "scorings_beside"]

_XML_READERS = {profusion.ROOT: profusion.read, nsrr.ROOT: nsrr.read, wonambi.ROOT: wonambi.read}


def read_scoring(
    path: str | PathLike[str],
    *,
    recording: Recording | None = None,
    codes: str | None = None,
    epoch_length: float | None = None,
    column: str | None = None,
    encoding: str | None = None,
) -> Imported:
    """Read a scoring file of Somnomark's or of another program. The file is never changed.

    Clock times are aligned to `recording`. `codes` is a name in `CODE_SETS`, or spelled like `0=W,1=N1`.
    The rest settle what a file may leave open: the seconds in an epoch, which column or rater to read, and
    the text's encoding. Raises `InputError`, or `CodesNeededError` where `codes` would cure it.
    """
    path = Path(path)
    context = Context(recording, code_set(codes) if codes else None, epoch_length, column)
    size = require_file(path)
    with _naming(path), path.open("rb") as file:
        head = file.read(100)
    if head.startswith(SQLITE_MAGIC) or path.suffix.lower() == SCORING_SUFFIX:
        return _read_own(path, recording)
    if edf_plus.is_edf(head):
        with EdfRecording(path) as annotated, _naming(path):
            context.notices += annotated.notices if not annotated.channels else ()
            return _checked(edf_plus.read(annotated, context), context)
    with _naming(path):
        require_size(size)
        if head.startswith(workbook.MAGIC):
            return _read_workbook(path, context)
        text = decode(path.read_bytes(), encoding, context.notices)
        return _checked(_read_text(text, path.suffix.lower(), context), context)


@contextmanager
def _naming(path: Path) -> Iterator[None]:
    """Readers give the cause and the cure; this adds the file."""
    try:
        yield
    except InputError as error:
        raise type(error)(tr("{path} cannot be read as a scoring. {cause}", path=path, cause=error)) from None
    except OSError as error:
        raise InputError(
            tr("{path} cannot be read: {cause}. Try again.", path=path, cause=cause_of(error))
        ) from error


def _checked(listing: Listing, context: Context) -> Imported:
    require_within_limits(listing, context)
    return assemble(listing, context)


def _read_own(path: Path, recording: Recording | None) -> Imported:
    with Scoring(path) as scoring:
        snapshot, fingerprint = scoring.snapshot(), scoring.fingerprint
    notices: tuple[str, ...] = ()
    if recording:
        snapshot = replace(
            snapshot,
            duration=snapshot.duration or recording.duration,
            start=snapshot.start or recording.start,
        )
        if fingerprint not in (None, recording.fingerprint):
            notices = (tr("{path} was made for a different recording.", path=path),)
    return Imported(snapshot, "Somnomark", notices)


def _read_text(text: str, suffix: str, context: Context) -> Listing:
    if is_xml(text):
        root = parse_xml(text)
        if reader := _XML_READERS.get(root.tag) or (alice.read if alice.is_alice(root) else None):
            return reader(root, context)
        raise InputError(
            tr(
                "Its XML, {root}, is not that of Profusion, the NSRR, Alice or Wonambi. Export it as EDF+ "
                "or CSV.",
                root=quoted(root.tag),
            )
        )
    if json_list.is_json(text):
        return _read_sheet(json_list.read_sheet(text), context)
    if domino.is_domino(text):
        return domino.read(text, context)
    if chbmit.is_summary(text):
        return chbmit.read(text, context)
    if luna.is_annot(text, suffix):
        return luna.read(text, context)
    return _read_sheet(split_rows(text), context)


def _read_sheet(sheet: Sheet, context: Context) -> Listing:
    table = find_table(sheet)
    if luna.is_saved_again(table):
        return luna.read_saved_again(table, context)
    assign_columns(table, context)
    return szcore.read(table, context) if szcore.is_szcore(table) else read_table(table, context)


def _read_workbook(path: Path, context: Context) -> Imported:
    """The first sheet that holds a scoring, as a cover sheet may come before it."""
    sheets = workbook.read_sheets(path)
    for name, sheet in sheets.items():
        attempt = replace(context, notices=[])
        if len(sheets) > 1:
            attempt.notices.append(
                tr("Of the workbook's {count} sheets, {name} was read.", count=len(sheets), name=quoted(name))
            )
        with suppress(NoScoringError):
            return _checked(_read_sheet(sheet, attempt), attempt)
    raise not_a_scoring()
