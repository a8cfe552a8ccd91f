"""Methods that propose sleep spindles. The first listed is the default."""

from somnomark.i18n import translatable
from somnomark.methods.base import Method, Task
from somnomark.methods.spindle.parameters import GaborParameters

_STUDY = translatable(
    "A Brazilian master's dissertation that compares the Gabor transform and matching pursuit on spindles"
)

METHODS: tuple[Method, ...] = (
    Method(
        "gabor",
        Task.SPINDLES,
        translatable("Runs of high amplitude at 11-16 Hz in a Gabor transform"),
        _STUDY,
        "somnomark.methods.spindle.gabor:detect",
        GaborParameters,
    ),
)
