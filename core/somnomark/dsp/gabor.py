"""The Gabor transform (Gabor, 1946): a Fourier transform under a sliding Gaussian window."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from somnomark.dsp.arrays import Floats


def gabor_power(
    samples: Floats, rate: float, frequencies: Floats, width: float, hop: int = 1, length: float = 2.0
) -> Floats:
    """Frequencies × times, for every `hop`-th sample. A steady sine of amplitude A reads A².

    `width` is the Gaussian's σ, and `length` what it is cut to, in seconds. Beyond its ends, the signal
    keeps its first and last value.
    """
    reach = round(length * rate / 2)
    lags = np.arange(-reach, reach + 1) / rate
    window = np.exp(-0.5 * (lags / width) ** 2)
    waves = np.exp(-2j * np.pi * np.outer(lags, frequencies)) * (2 * window / window.sum())[:, None]
    # The cut ends of a wide window would let an electrode's offset leak into every frequency.
    waves -= waves.mean(axis=0)
    frames = sliding_window_view(np.pad(samples.astype(np.float32), reach, "edge"), len(lags))[::hop]
    parts = np.concatenate([waves.real.T, waves.imag.T], dtype=np.float32) @ np.ascontiguousarray(frames).T
    parts *= parts
    return np.asarray(parts[: len(frequencies)] + parts[len(frequencies) :])
