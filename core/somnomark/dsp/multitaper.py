"""Multitaper spectra (Thomson, 1982)."""

from functools import lru_cache

import numpy as np
import scipy  # Loads `fft` on first use, which the window's first page does not wait for.

from somnomark.dsp.arrays import Floats


@lru_cache(maxsize=16)
def dpss_tapers(length: int, half_bandwidth: float, count: int) -> Floats:
    """Slepian's sequences, one a row, of unit energy. `half_bandwidth` is the product TW."""
    from scipy.linalg import eigh_tridiagonal

    n = np.arange(length)
    diagonal = ((length - 1) / 2 - n) ** 2 * np.cos(2 * np.pi * half_bandwidth / length)
    beside = n[1:] * (length - n[1:]) / 2
    _, vectors = eigh_tridiagonal(diagonal, beside, select="i", select_range=(length - count, length - 1))
    return np.ascontiguousarray(vectors[:, ::-1].T, dtype=np.float32)


def multitaper_psd(windows: Floats, rate: float, half_bandwidth: float) -> tuple[Floats, Floats]:
    """Frequencies, and the one-sided density in µV²/Hz of each window along the last axis."""
    length = windows.shape[-1]
    tapers = dpss_tapers(length, half_bandwidth, max(1, int(2 * half_bandwidth) - 1))
    centred = windows - windows.mean(axis=-1, keepdims=True)
    spectra = scipy.fft.rfft(centred[..., None, :] * tapers)
    return scipy.fft.rfftfreq(length, 1 / rate), 2 * np.mean(
        spectra.real**2 + spectra.imag**2, axis=-2
    ) / rate
