"""A discrete wavelet transform that runs on into the real signal, and the moments of its coefficients."""

import numpy as np
import pywt

from somnomark.dsp.arrays import Floats


def samples_needed(count: int, wavelet: str, levels: int) -> int:
    """The samples that `decompose` reads to describe `count` of them."""
    step: int = 2**levels
    overhang: int = pywt.Wavelet(wavelet).dec_len - 2
    return -(-count // step) * step + overhang * (step - 1)


def decompose(samples: Floats, count: int, wavelet: str, levels: int) -> list[Floats]:
    """The details of the first `count` samples of the last axis, finest first, and then the approximation.

    Coefficient l of a level is Σ filter[k] · previous[2l + k]. `count` is rounded up so that every level
    halves exactly. Where a filter runs past it, it meets the samples that follow: no zeros, mirror or wrap.
    """
    needed = samples_needed(count, wavelet, levels)
    if samples.shape[-1] < needed:
        raise ValueError(f"{needed} samples are needed, not {samples.shape[-1]}")
    # PyWavelets adds this many coefficients at each end, where its filter meets the padding.
    padded = pywt.Wavelet(wavelet).dec_len // 2 - 1
    inner = slice(padded, -padded or None)
    approximation, kept, sets = samples[..., :needed], -(-count // 2**levels) * 2**levels, []
    for _ in range(levels):
        approximation, detail = (each[..., inner] for each in pywt.dwt(approximation, wavelet, "zero"))
        kept //= 2
        sets.append(detail[..., :kept])
    return [*sets, approximation]


def moments(values: Floats) -> Floats:
    """Population variance, skewness and excess kurtosis of the last axis, which they replace.

    Constant values have no shape, and get 0 for both.
    """
    centred = values - values.mean(axis=-1, keepdims=True, dtype=float)
    variance = np.mean(centred**2, axis=-1)
    varies = variance > 0
    standard = centred / np.sqrt(np.where(varies, variance, 1.0))[..., None]
    squares = standard**2
    skewness, kurtosis = np.mean(squares * standard, axis=-1), np.mean(squares**2, axis=-1)
    return np.stack([variance, skewness, np.where(varies, kurtosis - 3, 0.0)], axis=-1)
