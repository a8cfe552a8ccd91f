"""What can be set for each seizure method."""

from dataclasses import dataclass

from somnomark.i18n import translatable
from somnomark.methods.parameters import parameter

_MIN_DURATION = translatable("The shortest run that counts as a seizure.")
_WIDTH = translatable("Training: the kernel's σ² for each feature. 0 searches the study's grid.")


@dataclass(frozen=True)
class EventParameters:
    min_duration: float = parameter(6.0, _MIN_DURATION, unit="s", limits=(2, 120))
    merge_gap: float = parameter(
        10.0, translatable("Runs this close together are one seizure."), unit="s", limits=(0, 120)
    )


@dataclass(frozen=True)
class IctalNetParameters(EventParameters):
    min_duration: float = parameter(10.0, _MIN_DURATION, unit="s", limits=(2, 120))


@dataclass(frozen=True)
class PatientParameters(EventParameters):
    background_ratio: float = parameter(
        4.0, translatable("Training: seconds of background for each second of seizure."), limits=(1, 100)
    )
    repeats: int = parameter(
        100, translatable("Training: how many times the study's protocol is repeated."), limits=(1, 1000)
    )
    seed: int = parameter(0, translatable("Training: the seed of every random choice."), limits=(0, 999_999))


@dataclass(frozen=True)
class SvmParameters(PatientParameters):
    cost: float = parameter(
        0.0,
        translatable("Training: the cost C of an error. 0 searches the study's grid."),
        limits=(0, 10_000),
    )
    width: float = parameter(0.0, _WIDTH, limits=(0, 10_000))


@dataclass(frozen=True)
class ElmParameters(PatientParameters):
    units: int = parameter(
        0, translatable("Training: hidden units. 0 searches the study's grid."), limits=(0, 2000)
    )
    activation: str = parameter(
        "logistic", translatable("Training: the hidden units' function."), choices=("logistic", "tanh")
    )


@dataclass(frozen=True)
class RksParameters(PatientParameters):
    units: int = parameter(
        0, translatable("Training: random Fourier features. 0 searches the study's grid."), limits=(0, 2000)
    )
    width: float = parameter(0.0, _WIDTH, limits=(0, 10_000))


@dataclass(frozen=True)
class MlmParameters(PatientParameters):
    units: int = parameter(
        0, translatable("Training: reference points. 0 searches the study's grid."), limits=(0, 2000)
    )


CLASSIFIER_PARAMETERS: dict[str, type[PatientParameters]] = {
    "svm": SvmParameters,
    "rks": RksParameters,
    "mlm": MlmParameters,
    "elm": ElmParameters,
    "ols": PatientParameters,
}
