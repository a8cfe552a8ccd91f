"""The slow bins of a multitaper spectrogram, and how far they stand out from their surroundings."""

from functools import lru_cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from somnomark.dsp.arrays import Floats
from somnomark.dsp.multitaper import dpss_tapers
from somnomark.methods.kcomplex.parameters import MultitaperParameters
from somnomark.methods.kcomplex.waves import average
from somnomark.recording.signal import Block


def prominence(block: Block, rate: float, settings: MultitaperParameters, floor: float) -> Floats:
    """In dB, for each window that starts from `block.start` on, one every `settings.step`.

    `floor`, in µV²/Hz, is added to the power before its logarithm is taken. The block needs a margin of
    `settings.background` and a window.
    """
    projection = _projection(rate, settings.window, settings.resolution, settings.max_frequency)
    step, length = settings.step, projection.shape[-1]
    margin = round(settings.background / step)
    first, stop = (int(np.ceil(time / step - 1e-6)) for time in (block.start, block.stop))
    starts = np.round((np.arange(first - margin, stop + margin) * step - block.origin) * rate).astype(int)
    parts = projection.reshape(-1, length) @ sliding_window_view(block.samples, length)[starts].T
    power = np.square(parts).reshape(*projection.shape[:2], -1).sum(axis=1)
    level = 10 * np.log10(power + floor).mean(axis=0)
    return (average(level, settings.short_average / step) - average(level, margin))[margin:-margin]


@lru_cache(maxsize=4)
def _projection(rate: float, window: float, resolution: float, max_frequency: float) -> Floats:
    """Tapered cosines and sines of the slow bins alone, so that no whole spectrum is ever computed.

    The axes are the bin, the taper with its two phases, and the sample.
    """
    length, half_bandwidth = round(window * rate), window * resolution / 2
    tapers = dpss_tapers(length, half_bandwidth, max(1, int(2 * half_bandwidth) - 1))
    fft_size = 1 << (length - 1).bit_length()
    bins = np.arange(int(max_frequency * fft_size / rate) + 1)
    phases = 2 * np.pi * np.outer(bins, np.arange(length))[:, None] / fft_size
    projection = np.concatenate([np.cos(phases) * tapers, np.sin(phases) * tapers], axis=1)
    return np.asarray(projection / np.sqrt(rate * len(tapers)), dtype=np.float32)
