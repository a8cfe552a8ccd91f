"""What can be set in the check of signal quality."""

from dataclasses import dataclass

from somnomark.i18n import translatable
from somnomark.methods.parameters import parameter


@dataclass(frozen=True)
class QualityParameters:
    min_flat: float = parameter(
        2.0, translatable("How long a channel must stay flat to be marked."), unit="s", limits=(1, 600)
    )
    mains_ratio: float = parameter(
        1.0,
        translatable("Mains hum is marked from this multiple of the channel's usual size."),
        limits=(0.2, 1000),
    )
    movement_ratio: float = parameter(
        8.0,
        translatable("A sway or a burst of muscle is marked from this multiple of the channel's usual one."),
        limits=(3, 1000),
    )
    join_within: float = parameter(
        5.0, translatable("Faults no farther apart than this become one mark."), unit="s", limits=(0, 60)
    )
