"""What can be set in the `yasa` and `ensemble` stagers."""

from dataclasses import dataclass

from somnomark.i18n import translatable
from somnomark.methods.parameters import parameter


@dataclass(frozen=True)
class YasaParameters:
    use_eog: bool = parameter(True, translatable("Use an EOG channel, where there is one"))
    use_emg: bool = parameter(True, translatable("Use the chin EMG, where there is one"))


@dataclass(frozen=True)
class EnsembleParameters(YasaParameters):
    yasa_weight: float = parameter(
        0.5, translatable("The weight of YASA's model; our networks get the rest"), limits=(0, 1)
    )
    derivations: int = parameter(2, translatable("How many EEG derivations are combined"), limits=(1, 8))
