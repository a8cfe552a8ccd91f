"""The figures of a night, as the report, the live panel and a cohort's table all show them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from statistics import fmean

from somnomark.analysis.counts import ratio
from somnomark.analysis.sleep_statistics import TimeInBed
from somnomark.analysis.stage_agreement import shared_scheme
from somnomark.i18n import tr
from somnomark.scoring import items
from somnomark.scoring.items import Mark, Status
from somnomark.scoring.snapshot import Snapshot
from somnomark.scoring.stages import Scheme, Stage


@dataclass(frozen=True)
class Figure:
    key: str
    label: str
    value: float | None
    """Rounded as it is shown."""
    unit: str
    text: str
    """The value, or why there is none."""

    @property
    def with_unit(self) -> str:
        return self.text if self.value is None else f"{self.text} {self.unit}".strip()


@dataclass(frozen=True)
class Section:
    title: str
    figures: tuple[Figure, ...]


def summarise(scoring: Snapshot) -> list[Section]:
    """Open proposals count, and the last section says how many there are."""
    bed = TimeInBed.of(scoring)
    return [
        Section(tr("Sleep"), tuple(_sleep(scoring, bed))),
        Section(tr("Stages"), tuple(_stages(scoring, bed))),
        Section(tr("Events"), tuple(_indices(scoring, bed))),
        Section(tr("Spindles"), tuple(_waves(scoring, bed, items.SPINDLE, "spindle"))),
        Section(tr("K-complexes"), tuple(_waves(scoring, bed, items.K_COMPLEX, "kcomplex"))),
        Section(tr("Review"), tuple(_review(scoring))),
    ]


def sleep_figures(scoring: Snapshot) -> dict[str, float | None]:
    """The report's figures by key, with None for what was not scored or does not exist."""
    return {figure.key: figure.value for section in summarise(scoring) for figure in section.figures}


def was_scored(scoring: Snapshot, kinds: Sequence[str]) -> bool:
    """Whether a method or a person looked for any of these kinds."""
    looked = {*scoring.settings.runs, *scoring.settings.searched}
    return not looked.isdisjoint(kinds) or any(mark.kind in kinds for mark in scoring.marks)


def _figure(
    key: str, label: str, value: float | None, unit: str = "", absent: str = "", digits: int = 1
) -> Figure:
    if value is None:
        return Figure(key, label, None, unit, absent or tr("not scored"))
    return Figure(key, label, round(value, digits) if digits else round(value), unit, f"{value:.{digits}f}")


def _sleep(scoring: Snapshot, bed: TimeInBed | None) -> Iterator[Figure]:
    no_sleep = tr("no sleep") if bed else ""
    yield _figure("time_in_bed", tr("Time in bed"), bed.minutes if bed else None, "min")
    yield _figure("total_sleep_time", tr("Total sleep time"), bed.sleep if bed else None, "min")
    yield _figure("sleep_period", tr("Sleep period"), bed.sleep_period if bed else None, "min", no_sleep)
    yield _figure(
        "sleep_efficiency", tr("Sleep efficiency"), ratio(100 * bed.sleep, bed.minutes) if bed else None, "%"
    )
    yield _figure("sleep_latency", tr("Sleep latency"), bed.sleep_latency if bed else None, "min", no_sleep)
    scheme = shared_scheme(scoring)
    for key, stage, label, absent in (
        ("n3_latency", Stage.N3, tr("N3 latency, from sleep onset"), tr("no N3")),
        ("rem_latency", Stage.R, tr("REM latency, from sleep onset"), tr("no REM")),
    ):
        told_apart = bed if scheme is Scheme.RK or stage in scheme.stages else None
        yield _figure(
            key,
            label,
            told_apart.latency_to(stage) if told_apart else None,
            "min",
            absent if told_apart else "",
        )
    yield _figure(
        "waso",
        tr("Wake after sleep onset (WASO)"),
        bed.wake_after_sleep_onset if bed else None,
        "min",
        no_sleep,
    )
    cycles = bed.cycles() if bed and Stage.R in scheme.stages else None
    yield _figure("cycles", tr("Complete sleep cycles"), cycles, digits=0)


def _stages(scoring: Snapshot, bed: TimeInBed | None) -> Iterator[Figure]:
    finest = shared_scheme(scoring)
    scheme = Scheme.AASM if finest is Scheme.RK else finest
    classes: list[tuple[Stage, Scheme]] = [(stage, scheme) for stage in scheme.stages]
    classes[-1:-1] = [(Stage.S3, finest), (Stage.S4, finest)] if finest is Scheme.RK else []
    for stage, of_scheme in classes:
        minutes, key = bed.minutes_in(stage, of_scheme) if bed else None, stage.name.lower()
        yield _figure(f"{key}_minutes", tr("Stage {stage}", stage=stage.value), minutes, "min")
        if stage.is_sleep:
            share = ratio(100 * (minutes or 0), bed.sleep) if bed else None
            label = tr("Stage {stage}, of sleep", stage=stage.value)
            yield _figure(f"{key}_percent", label, share, "%", tr("no sleep") if bed else "")
    if bed and (movement := bed.minutes_in(Stage.MOVEMENT)):
        yield _figure("movement_minutes", tr("Movement time"), movement, "min")
    yield _figure("unscored_minutes", tr("Unscored, in bed"), bed.minutes_in(None) if bed else None, "min")


def _stage_at(scoring: Snapshot, bed: TimeInBed, time: float) -> Stage | None:
    position = scoring.grid.index_at(time) - bed.first
    return bed.stages[position] if 0 <= position < len(bed.stages) else None


def _indices(scoring: Snapshot, bed: TimeInBed | None) -> Iterator[Figure]:
    for key, label, kinds in (
        ("arousal_index", tr("Arousal index"), (items.AROUSAL,)),
        ("apnea_hypopnea_index", tr("Apnea-hypopnea index"), (*items.APNEAS, items.HYPOPNEA)),
        ("desaturation_index", tr("Desaturation index"), (items.DESATURATION,)),
        ("limb_movement_index", tr("Limb movement index"), (items.LIMB_MOVEMENT, items.PLMS)),
    ):
        if bed is None or not was_scored(scoring, kinds):
            yield _figure(key, label, None, "/h")
            continue
        stages = (_stage_at(scoring, bed, mark.onset) for mark in scoring.events(*kinds))
        asleep = sum(bool(stage and stage.is_sleep) for stage in stages)
        yield _figure(key, label, ratio(asleep, bed.sleep / 60), "/h", tr("no sleep"))
    seizures = len(scoring.events(items.SEIZURE)) if was_scored(scoring, [items.SEIZURE]) else None
    yield _figure("seizure_count", tr("Seizures marked"), seizures, digits=0)


def _waves(scoring: Snapshot, bed: TimeInBed | None, kind: str, key: str) -> Iterator[Figure]:
    marks = scoring.events(kind) if was_scored(scoring, [kind]) else None
    yield _figure(f"{key}_count", tr("Count"), None if marks is None else len(marks), digits=0)
    if marks is None:
        return
    yield from _measures(marks, key, tr("all"))
    if bed is None or shared_scheme(scoring) not in (Scheme.RK, Scheme.AASM):
        yield _figure(f"{key}_density_n2", tr("Density in {stage}", stage=Stage.N2.value), None, "/min")
        return
    stages = [Scheme.AASM.classify(_stage_at(scoring, bed, mark.onset + mark.duration / 2)) for mark in marks]
    for stage in (Stage.N1, Stage.N2, Stage.N3):
        inside = [mark for mark, where in zip(marks, stages, strict=True) if where is stage]
        density, name = ratio(len(inside), bed.minutes_in(stage, Scheme.AASM)), stage.name.lower()
        label, absent = tr("Density in {stage}", stage=stage.value), tr("no {stage}", stage=stage.value)
        yield _figure(f"{key}_density_{name}", label, density, "/min", absent, digits=2)
        if stage is not Stage.N1:
            yield from _measures(inside, f"{key}_{name}", stage.value)


def _measures(marks: Sequence[Mark], key: str, where: str) -> Iterator[Figure]:
    for name, label, unit, digits in (
        ("duration", tr("Mean duration, {where}", where=where), "s", 2),
        ("amplitude", tr("Mean amplitude, {where}", where=where), "µV", 0),
        ("frequency", tr("Mean frequency, {where}", where=where), "Hz", 1),
    ):
        values = (mark.duration if name == "duration" else mark.measures.get(name) for mark in marks)
        known = [value for value in values if value is not None]
        absent = tr("not measured") if marks else tr("none found")
        yield _figure(f"{key}_{name}", label, fmean(known) if known else None, unit, absent, digits)


def _review(scoring: Snapshot) -> Iterator[Figure]:
    open_epochs, open_marks = scoring.open_proposals()
    accepted = sum(mark.status is Status.ACCEPTED for mark in scoring.marks)
    share = ratio(100 * open_epochs, len(scoring.epochs))
    yield _figure("accepted_epochs", tr("Epochs accepted"), len(scoring.epochs) - open_epochs, digits=0)
    yield _figure("unreviewed_epochs", tr("Epochs unreviewed"), open_epochs, digits=0)
    yield _figure("unreviewed_epochs_percent", tr("Share of stages unreviewed"), share, "%")
    yield _figure("accepted_marks", tr("Marks accepted"), accepted, digits=0)
    yield _figure("unreviewed_marks", tr("Marks unreviewed"), open_marks, digits=0)
