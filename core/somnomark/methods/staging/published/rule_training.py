"""Training `rule-tree`."""

from collections.abc import Callable, Sequence

import numpy as np
from sklearn.tree import DecisionTreeClassifier

from somnomark.dsp.arrays import Floats, Integers
from somnomark.i18n import tr
from somnomark.methods.base import Example, Trained
from somnomark.methods.staging.published import STUDY
from somnomark.methods.staging.published.nights import Night, channels_of, measure_nights
from somnomark.methods.staging.published.parameters import RuleTreeParameters
from somnomark.methods.staging.published.ranges import Ranges, usual_ends
from somnomark.methods.staging.published.rule_features import EMG_ENERGY
from somnomark.methods.staging.published.rule_model import STAGES, RuleModel
from somnomark.methods.staging.published.rule_tree import measure
from somnomark.methods.staging.published.validation import Protocol, by_subject, validate
from somnomark.methods.trees import Forest, from_tree
from somnomark.progress import Progress, part_of
from somnomark.scoring.stages import Scheme, Stage

_LEAST_LEAF = 0.01
"""The share of the training weight that a rule must cover."""
_STUDY_LEARNED, _STUDY_TESTED = 200, 600
"""Epochs of each stage."""


def train(
    examples: Sequence[Example], parameters: RuleTreeParameters, protocol: str, progress: Progress
) -> Trained:
    nights = measure_nights(
        examples,
        Scheme.AASM,
        lambda inputs, eeg, share: measure(inputs, eeg, parameters, share),
        part_of(progress, 0, 0.8),
    )

    def learn(some: Sequence[Night], share: Progress) -> Callable[[Night], Floats]:
        share(0.0)
        model = fit(some, parameters)
        return lambda night: model.decide(night.features, night.typical, parameters).shares

    plan = _balanced_epochs(nights, parameters.seed) if protocol == STUDY else by_subject(nights)
    report = validate(nights, Scheme.AASM, plan, learn, part_of(progress, 0.8, 1))
    model = fit(nights, parameters)
    return Trained(model.to_model(report.card), report.validation, f"{report.summary}\n{_rules(model)}")


def fit(nights: Sequence[Night], parameters: RuleTreeParameters) -> RuleModel:
    """The EEG-only tree, and the full one if every stage to learn comes with an EMG somewhere."""
    ranges = [Ranges.of(night.features, night.typical) for night in nights]
    usual = usual_ends(ranges)
    steps = np.concatenate(
        [
            own.anchored(usual, parameters.anchor).steps(night.features[night.used], parameters.steps)
            for night, own in zip(nights, ranges, strict=True)
        ]
    )
    stages = np.concatenate([night.stages[night.used] for night in nights])
    with_emg = np.isfinite(steps[:, EMG_ENERGY])
    complete = set(stages[with_emg]) == set(stages)
    full = _grow(steps[with_emg], stages[with_emg], parameters) if complete else None
    eeg_only = _grow(steps[:, :EMG_ENERGY], stages, parameters)
    return RuleModel(eeg_only, full, parameters.steps, usual, channels_of(nights))


def _grow(steps: Floats, stages: Integers, parameters: RuleTreeParameters) -> Forest:
    """Every stage weighs the same however rare it is, but for N1, which the study gave low priority."""
    priority = np.where(stages == STAGES.index(Stage.N1), parameters.n1_weight, 1.0)
    tree = DecisionTreeClassifier(
        criterion="entropy",
        max_depth=parameters.depth,
        min_weight_fraction_leaf=_LEAST_LEAF,
        random_state=parameters.seed,
    )
    return from_tree(tree.fit(steps, stages, priority / np.bincount(stages)[stages]), len(STAGES))


def _balanced_epochs(nights: Sequence[Night], seed: int) -> Protocol:
    """As many epochs of each stage as the study took, or of a rarer stage all, in the same proportion."""
    stages = np.concatenate([night.stages[night.used] for night in nights])
    learned, tested = np.zeros((2, len(stages)), dtype=bool)
    random = np.random.default_rng(seed)
    for stage in np.unique(stages):
        drawn = random.permutation(np.flatnonzero(stages == stage))[: _STUDY_LEARNED + _STUDY_TESTED]
        cut = max(1, len(drawn) * _STUDY_LEARNED // (_STUDY_LEARNED + _STUDY_TESTED))
        learned[drawn[:cut]], tested[drawn[cut:]] = True, True
    description = tr(
        "The study's protocol: up to 200 epochs of each stage to train, and up to 600 others from the same "
        "recordings to test. Expect less on someone new."
    )
    return Protocol(STUDY, description, [(learned, tested)])


def _rules(model: RuleModel) -> str:
    lines = [tr("The EEG-only tree, in {steps} steps:", steps=model.steps), *model.rules(model.eeg_tree)]
    if model.full_tree:
        lines += [tr("The full tree, for epochs with a chin EMG:"), *model.rules(model.full_tree)]
    else:
        lines.append(tr("There is no full tree, which needs a chin EMG with epochs of every stage."))
    return "\n".join(lines)
