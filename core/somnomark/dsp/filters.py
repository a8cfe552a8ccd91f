"""Zero-phase filtering and resampling. SciPy's signal package is slow to import, so it is not used."""

from fractions import Fraction

import numpy as np
import scipy  # Loads `fft` on first use, which the window's first page does not wait for.

from somnomark.dsp.arrays import Floats


def butterworth_gain(frequencies: Floats, low: float | None, high: float | None, order: int) -> Floats:
    """The gain of Butterworth high-pass and low-pass filters in series, each -3 dB at its edge."""
    power = np.ones_like(frequencies)
    with np.errstate(divide="ignore", over="ignore"):
        if low:
            power /= 1 + (low / frequencies) ** (2 * order)
        if high:
            power /= 1 + (frequencies / high) ** (2 * order)
    return np.asarray(np.sqrt(power))


def band_pass(samples: Floats, rate: float, low: float | None, high: float | None, order: int = 4) -> Floats:
    """Filter along the last axis with no phase shift, -3 dB at `low` and `high` Hz.

    The ends are mirrored for a few periods of `low`. Read blocks with such a margin to avoid seams.
    """
    count = samples.shape[-1]
    margin = min(count - 1, round(rate * 3 / (low or high or rate)))
    size = scipy.fft.next_fast_len(count + 2 * margin, real=True)
    padded = np.pad(samples, [(0, 0)] * (samples.ndim - 1) + [(margin, size - count - margin)], "reflect")
    spectrum = scipy.fft.rfft(padded)
    spectrum *= butterworth_gain(
        scipy.fft.rfftfreq(size, 1 / rate).astype(spectrum.real.dtype), low, high, order
    )
    return np.asarray(scipy.fft.irfft(spectrum, size, overwrite_x=True)[..., margin : margin + count])


def resample(samples: Floats, rate: float, new_rate: float) -> Floats:
    """Resample along the last axis through the spectrum, keeping the time of the first sample."""
    if rate == new_rate:
        return samples
    up, down = Fraction(new_rate / rate).limit_denominator(10_000).as_integer_ratio()
    count = samples.shape[-1]
    margin = -(-round(rate) // down)
    groups = scipy.fft.next_fast_len(-(-count // down) + 2 * margin, real=True)
    widths = [(0, 0)] * (samples.ndim - 1) + [(margin * down, (groups - margin) * down - count)]
    resampled = scipy.fft.irfft(
        scipy.fft.rfft(np.pad(samples, widths, "reflect")), groups * up, overwrite_x=True
    )
    return np.asarray(resampled[..., margin * up :][..., : round(count * up / down)] * (up / down))


def moving_average(values: Floats, width: int) -> Floats:
    """Centred, over `width` values; near the ends, over those that there are."""
    before, after = width // 2, max(width, 1) - width // 2
    sums = np.pad(np.cumsum(values, dtype=float), (1, 0))
    positions = np.arange(len(values))
    first, stop = np.maximum(positions - before, 0), np.minimum(positions + after, len(values))
    return np.asarray((sums[stop] - sums[first]) / (stop - first), dtype=values.dtype)
