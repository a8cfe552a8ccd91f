"""Running the chosen methods on a recording, each informed by those before it."""

import threading
from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import asdict, dataclass, field, replace
from functools import partial, reduce

import numpy as np

from somnomark import __version__
from somnomark.errors import InputError, NotApplicableError
from somnomark.i18n import tr
from somnomark.methods.base import Inputs, Method, Task
from somnomark.methods.model_file import Model
from somnomark.methods.parameters import Value, build
from somnomark.methods.registry import DEFAULT, NONE, find_method, methods_for
from somnomark.progress import Progress, no_progress
from somnomark.recording.model import Recording
from somnomark.scoring.proposals import Outcome, Proposals, with_outcome
from somnomark.scoring.settings import Run
from somnomark.scoring.snapshot import Snapshot
from somnomark.scoring.tracks import SEIZURE_SCORE
from somnomark.workflow.inputs import select_inputs

_WAVES = ((Task.ARTEFACTS,), (Task.STAGES, Task.SEIZURES), (Task.KCOMPLEXES, Task.SPINDLES))
"""Each wave needs what those before it found."""


@dataclass(frozen=True)
class Plan:
    """Which methods to run, and how. A task that `methods` leaves out gets its default."""

    methods: Mapping[Task, str] = field(default_factory=dict)
    parameters: Mapping[str, Mapping[str, Value]] = field(default_factory=dict)
    """By method name, the values that differ from its defaults."""
    eeg: tuple[str, ...] = ()
    """Channels or derivations to use instead of those chosen automatically."""
    models: tuple[Model, ...] = ()
    """Each serves the method that trained it, which becomes its task's default."""

    @classmethod
    def only(cls, method: str, **parameters: Value) -> "Plan":
        """One method and no other."""
        chosen = {**dict.fromkeys(Task, NONE), find_method(method).task: method}
        return cls(chosen, {method: parameters})

    def steps(self) -> list["Step"]:
        """What will run, in order. Raises `InputError` for a plan that is at odds with itself."""
        models = {model.method: model for model in self.models}
        trained = {find_method(name).task: name for name in models}
        built = {
            name: build(find_method(name).parameters, values, name)
            for name, values in self.parameters.items()
        }
        steps = []
        for task in Task:
            name = self.methods.get(task, DEFAULT)
            name = trained.get(task, name) if name == DEFAULT else name
            if name == NONE or not methods_for(task):
                continue
            method = find_method(name, task)
            if method.needs_model and method.name not in models:
                raise InputError(
                    tr("{method} needs a patient's model. Train one, and give it with --model.", method=name)
                )
            parameters = built.get(method.name) or method.parameters()
            steps.append(Step(method, parameters, models.get(method.name), optional=name == DEFAULT))
        if unused := set(models) - {step.method.name for step in steps}:
            raise InputError(
                tr("The model is for {method}, which is not among the methods chosen.", method=min(unused))
            )
        return steps


@dataclass(frozen=True)
class Step:
    method: Method
    parameters: object
    model: Model | None
    optional: bool
    """A default is skipped where it does not apply; a method asked for by name is not."""


@dataclass(frozen=True)
class Findings:
    outcomes: tuple[Outcome, ...]
    notices: tuple[str, ...]

    def snapshot(self, known: Snapshot | None = None) -> Snapshot:
        """The proposals that count, as a scoring of their own or added to what is `known`."""
        return reduce(with_outcome, self.outcomes, known or Snapshot())


def propose(
    recording: Recording,
    plan: Plan | None = None,
    known: Snapshot | None = None,
    progress: Progress = no_progress,
    *,
    in_parallel: bool = False,
) -> Findings:
    """Run a plan. Nothing is stored; `apply_outcomes` brings the findings into a Scoring.

    `in_parallel` runs methods that do not need each other on two threads, with the same results.
    """
    plan, known = plan or Plan(), known or Snapshot()
    steps = plan.steps()
    shares = dict.fromkeys((step.method.task for step in steps), 0.0)
    reporting = threading.Lock()

    def report(task: Task, share: float) -> None:
        with reporting:
            shares[task] = share
            progress(sum(shares.values()) / len(shares))

    def run(before: Snapshot, step: Step) -> Findings:
        return _run_step(recording, step, plan.eeg, before, partial(report, step.method.task))

    found: dict[Task, Findings] = {}
    with ThreadPoolExecutor(2, "methods") as pool:
        for tasks in _WAVES:
            wave = [step for step in steps if step.method.task in tasks]
            results = list((pool.map if in_parallel and len(wave) > 1 else map)(partial(run, known), wave))
            for step, result in zip(wave, results, strict=True):
                found[step.method.task], known = result, result.snapshot(known)
    progress(1.0)
    ordered = [found[task] for task in shares]
    notices = dict.fromkeys(notice for each in ordered for notice in each.notices)
    return Findings(tuple(outcome for each in ordered for outcome in each.outcomes), tuple(notices))


def _run_step(
    recording: Recording, step: Step, eeg: Sequence[str], known: Snapshot, progress: Progress
) -> Findings:
    task = step.method.task
    progress(0.0)
    try:
        selection = select_inputs(recording, known, task, eeg, step.model)
        found = step.method.run(selection.inputs, step.parameters, progress)
    except NotApplicableError as cause:
        if step.optional:
            return Findings((), (tr("{task} skipped: {cause}", task=tr(task.caption), cause=cause),))
        name = recording.path or tr("the recording")
        raise InputError(
            tr("{method} cannot run on {path}: {cause}", method=step.method.name, path=name, cause=cause)
        ) from cause
    progress(1.0)
    if not _searched_anything(found, task, selection.inputs):
        # With no outcome the report says "not scored", rather than that there were none.
        return Findings(
            (), (tr("{task} skipped: {cause}", task=tr(task.caption), cause=tr("no EEG is usable.")),)
        )
    run = Run(step.method.name, __version__, asdict(step.parameters))  # type: ignore[call-overload]
    outcome = Outcome(task.kind, run, known.grid, _admissible(found, task, selection.inputs))
    return Findings((outcome,), (*selection.notices, *found.notices))


def _searched_anything(found: Proposals, task: Task, inputs: Inputs) -> bool:
    if task in (Task.ARTEFACTS, Task.STAGES):
        return True
    scores = found.tracks.get(SEIZURE_SCORE)
    has_scores = scores is None or bool(np.isfinite(scores.values).any())
    return has_scores and any(inputs.clean(signal).total for signal in inputs.eeg)


def _admissible(found: Proposals, task: Task, inputs: Inputs) -> Proposals:
    """Hold every method to the same rules on gaps, artefacts and NREM sleep."""
    if task is Task.STAGES:
        onsets = np.array([inputs.grid.onset(epoch.index) for epoch in found.epochs])
        recorded = inputs.gaps.overlap(onsets, onsets + inputs.grid.length) < inputs.grid.length / 2
        return replace(
            found, epochs=tuple(each for each, keep in zip(found.epochs, recorded, strict=True) if keep)
        )
    if task is Task.ARTEFACTS:
        return found
    onsets, ends = np.array([(mark.onset, mark.end) for mark in found.marks]).reshape(-1, 2).T
    middles = (onsets + ends) / 2
    if task is Task.SEIZURES:
        # A seizure lasts long enough to span a brief artefact, or a gap between records.
        allowed = ~inputs.gaps.contains(middles) | (inputs.gaps.overlap(onsets, ends) < (ends - onsets) / 2)
        tolerance = (ends - onsets) / 2
    else:
        allowed = inputs.nrem().contains(middles) & (inputs.gaps.overlap(onsets, ends) == 0)
        tolerance = np.zeros(len(onsets))
    channels = np.array([mark.channel or "" for mark in found.marks], dtype=str)
    for label in set(channels.tolist()):
        spoiled = inputs.spoiled(inputs.derive(label) or inputs.eeg[0])
        allowed &= (channels != label) | (spoiled.overlap(onsets, ends) <= tolerance)
    return replace(found, marks=tuple(mark for mark, keep in zip(found.marks, allowed, strict=True) if keep))
