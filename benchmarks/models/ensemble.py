"""Train the networks of the `ensemble` stager: `python -m benchmarks.models.ensemble`. Needs PyTorch.

Each network leaves out a fifth of the subjects, so the shipped file can itself be validated by subject.
"""

from collections.abc import Sequence

import numpy as np
import torch
from torch import nn

from benchmarks.reference_data import ROOT
from benchmarks.sleep_edf_table import UNSCORED, Night, nights
from somnomark.methods.model_file import MODEL_SUFFIX, Model, save_model
from somnomark.methods.staging.network import DILATIONS, background, descriptors, network_inputs
from somnomark.methods.staging.probabilities import STAGES
from somnomark.methods.staging.table_features import ENTROPIES, SHARES, TABLE_COLUMNS, VARIANCES

FOLDS = 5
STEPS, BATCH, WINDOW = 2200, 32, 96
WIDTH = 48
_OCTAVES = np.log2([0.8, 2.3, 4.5, 9, 18, 35, 1.2, 5.5, 10, 18, 36])
"""The middle of each wavelet band, then of each spectral band."""


class Network(nn.Module):
    """The twin in PyTorch of one network of `somnomark.methods.staging.network`."""

    def __init__(self, input_count: int) -> None:
        super().__init__()
        self.read, self.mix = nn.Linear(input_count, 2 * WIDTH), nn.Linear(2 * WIDTH, WIDTH)
        self.context = nn.ModuleList(nn.Linear(3 * WIDTH, WIDTH) for _ in DILATIONS)
        self.decide = nn.Linear(WIDTH, len(STAGES))

    def forward(self, inputs: torch.Tensor, present: torch.Tensor) -> torch.Tensor:
        keep = present[..., None]
        state = self.mix(self.read(inputs).relu()) * keep
        for layer, reach in zip(self.context, DILATIONS, strict=True):
            padded = nn.functional.pad(state, (0, 0, reach, reach))
            around = torch.cat([padded[:, : -2 * reach], state, padded[:, 2 * reach :]], dim=2)
            state = (state + layer(around).relu()) * keep
        return self.decide(state)


class Stretch:
    """A night, or a piece of one that stands for a nap or an excerpt and is normalised by itself."""

    def __init__(self, values: np.ndarray, stages: np.ndarray, rng: np.random.Generator) -> None:
        count = len(stages) if rng.random() < 0.5 else round(np.exp(rng.uniform(np.log(10), np.log(800))))
        first = rng.integers(max(1, len(stages) - count))
        self.values, self.stages = values[first : first + count], stages[first : first + count]
        # A patient may spend the night in quite other proportions than these volunteers did.
        weights = np.exp(rng.normal(0, 1.2, len(STAGES)))[self.stages]
        self.background = background(rng.choice(self.values, len(self.values), p=weights / weights.sum()))

    def example(self, rng: np.random.Generator) -> tuple[np.ndarray, ...]:
        """A window of it as another montage might record it: inputs, presence and stages."""
        first = max(0, rng.integers(-WINDOW // 2, len(self.stages)))
        first = min(first, max(0, len(self.stages) - WINDOW))
        values, stages = self.values[first : first + WINDOW], self.stages[first : first + WINDOW]
        shift, own = _other_montage(rng), self.background.copy()
        own[0] += shift
        stretched = (values - self.background[0]) * np.exp(rng.normal(0, 0.33, len(shift)))
        inputs = network_inputs(stretched + own[0], own, high_band=rng.random() > 0.2)
        present = rng.random(len(stages)) > 0.01
        short = (0, WINDOW - len(stages))
        stages = np.pad(np.where(present, stages, UNSCORED), short, constant_values=UNSCORED)
        return np.pad(inputs, [short, (0, 0)]), np.pad(present, short), stages


def _other_montage(rng: np.random.Generator) -> np.ndarray:
    """A change in each descriptor from another gain, derivation and amplifier."""
    knots = np.log2([0.8, 3, 10, 20, 36])
    colour = np.interp(_OCTAVES, knots, rng.normal(0, [1.0, 0.6, 0.8, 0.8, 1.8]))
    shift = np.zeros(len(TABLE_COLUMNS))
    shift[VARIANCES] = colour[:6] + rng.normal(0, 1.2)
    shift[SHARES] = colour[6:] - (0.75 * colour[6] + 0.25 * colour[7:10].mean())
    shift[ENTROPIES] = rng.normal(0, 0.12, 6)
    return shift + rng.normal(0, 0.1, len(shift))


def _described(night: Night) -> tuple[np.ndarray, np.ndarray]:
    """Descriptors and stages, without the few flat epochs."""
    values = descriptors(night.features[:, TABLE_COLUMNS])
    live = np.isfinite(values).all(axis=1)
    return values[live], night.stages[live]


def train_network(training: Sequence[Night], seed: int) -> dict[str, np.ndarray]:
    rng = np.random.default_rng(seed)
    torch.manual_seed(seed)
    described = [_described(night) for night in training]
    stretches = [Stretch(values, stages, rng) for values, stages in described for _ in range(30)]
    network = Network(stretches[0].example(rng)[0].shape[1])
    optimiser = torch.optim.AdamW(network.parameters(), weight_decay=0.1)
    schedule = torch.optim.lr_scheduler.OneCycleLR(optimiser, 4e-3, total_steps=STEPS, pct_start=0.1)
    for _ in range(STEPS):
        batch = [stretches[n].example(rng) for n in rng.integers(len(stretches), size=BATCH)]
        inputs, present, stages = (torch.from_numpy(np.stack(part)) for part in zip(*batch, strict=True))
        loss = nn.functional.cross_entropy(network(inputs, present).mT, stages, ignore_index=UNSCORED)
        optimiser.zero_grad()
        loss.backward()
        optimiser.step()
        schedule.step()
    return {name: values.numpy() for name, values in network.state_dict().items()}


def main() -> None:
    subjects = sorted({night.subject for night in nights()})
    left_out = [subjects[fold::FOLDS] for fold in range(FOLDS)]
    networks = [
        train_network([night for night in nights() if night.subject not in unseen], seed)
        for seed, unseen in enumerate(left_out)
    ]
    card = {
        "data": "Features of the Fpz-Cz EEG of 194 nights, 100 subjects, of Sleep-EDF Expanded (Kemp et al.)",
        "licence": "ODC-By 1.0",
        "command": "python -m benchmarks.models.ensemble",
        "validation": "By subject: `left_out` lists the subjects that each network never saw.",
    }
    arrays = {name: np.stack([network[name] for network in networks]) for name in networks[0]}
    path = ROOT / "resources" / "somnomark_resources" / "models" / f"ensemble{MODEL_SUFFIX}"
    save_model(Model("ensemble", card, {"left_out": left_out}, arrays), path)


if __name__ == "__main__":
    main()
