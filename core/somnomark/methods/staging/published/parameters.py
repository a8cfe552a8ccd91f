"""What can be set on the published stagers."""

from dataclasses import dataclass

from somnomark.i18n import translatable
from somnomark.methods.parameters import parameter
from somnomark.scoring.stages import Scheme

_SEED_HELP = translatable("Training: the seed of the random draws")
_SEEDS = (0, 2**31 - 1)


@dataclass(frozen=True)
class RuleTreeParameters:
    use_emg: bool = parameter(True, translatable("Use the chin EMG where there is one"))
    atonia: float = parameter(
        0.4,
        translatable("With an EEG-only tree, the share of the EMG's range above which R is ruled out"),
        limits=(0, 1),
    )
    anchor: float = parameter(
        0.5,
        translatable("How far each range is drawn toward that of a typical night; 0 is the study's way"),
        limits=(0, 1),
    )
    steps: int = parameter(20, translatable("Training: the steps in a feature's range"), limits=(2, 100))
    depth: int = parameter(5, translatable("Training: the most decisions behind a stage"), limits=(1, 10))
    n1_weight: float = parameter(
        0.5, translatable("Training: the priority of N1, where every other stage has 1"), limits=(0.01, 1)
    )
    seed: int = parameter(0, _SEED_HELP, limits=_SEEDS)


@dataclass(frozen=True)
class WaveletForestParameters:
    scheme: str = parameter(
        Scheme.AASM.value,
        translatable("The classes to tell apart, from R&K's six down to wake and sleep"),
        choices=[each.value for each in Scheme],
    )
    trees: int = parameter(64, translatable("Training: the trees in the forest"), limits=(1, 1024))
    split_features: int = parameter(
        5, translatable("Training: the features tried at a split"), limits=(1, 18)
    )
    normalise_gain: bool = parameter(
        False, translatable("Training: take variances relative to each recording, so that gain has no effect")
    )
    seed: int = parameter(0, _SEED_HELP, limits=_SEEDS)
