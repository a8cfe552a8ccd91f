"""What each second of a channel is like, in the few numbers from which its faults can be told."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from functools import lru_cache
from typing import Self

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from somnomark.dsp.arrays import Floats, Integers

MAINS = (50.0, 60.0)
LEAST_RATE = 16.0
LEAST_PLATEAU = 0.08
"""The smooth crest of a slow wave stays under this share."""
_FAST = (22.0, 26.0, 30.0, 34.0, 44.0)
"""In Hz, where muscle is sampled: above spindles, and clear of the mains and of 60 Hz aliased to 40."""
_FAST_WIDTH = 25.0
_LOWEST_ALIAS = 25.0
"""Mains that a low rate folds to below this could not be told from EEG."""
_PARTS = 8
_HARMLESS_OFFSET = 10.0
_PLATEAU_TOLERANCE = 0.002
_STEP_SAMPLING = 8
_LEAST_STEPS = 40
"""A signal that spans fewer steps of its converter rests on its extremes without being clipped."""


@dataclass(frozen=True, eq=False)
class Seconds:
    """One entry a second, in the signal's unit. NaN where any of that second is missing."""

    low: Floats
    high: Floats
    halves: Floats
    """The mean of each half, in two columns."""
    level: Floats
    """The standard deviation, without the mains."""
    slow: Floats
    """That of the part below about 4 Hz."""
    fast: Floats
    """The root mean square from 20 to 45 Hz."""
    mains: Floats
    """The root mean square at each of `MAINS`, in two columns."""
    plateau: Floats
    """The share of samples that rest on the lowest or the highest value."""

    @classmethod
    def joined(cls, parts: Sequence[Self]) -> Self:
        return cls(*(np.concatenate([getattr(part, each.name) for part in parts]) for each in fields(cls)))


def describe_seconds(samples: Floats, rate: float) -> Seconds:
    """Every whole second of `samples`. A few passes and one product of matrices keep this fast."""
    windows = _windows(samples, rate)
    offsets = _offsets(windows)
    centred = windows - offsets[:, None] if offsets.any() else windows
    projected = np.ascontiguousarray((centred @ _basis(rate).T).T)
    parts, powers = projected[:_PARTS], np.square(projected[_PARTS:])
    hum = powers[: 2 * len(MAINS)].reshape(len(MAINS), 2, len(windows)).sum(axis=1)
    mean = parts.sum(axis=0) / _PARTS
    variance = np.vecdot(centred, centred) / windows.shape[1] - np.square(mean)
    slow = np.square(parts - mean).sum(axis=0) / _PARTS
    extremes = np.array([windows.argmin(axis=1), windows.argmax(axis=1)])
    bounds = windows[np.arange(len(windows)), extremes]
    return Seconds(
        low=bounds[0],
        high=bounds[1],
        halves=(parts.reshape(2, _PARTS // 2, len(windows)).sum(axis=1) / (_PARTS // 2) + offsets).T,
        level=np.sqrt(np.maximum(variance - hum.sum(axis=0), slow)),
        slow=np.sqrt(slow),
        fast=np.sqrt(powers[2 * len(MAINS) :].sum(axis=0)),
        mains=np.sqrt(hum.T),
        plateau=_plateaus(windows, extremes, bounds),
    )


def _offsets(windows: Floats) -> Floats:
    """What to subtract first. An amplifier with no high-pass has offsets that would swamp float32 squares."""
    firsts = windows[:, 0].copy()
    small = np.abs(firsts).sum() < _HARMLESS_OFFSET * np.abs(windows[:, -1] - firsts).sum()
    return np.zeros_like(firsts) if small else firsts


def _windows(samples: Floats, rate: float) -> Floats:
    """A row for each second. At a fractional rate, each starts on the nearest sample."""
    length = int(rate)
    count = len(samples) // length if length == rate else int((len(samples) + 1) / rate)
    if length == rate or not count:
        return samples[: count * length].reshape(count, length)
    starts = np.minimum(np.round(np.arange(count) * rate).astype(int), len(samples) - length)
    return np.asarray(sliding_window_view(samples, length)[starts])


@lru_cache(maxsize=16)
def _basis(rate: float) -> Floats:
    """Rows that give the means of `_PARTS` parts, then both phases at the mains and in the fast band."""
    length = int(rate)
    edges = np.linspace(0, length, _PARTS + 1)
    means = np.diff(np.clip(edges[:, None] - np.arange(length), 0, 1), axis=0) * _PARTS / length
    taper = np.hanning(length + 2)[1:-1]

    def phases(frequency: float) -> Floats:
        angles = 2 * np.pi * frequency * np.arange(length) / rate
        rows = np.array([np.cos(angles), np.sin(angles)]) * taper
        return np.asarray(rows - rows.sum(axis=1, keepdims=True) * taper / taper.sum())

    def seen(mains: float) -> float:
        alias = abs(mains - rate * round(mains / rate))
        return 0.0 if alias < _LOWEST_ALIAS else 1.0 if alias == rate / 2 else np.sqrt(2)

    hum = [phases(each) * seen(each) / taper.sum() for each in MAINS]
    sampled = [each for each in _FAST if each < rate / 2]
    density = 2 / (rate * np.square(taper).sum())
    fast = [phases(each) * np.sqrt(density * _FAST_WIDTH / len(sampled)) for each in sampled]
    return np.vstack([means, *hum, *fast], dtype=np.float32)


def _plateaus(windows: Floats, extremes: Integers, bounds: Floats) -> Floats:
    """Samples are counted only in the few seconds whose extreme is matched two samples away."""
    spread = bounds[1] - bounds[0]
    tolerance = _PLATEAU_TOLERANCE * spread
    nearby = windows[
        np.arange(len(windows)), np.where(extremes + 2 < windows.shape[1], extremes + 2, extremes - 2)
    ]
    suspect = np.flatnonzero((np.abs(nearby - bounds) <= tolerance).any(axis=0) & (spread > 0))
    above_low, margin = windows[suspect] - bounds[0, suspect, None], tolerance[suspect, None]
    resting = (above_low <= margin) | (above_low >= spread[suspect, None] - margin)
    shares = np.zeros(len(windows), dtype=np.float32)
    shares[suspect] = resting.sum(axis=1) / windows.shape[1]
    if (shares >= LEAST_PLATEAU).any():
        shares[spread < _LEAST_STEPS * _finest_step(windows[::_STEP_SAMPLING])] = 0
    return shares


def _finest_step(windows: Floats) -> float:
    """The converter's resolution, as far as it shows; zero where nothing moves."""
    steps = np.abs(np.diff(windows))
    moving = steps[steps > 0]
    return float(moving.min()) if len(moving) else 0.0
