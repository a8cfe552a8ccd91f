"""The stagers of two dissertations: a readable tree, and a random forest on wavelet statistics."""

from somnomark.i18n import translatable
from somnomark.methods.base import Method, Task
from somnomark.methods.staging.published.parameters import RuleTreeParameters, WaveletForestParameters

RULE_TREE, WAVELET_FOREST = "rule-tree", "wavelet-forest"
BY_SUBJECT, STUDY = "by-subject", "study"

PUBLISHED: tuple[Method, ...] = (
    Method(
        name=RULE_TREE,
        task=Task.STAGES,
        summary=translatable("A small decision tree on relative thresholds, which shows its reasons"),
        credit="I. B. W. Dotta, UNIFEI, 2015",
        function=f"{__name__}.rule_tree:stage",
        parameters=RuleTreeParameters,
        trainer=f"{__name__}.rule_training:train",
        protocols=(BY_SUBJECT, STUDY),
    ),
    Method(
        name=WAVELET_FOREST,
        task=Task.STAGES,
        summary=translatable("A random forest on wavelet statistics of one EEG, in 2 to 6 classes"),
        credit="T. L. T. da Silveira, UFSM, 2016",
        function=f"{__name__}.wavelet_forest:stage",
        parameters=WaveletForestParameters,
        trainer=f"{__name__}.forest_training:train",
        protocols=(BY_SUBJECT, STUDY),
    ),
)
