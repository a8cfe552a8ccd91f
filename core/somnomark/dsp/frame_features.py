"""Four descriptions of multichannel EEG frames, as compared by J. P. da Silva Júnior (UFC, 2019).

Each takes frames shaped (steps, channels, samples) and returns one row a step. A frame of NaN gives NaN in
the columns of its channel, and leaves the others as they are.
"""

from functools import lru_cache

import numpy as np
from scipy import fft

from somnomark.dsp.arrays import Floats

PSD_BANDS, PSD_TOP_HZ = 8, 30.0
LPC_ORDER = 4
MFCC_COUNT, MFCC_TOP_HZ = 5, 40.0

_LOWEST_HZ = 0.5
_MEL_FILTERS, _LIFTER = 40, 20
_LEAST_POWER = 1e-12


def psd(frames: Floats, rate: float) -> Floats:
    """Welch's density in dB, averaged in equal bands. The study's 128 and 256 samples are 0.5 and 1 s."""
    width, size = round(rate / 2), round(rate)
    window = np.exp(-0.5 * np.linspace(-2.5, 2.5, width, dtype=np.float32) ** 2)
    pieces = _centred(frames)[..., : frames.shape[-1] // width * width].reshape(*frames.shape[:2], -1, width)
    density = _power(pieces * window, size).mean(axis=-2) * (2 / (rate * np.sum(window**2)))
    edges = np.linspace(_LOWEST_HZ, min(PSD_TOP_HZ, rate / 2), PSD_BANDS + 1)[:, None]
    frequencies = fft.rfftfreq(size, 1 / rate)
    inside = (frequencies > edges[:-1]) & (frequencies <= edges[1:])
    means = (inside / inside.sum(axis=1, keepdims=True)).T.astype(np.float32)
    return _rows(10 * np.log10(density + _LEAST_POWER) @ means)


def lpc(frames: Floats, _rate: float) -> Floats:
    """The coefficients of x[n] = a1 x[n-1] + ... + a4 x[n-4], by the Yule-Walker equations."""
    # Oversampled EEG makes these equations nearly singular, which single precision cannot bear.
    centred = _centred(np.nan_to_num(frames).astype(float))
    count = centred.shape[-1]
    lags = np.arange(LPC_ORDER + 1)
    products = np.stack([np.vecdot(centred[..., lag:], centred[..., : count - lag]) for lag in lags], axis=-1)
    products[..., 0] += _LEAST_POWER
    toeplitz = products[..., np.abs(lags[:-1, None] - lags[:-1])]
    coefficients = np.linalg.solve(toeplitz, products[..., 1:, None])[..., 0]
    return _rows(np.where(np.isnan(frames[..., :1]), np.nan, coefficients))


def mfcc(frames: Floats, rate: float) -> Floats:
    """Mel-frequency cepstral coefficients c0 to c4 of the periodogram, liftered."""
    filters, cosines = _cepstral_matrices(frames.shape[-1], rate)
    spectrum = fft.rfft(_centred(frames))[..., : len(filters)]
    power = (spectrum.real**2 + spectrum.imag**2).reshape(-1, len(filters))
    return np.asarray(np.log(power @ filters + _LEAST_POWER) @ cosines).reshape(len(frames), -1)


def cov(frames: Floats, _rate: float) -> Floats:
    """The upper triangle of the channels' covariance, weighted to keep its norm, then z-scored."""
    centred = _centred(frames)
    rows, columns = np.triu_indices(frames.shape[1])
    vectors = (centred @ centred.swapaxes(1, 2))[:, rows, columns] * np.where(rows == columns, 1, np.sqrt(2))
    known = np.maximum(np.isfinite(vectors).sum(axis=1, keepdims=True), 1)
    vectors -= np.nansum(vectors, axis=1, keepdims=True) / known
    return _rows(vectors / np.sqrt(np.nansum(vectors**2, axis=1, keepdims=True) / known + _LEAST_POWER))


@lru_cache(maxsize=8)
def _cepstral_matrices(length: int, rate: float) -> tuple[Floats, Floats]:
    """From squared spectrum to mel bands, and from their logarithms to liftered coefficients."""
    top = min(MFCC_TOP_HZ, rate / 2)
    lowest, highest = 1125 * np.log1p(np.array([_LOWEST_HZ, top]) / 700)
    mels = np.linspace(lowest, highest, _MEL_FILTERS + 2)
    corners = 700 * np.expm1(mels / 1125)
    frequencies = fft.rfftfreq(length, 1 / rate)
    used = frequencies[frequencies <= top]
    triangles = [np.interp(used, corners[n : n + 3], (0, 1, 0)) for n in range(_MEL_FILTERS)]
    lifter = 1 + _LIFTER / 2 * np.sin(np.pi * np.arange(MFCC_COUNT) / _LIFTER)
    cosines = fft.dct(np.eye(_MEL_FILTERS), norm="ortho")[:, :MFCC_COUNT] * lifter
    return (np.transpose(triangles) * 2 / (rate * length)).astype(np.float32), cosines.astype(np.float32)


def _centred(frames: Floats) -> Floats:
    return np.asarray(frames - frames.mean(axis=-1, keepdims=True))


def _power(frames: Floats, size: int) -> Floats:
    spectrum = fft.rfft(frames, size)
    return np.asarray(spectrum.real**2 + spectrum.imag**2)


def _rows(values: Floats) -> Floats:
    return values.reshape(len(values), -1).astype(np.float32)
