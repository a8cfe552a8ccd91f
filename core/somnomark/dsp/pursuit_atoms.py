"""Real Gabor atoms on a circular window: fitting one to a signal, and moving it to where it fits best.

An atom is `amplitude · exp(-π(t/width)²) · cos(2π·frequency·t + π·chirp·t² + phase)`, with t counted from its
centre. Every function works on many windows at once, with one atom for each.
"""

from typing import NamedTuple

import numpy as np

from somnomark.dsp.arrays import Floats, Mask

_STEEPEST_CHIRP = 8.0
_LEAST_CHIRPING_CYCLES = 3
_DIRAC_WIDTH = 1e-9
_RIDGE = 1e-6


class Shapes(NamedTuple):
    """In seconds, Hz and Hz/s. A Dirac impulse has a width of zero, and a plain sinusoid of infinity."""

    centre: Floats
    frequency: Floats
    width: Floats
    chirp: Floats


class Fit(NamedTuple):
    """The projection of each window on its atom, at the best phase."""

    shapes: Shapes
    amplitude: Floats
    phase: Floats
    energy: Floats
    waves: Floats
    moments: np.ndarray
    """Of time, of orders 0 to 2, in the product of the window and the complex atom."""


def fit_atoms(windows: Floats, rate: float, shapes: Shapes) -> Fit:
    count = windows.shape[1]
    centre, frequency, width, chirp = (values[:, None].astype(np.float32) for values in shapes)
    lags = np.arange(count, dtype=np.float32) - centre * np.float32(rate)
    lags -= count * np.rint(lags / count)
    lags /= np.float32(rate)
    # The floor keeps denormal numbers, which are slow, out of the tails.
    envelope = np.exp(np.maximum(-np.pi * (lags / np.maximum(width, _DIRAC_WIDTH)) ** 2, -30))
    angle = (2 * np.pi * frequency + np.pi * chirp * lags) * lags
    pair = np.stack([np.cos(angle), np.sin(angle)], axis=1) * envelope[:, None]
    timed = windows * lags
    products = (np.stack([windows, timed, timed * lags], axis=1) @ pair.mT).astype(float)
    weights = _solved(np.vecdot(pair[:, :, None], pair[:, None]).astype(float), products[:, 0])
    return Fit(
        shapes,
        amplitude=np.hypot(*weights.T),
        phase=np.arctan2(-weights[:, 1], weights[:, 0]),
        energy=np.vecdot(weights, products[:, 0]),
        waves=(weights[:, None].astype(np.float32) @ pair)[:, 0],
        moments=products[..., 0] - 1j * products[..., 1],
    )


def _solved(gram: Floats, products: Floats) -> Floats:
    """The weights of the cosine and the sine. The slight ridge holds at 0 Hz, where there is no sine."""
    (cosine, shared), (_, sine) = np.moveaxis(gram, 0, -1)
    ridge = _RIDGE * (cosine + sine)
    cosine, sine, (first, second) = cosine + ridge, sine + ridge, products.T
    weights = np.array([sine * first - shared * second, cosine * second - shared * first])
    return np.asarray(weights / (cosine * sine - shared**2)).T


def refined(windows: Floats, rate: float, fit: Fit, *, chirps: bool) -> Fit:
    """Each atom one step nearer its best shape. One that the step would make worse stays as it is."""
    if not _movable(fit.shapes).any():
        return fit
    trial = fit_atoms(windows, rate, _stepped(fit, rate, windows.shape[1] / rate, chirps))
    better = trial.energy > fit.energy

    def choose(new: Floats, old: Floats) -> Floats:
        return np.where(better, new.T, old.T).T

    return Fit(Shapes(*map(choose, trial.shapes, fit.shapes)), *map(choose, trial[1:], fit[1:]))


def _movable(shapes: Shapes) -> Mask:
    """Not impulses or sinusoids, nor atoms of under a cycle, whose negative frequency spoils the moments."""
    return np.asarray(shapes.frequency * np.where(np.isfinite(shapes.width), shapes.width, 0) >= 1)


def _stepped(fit: Fit, rate: float, length: float, chirps: bool) -> Shapes:
    """The shape of the Gaussian chirp that would have given the fit's moments.

    The product of two such chirps is a third, so its complex mean and variance give the unknown one exactly.
    """
    centre, frequency, width, chirp = fit.shapes
    with np.errstate(all="ignore"):
        mean, square = fit.moments[:, 1:].T / fit.moments[:, 0]
        drifts = chirps & (frequency * width >= _LEAST_CHIRPING_CYCLES)
        variance = np.where(drifts, square - mean**2, (square - mean**2).real)
        own = np.pi / width**2
        curvature = 1 / (2 * variance) - own - 1j * np.pi * chirp
        decay = np.clip(curvature.real, np.maximum(own / 3, 4 * np.pi / length**2), own * 3)
        new_chirp = np.clip(-curvature.imag / np.pi, -_STEEPEST_CHIRP, _STEEPEST_CHIRP)
        slope = 2 * mean * (decay + own + 1j * np.pi * (chirp - new_chirp))
        shift = np.clip(slope.real / (2 * decay), -width / 2, width / 2)
        new_frequency = np.clip(frequency + slope.imag / (2 * np.pi) + new_chirp * shift, 0, rate / 2)
        stepped = np.array([(centre + shift) % length, new_frequency, np.sqrt(np.pi / decay), new_chirp])
    return Shapes(*np.where(np.isfinite(stepped).all(axis=0) & _movable(fit.shapes), stepped, fit.shapes))
