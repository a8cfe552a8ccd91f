"""The parameters of the spindle methods."""

from dataclasses import dataclass

from somnomark.i18n import translatable
from somnomark.methods.parameters import parameter


@dataclass(frozen=True)
class _Criteria:
    """The ranges of the two frequencies do not meet, so any choice of them makes a band."""

    low_frequency: float = parameter(
        11.0, translatable("Lowest frequency of a spindle"), unit="Hz", limits=(9.0, 13.0)
    )
    high_frequency: float = parameter(
        16.0, translatable("Highest frequency of a spindle"), unit="Hz", limits=(13.5, 18.0)
    )
    min_duration: float = parameter(0.5, translatable("Shortest spindle"), unit="s", limits=(0.25, 1.5))


@dataclass(frozen=True)
class GaborParameters(_Criteria):
    threshold: float = parameter(
        7.5,
        translatable("Amplitude, from zero to peak, that a spindle must stay above"),
        unit="µV",
        limits=(0.5, 100.0),
    )
    width: float = parameter(
        0.25, translatable("Standard deviation of the Gaussian window"), unit="s", limits=(0.1, 0.4)
    )
