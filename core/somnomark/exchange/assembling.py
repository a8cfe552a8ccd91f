"""From a file's entries to a scoring: which are stages, which are marks, and what was odd."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from statistics import median

from somnomark.exchange.entries import PROPOSALS_TEXT, Context, Entry, Imported, Listing
from somnomark.exchange.epoching import lay_out
from somnomark.exchange.kind_names import kind_named
from somnomark.exchange.limits import MAX_DAYS, MAX_SECONDS
from somnomark.exchange.stage_codes import CodeSet, decode_stages
from somnomark.exchange.stage_names import Evidence, evidence_in
from somnomark.exchange.words import quoted
from somnomark.i18n import tr
from somnomark.scoring.items import Mark, Status
from somnomark.scoring.settings import Settings
from somnomark.scoring.snapshot import Snapshot
from somnomark.scoring.stages import Scheme, Stage

_SHORTEST_STAGE = 4.0
_SHORTEST_UNTIMED_STAGE = 15.0
_RK_STAGES = (Stage.S1, Stage.S2, Stage.S3, Stage.S4)


def assemble(listing: Listing, context: Context) -> Imported:
    """Raises only `CodesNeededError`, and only for entries that the reader declared to be stages."""
    recording, notices = context.recording, context.notices
    staged, events = _separate(_with_statuses(_within_limits(listing.entries, notices), notices))
    duration = recording.duration if recording and recording.duration else listing.duration
    start = recording.start if recording and recording.start else listing.start
    snapshot = Snapshot({}, _marks(events), Settings(searched=listing.searched), duration, start)
    if staged:
        stages = _stages(staged, listing.codes or context.codes, notices)
        hypnogram = lay_out(staged, stages, listing.epoch_length or context.epoch_length, duration)
        notices += hypnogram.notices
        scheme = Scheme.RK if any(stage in _RK_STAGES for stage in stages.values()) else Scheme.AASM
        settings = replace(snapshot.settings, grid=hypnogram.grid, scheme=scheme)
        snapshot = replace(
            snapshot, epochs=hypnogram.epochs, settings=settings, duration=duration or hypnogram.end
        )
    if recording and recording.duration:
        notices += _outside(snapshot, recording.duration)
    return Imported(snapshot, listing.format, tuple(dict.fromkeys(notices)))


def is_plausible(entry: Entry) -> bool:
    """False for NaN too."""
    return -MAX_SECONDS <= entry.onset <= entry.end <= MAX_SECONDS


def _within_limits(entries: Sequence[Entry], notices: list[str]) -> list[Entry]:
    kept = [entry for entry in entries if is_plausible(entry)]
    if len(kept) < len(entries):
        notices.append(
            tr(
                "Annotations left out, as their times are impossible or past {days} days: {count}.",
                days=MAX_DAYS,
                count=len(entries) - len(kept),
            )
        )
    return kept


def _with_statuses(entries: list[Entry], notices: list[str]) -> list[Entry]:
    kept = [entry for entry in entries if entry.label != PROPOSALS_TEXT]
    if len(kept) == len(entries):
        return entries
    notices.append(
        tr("The file includes proposals that nobody reviewed, and cannot say which. All arrive as proposals.")
    )
    return [e._replace(status=Status.PROPOSED) if e.status is Status.ACCEPTED else e for e in kept]


def _separate(entries: list[Entry]) -> tuple[list[Entry], list[Entry]]:
    """The stages and the events. `REM` may be an eye movement, and `S1` a stimulus: their timing tells."""
    evidence = {label: evidence_in(label) for label in {entry.label for entry in entries}}
    staged, named, events = [], [], []
    for entry in entries:
        found = Evidence.DECLARED if entry.is_stage else evidence[entry.label]
        if found is Evidence.DECLARED:
            staged.append(entry)
        elif found is Evidence.NAME and not 0 < entry.duration < _SHORTEST_STAGE:
            named.append(entry)
        else:
            events.append(entry)
    if any(
        evidence[entry.label] is Evidence.DECLARED and "mov" not in entry.label.lower() for entry in staged
    ):
        taken = {entry.onset for entry in staged}
        for entry in named:
            fills_a_hole = entry.duration and entry.duration % 10 == 0 and entry.onset not in taken
            (staged if fills_a_hole else events).append(entry)
    elif _timed_like_stages(named):
        staged += named
    else:
        events += named
    return staged, events


def _timed_like_stages(entries: list[Entry]) -> bool:
    onsets = sorted({entry.onset for entry in entries})
    if any(entry.duration for entry in entries):
        return True
    return len(onsets) > 1 and median(b - a for a, b in pairwise(onsets)) >= _SHORTEST_UNTIMED_STAGE


def _stages(entries: list[Entry], codes: CodeSet | None, notices: list[str]) -> dict[str, Stage | None]:
    stages = decode_stages({entry.label for entry in entries}, codes)
    if unknown := [entry for entry in entries if entry.label not in stages]:
        notices.append(
            tr(
                "Unknown stage codes were left unscored: {codes}. Entries with one: {count}, the first at "
                "{onset:g} s. --codes can give them a meaning.",
                codes=quoted(*dict.fromkeys(entry.label for entry in unknown)),
                count=len(unknown),
                onset=unknown[0].onset,
            )
        )
    return stages


def _marks(entries: list[Entry]) -> tuple[Mark, ...]:
    kinds = {label: kind_named(label) for label in {entry.label for entry in entries}}
    return tuple(
        Mark(
            kinds[e.label], e.onset, e.duration, e.channels, e.status, e.source, e.confidence,
            dict(e.measures), e.note,
        )
        for e in sorted(entries, key=lambda entry: entry.onset)
    )  # fmt: skip


def _outside(snapshot: Snapshot, duration: float) -> list[str]:
    epochs = sum(snapshot.grid.onset(index) >= duration for index in snapshot.epochs)
    marks = sum(mark.onset < 0 or mark.onset > duration for mark in snapshot.marks)
    if not epochs and not marks:
        return []
    return [
        tr(
            "Some entries lie outside the recording, and were kept (stages: {epochs}, marks: {marks}).",
            epochs=epochs,
            marks=marks,
        )
    ]
