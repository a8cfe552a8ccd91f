"""What a report says, whatever its format."""

from dataclasses import dataclass
from datetime import datetime

from somnomark import __version__
from somnomark.analysis.sleep_statistics import TimeInBed
from somnomark.analysis.summary import Section, summarise
from somnomark.i18n import tr, translatable
from somnomark.methods.base import Task
from somnomark.methods.seizure import NO_MARK_CAVEAT
from somnomark.recording.model import Recording
from somnomark.scoring.items import LIGHTS_OFF, LIGHTS_ON, NOTE, SEIZURE, Epoch, Mark, Status
from somnomark.scoring.snapshot import Snapshot, stages_and_marks
from somnomark_app.drawing.clock import Clock

NOT_A_DEVICE = translatable(
    "Somnomark is not a certified medical device. A qualified person must review what it proposes."
)


@dataclass(frozen=True)
class Fact:
    key: str
    label: str
    text: str


@dataclass(frozen=True)
class Report:
    facts: tuple[Fact, ...]
    sections: tuple[Section, ...]
    seizures: tuple[Mark, ...]
    methods: tuple[Fact, ...]
    unreviewed: str
    """A warning, or nothing where every item was decided by a person."""
    caveats: tuple[str, ...]


def compile_report(recording: Recording, scoring: Snapshot) -> Report:
    signed, start = scoring.settings.signed_off, recording.start
    facts = (
        Fact("recording", tr("Recording"), recording.path.name if recording.path else ""),
        Fact("start", tr("Start"), f"{start:%Y-%m-%d %H:%M:%S}" if start else tr("unknown")),
        Fact(
            "length",
            tr("Length"),
            f"{recording.duration / 60:.1f} min" if recording.duration else tr("unknown"),
        ),
        Fact("epochs", tr("Epochs"), f"{scoring.epoch_count} × {scoring.grid.length:g} s"),
        Fact("in_bed", tr("In bed"), _in_bed(scoring, Clock(start))),
        Fact("scored_by", tr("Scored by"), _scorers(scoring)),
        Fact(
            "signed_off",
            tr("Signed off"),
            f"{signed.scorer}, {signed.time:%Y-%m-%d %H:%M}" if signed else tr("no"),
        ),
        Fact("software", tr("Made with"), f"Somnomark {__version__}, {datetime.now():%Y-%m-%d %H:%M}"),
    )
    runs = ((task, run) for task in Task if (run := scoring.settings.runs.get(task.kind)))
    methods = tuple(
        Fact(task.value, tr(task.caption), f"{run.method} (Somnomark {run.version})") for task, run in runs
    )
    return Report(
        facts,
        tuple(summarise(scoring)),
        tuple(scoring.events(SEIZURE)),
        methods,
        unreviewed_warning(scoring),
        (tr(NO_MARK_CAVEAT), tr(NOT_A_DEVICE)),
    )


def unreviewed_warning(scoring: Snapshot) -> str:
    if not any(still_open := scoring.open_proposals()):
        return ""
    return tr(
        "These figures include proposals that nobody has reviewed: {items}.",
        items=stages_and_marks(*still_open),
    )


def _in_bed(scoring: Snapshot, clock: Clock) -> str:
    if (bed := TimeInBed.of(scoring)) is None:
        return tr("not scored")
    first, last = map(clock.text, bed.span(scoring.grid))
    if not scoring.events(LIGHTS_OFF, LIGHTS_ON):
        return tr("{first} to {last}, the scored epochs: the lights are not marked", first=first, last=last)
    text = tr("{first} to {last}, by the marks for the lights", first=first, last=last)
    return text + (
        "; " + tr("marks repeated or out of order, and not used: {count}", count=bed.unused_lights)
        if bed.unused_lights
        else ""
    )


def _scorers(scoring: Snapshot) -> str:
    items: list[Epoch | Mark] = [
        *scoring.epochs.values(),
        *(each for each in scoring.marks if each.kind != NOTE),
    ]
    decided = (each for each in items if each.status is not Status.PROPOSED)
    sources = dict.fromkeys(
        each.source or tr("another program") for each in decided if each.confidence is None
    )
    return ", ".join(dict.fromkeys([*scoring.scorers, *sources])) or tr("nobody yet")
