"""The dictionary of a matching pursuit, and the search of it for the best atom of each window.

The atoms of one width and centre are the bins of one Fourier transform, so only the best bin of such a
frame is kept, and it is searched again only when a subtraction has touched it.
"""

import math
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import fft

from somnomark.dsp.arrays import Floats, Integers
from somnomark.dsp.pursuit_atoms import Shapes

_REACH = 1.5
"""In widths. Beyond it, a Gaussian is under a thousandth of its peak."""
_TOUCHING = 1.6
"""Two Gaussians further apart than this, in their joint width, overlap by less than a thousandth."""
_HALF_OCTAVES = (0.25, 3.0)
"""Seconds. Widths rise by octaves, and by half octaves in this range, which holds the EEG's short events."""


class Scale(NamedTuple):
    """The atoms of one width: at these centres, and at each frequency of the envelope's transform."""

    width: float
    """In samples."""
    centres: Integers
    envelope: Floats
    weights: Floats
    """One over the energy of each frequency's cosine, and of its sine, in turn."""


def dictionary(count: int, rate: float) -> list[Scale]:
    """For windows of `count` samples: Gabor atoms, and plain sinusoids. Dirac impulses need no table."""
    widths = [2 ** (n / 2) for n in range(4, math.floor(2 * math.log2(count / 2)) + 1)]
    shortest, longest = (seconds * rate for seconds in _HALF_OCTAVES)
    kept = [width for n, width in enumerate(widths) if n % 2 == 0 or shortest < width < longest]
    return [_scale(width, count) for width in (*kept, math.inf)]


def _scale(width: float, count: int) -> Scale:
    half = min(fft.next_fast_len(math.ceil(min(_REACH * width, count)), real=True), count // 2)
    lags = np.arange(-half, half)
    envelope = np.exp(-np.pi * (lags / width) ** 2)
    energy = np.sum(envelope**2)
    # cos² and sin² are (1 ± cos 2x) / 2.
    doubled = fft.fft(fft.ifftshift(envelope**2)).real[2 * np.arange(half + 1) % len(lags)]
    energies = np.column_stack([energy + doubled, energy - doubled]).ravel() / 2
    weights = np.divide(1, energies, out=np.zeros_like(energies), where=energies > 1e-6 * energy)
    frames = max(1, math.ceil(2 * count / width))
    centres = (count // 2 + np.arange(frames) * count // frames) % count
    return Scale(width, centres, envelope.astype(np.float32), weights.astype(np.float32))


class Search:
    """Keeps track of the atoms that would take the most energy from `residual`, which its owner changes."""

    def __init__(self, residual: Floats, rate: float) -> None:
        self._residual, self._rate = residual, rate
        windows, self._count = residual.shape
        self._scales = dictionary(self._count, rate)
        frames = [len(scale.centres) for scale in self._scales]
        self._edges = np.cumsum([0, *frames]).tolist()
        self._centres = np.concatenate([scale.centres for scale in self._scales]).astype(np.float32)
        self._widths = np.repeat([scale.width for scale in self._scales], frames).astype(np.float32)
        self._bin_sizes = np.repeat([rate / len(scale.envelope) for scale in self._scales], frames)
        self._energies = np.zeros((windows, sum(frames)), dtype=np.float32)
        self._bins = np.zeros((windows, sum(frames)), dtype=np.intp)
        self._wrapped = np.empty((windows, self._count + self._count // 2 * 2), dtype=np.float32)
        # For each scale, the samples under its envelope, by window and centre.
        self._views = [
            sliding_window_view(self._wrapped[:, self._count // 2 - size // 2 :], size, axis=1)
            for size in (len(scale.envelope) for scale in self._scales)
        ]
        self.refresh(np.zeros(windows), np.full(windows, np.inf))

    def best(self) -> Shapes:
        rows = np.arange(len(self._residual))
        frame, sample = self._energies.argmax(axis=1), np.abs(self._residual).argmax(axis=1)
        dirac = self._residual[rows, sample] ** 2 > self._energies[rows, frame]
        return Shapes(
            centre=np.where(dirac, sample, self._centres[frame]).astype(float) / self._rate,
            frequency=np.where(dirac, 0.0, self._bins[rows, frame] * self._bin_sizes[frame]),
            width=np.where(dirac, 0.0, self._widths[frame]).astype(float) / self._rate,
            chirp=np.zeros(len(rows)),
        )

    def refresh(self, centre: Floats, width: Floats) -> None:
        """Call after an atom of this centre and width, in seconds, was taken from each window."""
        at, spread = ((values[:, None] * self._rate).astype(np.float32) for values in (centre, width))
        distance = np.abs(self._centres - at)
        touched = np.minimum(distance, self._count - distance) ** 2 < _TOUCHING**2 * (
            self._widths**2 + spread**2
        )
        half = self._count // 2
        np.concatenate(
            [self._residual[:, -half:], self._residual, self._residual[:, :half]], 1, self._wrapped
        )
        for scale, view, (first, stop) in zip(self._scales, self._views, pairwise(self._edges), strict=True):
            rows, frames = np.nonzero(touched[:, first:stop])
            cut = view[rows, scale.centres[frames]]
            cut *= scale.envelope
            parts = fft.rfft(cut).view(np.float32)
            parts *= parts
            parts *= scale.weights
            energies = parts[:, ::2] + parts[:, 1::2]
            self._bins[rows, first + frames] = bins = energies.argmax(axis=1)
            self._energies[rows, first + frames] = energies[np.arange(len(bins)), bins]
