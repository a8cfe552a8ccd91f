"""A recording as a row of the study's features for each 2 s step."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from somnomark.dsp import frame_features
from somnomark.dsp.arrays import Floats, Integers, Mask
from somnomark.dsp.filters import resample
from somnomark.dsp.intervals import Intervals
from somnomark.errors import NotApplicableError
from somnomark.i18n import tr
from somnomark.methods.base import Inputs
from somnomark.methods.seizure.events import STEP, share_inside, step_count
from somnomark.progress import Progress
from somnomark.recording.signal import Signal

LEAST_RATE = 40.0
_BLOCK_STEPS = 128
_FLAT_MICROVOLTS = 1e-3


@dataclass(frozen=True)
class FeatureSet:
    compute: Callable[[Floats, float], Floats]
    seconds: float
    """The length of a frame, which is centred on its step."""
    top_hz: float
    """The highest frequency that the features depend on."""


FEATURE_SETS = {
    "mfcc": FeatureSet(frame_features.mfcc, 4.0, frame_features.MFCC_TOP_HZ),
    "lpc": FeatureSet(frame_features.lpc, STEP, np.inf),
    "psd": FeatureSet(frame_features.psd, STEP, frame_features.PSD_TOP_HZ),
    "cov": FeatureSet(frame_features.cov, STEP, LEAST_RATE / 2),
}


@dataclass(frozen=True, eq=False)
class StepBlock:
    steps: Integers
    """Those in which at least half of the channels are usable."""
    rows: Floats
    """NaN in the columns of a channel that is not."""
    activity: Floats
    """Steps by channels: the mean absolute slope, in µV/s."""


@dataclass(frozen=True)
class Montage:
    """The channels and the rate that a patient's features are computed from."""

    features: str
    channels: tuple[str, ...]
    rate: float

    @property
    def width(self) -> int:
        """The number of features."""
        silence = np.zeros((1, len(self.channels), round(LEAST_RATE * STEP)), dtype=np.float32)
        return int(FEATURE_SETS[self.features].compute(silence, LEAST_RATE).shape[1])

    def signals(self, inputs: Inputs) -> list[Signal]:
        """These channels in a recording. Raises `NotApplicableError`, naming those that it lacks."""
        found = {label: find_signal(inputs, label) for label in self.channels}
        if missing := [label for label, signal in found.items() if signal is None]:
            raise NotApplicableError(
                tr(
                    "the model needs channels that the recording lacks: {missing}. "
                    "Train one on the channels that it has.",
                    missing=", ".join(missing),
                )
            )
        signals = [signal for signal in found.values() if signal]
        slowest = min(signals, key=lambda signal: signal.rate)
        # A few percent, as between 250 and 256 Hz, change nothing that matters.
        if slowest.rate < 0.95 * (needed := min(self.rate, 2 * FEATURE_SETS[self.features].top_hz)):
            raise NotApplicableError(
                tr(
                    "{channel} is sampled at {rate:g} Hz, and the model needs {needed:g} Hz. "
                    "Train one on recordings at the lower rate.",
                    channel=slowest.label,
                    rate=slowest.rate,
                    needed=needed,
                )
            )
        return signals

    def blocks(self, inputs: Inputs, progress: Progress, wanted: Mask | None = None) -> Iterator[StepBlock]:
        """The features of every step, or of those `wanted`, a few minutes at a time."""
        signals, features = self.signals(inputs), FEATURE_SETS[self.features]
        count = step_count(inputs.duration) if inputs.duration >= features.seconds else 0
        clean = [inputs.clean(signal) for signal in signals]
        for first in range(0, count, _BLOCK_STEPS):
            progress(first / count)
            steps = np.arange(first, min(first + _BLOCK_STEPS, count))
            steps = steps if wanted is None else steps[wanted[steps]]
            if len(steps):
                frames = self._frames(signals, steps, features.seconds)
                usable = _usable(frames, steps, clean)
                frames[~usable] = np.nan
                if (kept := 2 * usable.sum(axis=1) >= len(signals)).any():
                    activity = np.abs(np.diff(frames[kept])).mean(axis=-1) * self.rate
                    yield StepBlock(steps[kept], features.compute(frames[kept], self.rate), activity)

    def _frames(self, signals: Sequence[Signal], steps: Integers, seconds: float) -> Floats:
        # At the ends a frame moves inwards. Padding would let a classifier tell where in a clip it is.
        duration = signals[0].duration
        starts = np.clip((steps + 0.5) * STEP - seconds / 2, 0, duration - seconds)
        origin, stop = max(starts[0] - 1, 0), min(starts[-1] + seconds + 1, duration)
        length, frames = round(seconds * self.rate), []
        for signal in signals:
            samples = resample(signal.read_bridged(origin, stop), signal.rate, self.rate)
            windows = sliding_window_view(np.pad(samples, (0, 2), "edge"), length)
            frames.append(
                windows[np.minimum(np.round((starts - origin) * self.rate).astype(int), len(windows) - 1)]
            )
        return np.stack(frames, axis=1)


def find_signal(inputs: Inputs, label: str) -> Signal | None:
    return next((signal for signal in inputs.eeg if signal.label == label), None) or inputs.derive(label)


def _usable(frames: Floats, steps: Integers, clean: Sequence[Intervals]) -> Mask:
    unspoiled = np.column_stack([share_inside(each, steps) > 0.99 for each in clean])
    return np.asarray(unspoiled & (np.ptp(frames, axis=-1) > _FLAT_MICROVOLTS))
