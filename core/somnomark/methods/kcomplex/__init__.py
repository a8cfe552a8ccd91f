"""Methods that propose K-complexes. The first listed is the default."""

from somnomark.i18n import translatable
from somnomark.methods.base import Method, Task
from somnomark.methods.kcomplex.parameters import MultitaperParameters, StandoutParameters

METHODS: tuple[Method, ...] = (
    Method(
        name="kc-standout",
        task=Task.KCOMPLEXES,
        summary=translatable("Single waves that stand out from the sleeper's own background."),
        credit=translatable("Somnomark, on a measure by G. H. B. S. Oliveira"),
        function="somnomark.methods.kcomplex.standout:detect",
        parameters=StandoutParameters,
    ),
    Method(
        name="mt-kcd",
        task=Task.KCOMPLEXES,
        summary=translatable("Large waves where a multitaper spectrogram shows a burst of slow activity."),
        credit="G. H. B. S. Oliveira, UFMA, 2019",
        function="somnomark.methods.kcomplex.multitaper:detect",
        parameters=MultitaperParameters,
    ),
)
