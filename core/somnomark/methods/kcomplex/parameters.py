"""What can be set in the K-complex detectors."""

from dataclasses import dataclass

from somnomark.i18n import translatable
from somnomark.methods.parameters import parameter


@dataclass(frozen=True)
class StandoutParameters:
    min_size: float = parameter(
        88.0,
        translatable("The size that a wave needs in an ordinary sleeper. It is scaled to suit this one."),
        unit="µV",
        limits=(20, 500),
    )
    min_prominence: float = parameter(
        5.5,
        translatable("How far slow power should stand above the 5 s around it. Less makes a wave doubtful."),
        unit="dB",
        limits=(2, 15),
    )
    min_amplitude: float = parameter(
        0.0,
        translatable("A fixed least peak-to-peak amplitude, for rules that ask for one, such as 75 µV."),
        unit="µV",
        limits=(0, 2000),
    )
    use_eog: bool = parameter(True, translatable("Doubt a wave that is larger in the EOG than in the EEG."))


@dataclass(frozen=True)
class MultitaperParameters:
    min_amplitude: float = parameter(
        150.0,
        translatable("The least peak-to-peak amplitude. The study's 75 µV was measured on a halved signal."),
        unit="µV",
        limits=(1, 2000),
    )
    max_duration: float = parameter(
        2.0, translatable("A wave must be shorter than this."), unit="s", limits=(0.5, 5)
    )
    percentile: float = parameter(
        95.0,
        translatable("Slow power must stand out more than in this share of clean NREM sleep."),
        unit="%",
        limits=(50, 99.9),
    )
    max_frequency: float = parameter(
        3.0, translatable("The top of the band that counts as slow power."), unit="Hz", limits=(1, 8)
    )
    window: float = parameter(
        1.0, translatable("The length of the spectrogram's windows."), unit="s", limits=(0.5, 4)
    )
    step: float = parameter(
        0.05, translatable("The time from one window to the next."), unit="s", limits=(0.02, 0.5)
    )
    resolution: float = parameter(
        4.0,
        translatable("The spectral resolution, which sets the number of tapers."),
        unit="Hz",
        limits=(2, 8),
    )
    short_average: float = parameter(
        0.5, translatable("Slow power is averaged over this long."), unit="s", limits=(0.05, 2)
    )
    background: float = parameter(
        5.0, translatable("Power and waves are judged against this much signal."), unit="s", limits=(2, 30)
    )
    smoothing: float = parameter(
        0.15, translatable("The moving average in which waves are traced."), unit="s", limits=(0.02, 0.5)
    )
