"""The waves that stand out from their surroundings, measured for the default detector to judge."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from functools import lru_cache
from typing import Self

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import fft

from somnomark.dsp.arrays import Floats, Integers
from somnomark.dsp.filters import butterworth_gain
from somnomark.methods.kcomplex.parameters import MultitaperParameters
from somnomark.methods.kcomplex.slow_power import prominence
from somnomark.methods.kcomplex.waves import BAND, Waves, average, moving_rms
from somnomark.recording.signal import Block, Signal

MARGIN = 20.0
"""Seconds that a block needs on either side."""
_RATE = 80.0
"""Every signal is brought to this rate, so that its own makes no difference."""
_SPECTROGRAM = MultitaperParameters(step=0.1)
_LEAST_PROMINENCE = 2.0
"""In dB. Waves below it, which are most, are not measured."""
_MUSCLE_BAND = (20.0, 35.0)
_LONGEST_FLANK = 0.6
"""Seconds before the trough and after the peak at which a mark ends, if the wave has not."""
_PEAK_REACH = round(0.4 * _RATE)
_EYE_WINDOW, _EYE_PARTS = 1.2, 12
_EYE_SAMPLING = 5.0
_LOUDEST_EOG = 8.0
"""The usual deflection of an EOG, as a multiple of the EEG's background, beyond which its gain is doubted."""
_TINY = 1e-20


@dataclass(frozen=True, eq=False)
class Candidates:
    """One entry a wave, in time order. Times are in seconds, and sizes in the signal's unit."""

    onset: Floats
    end: Floats
    length: Floats
    """From one fall through the baseline to the next."""
    rise: Floats
    """From the trough to the peak."""
    amplitude: Floats
    """Peak to peak."""
    depth: Floats
    height: Floats
    """Of the smoothed wave's negative half and of its positive half."""
    width: Floats
    """Of the positive peak, at half its height."""
    followers: Floats
    """The size that both waves before it, or both after it, reach, as a share of its own."""
    background: Floats
    """The usual size of slow activity in the 10 s around it."""
    prominence: Floats
    """In dB, of slow power over that of the 5 s around it."""
    muscle: Floats
    """Activity above 20 Hz, as a multiple of the usual."""
    eyes: Floats
    """The size of the EOG's deflection meanwhile; zero where there is no EOG."""

    @classmethod
    def joined(cls, parts: Sequence[Self]) -> Self:
        return cls(*(np.concatenate([getattr(part, each.name) for part in parts]) for each in fields(cls)))


def measure(block: Block, rate: float, eog: Sequence[Signal]) -> tuple[Candidates, Floats]:
    """The block's candidates, and its background at each whole second."""
    samples, fast = _bands(block.samples, rate)
    waves = Waves.trace(samples, _SPECTROGRAM.smoothing * _RATE, _SPECTROGRAM.background * _RATE)
    background = np.exp(average(np.log(moving_rms(waves.swing, _RATE / 2) + _TINY), 10 * _RATE))
    standing = prominence(block._replace(samples=samples), _RATE, _SPECTROGRAM, _TINY)
    troughs, peaks = waves.peaks(-waves.swing), waves.peaks(waves.swing)
    # The window that starts just after the trough is centred on the positive half.
    columns = np.floor((block.origin + troughs / _RATE - block.start) / _SPECTROGRAM.step).astype(int) + 1
    own = np.flatnonzero((columns >= 0) & (columns < len(standing)) & (waves.swing[peaks] > 0))
    kept = own[standing[columns[own]] > _LEAST_PROMINENCE]
    troughs, peaks, flank = troughs[kept], peaks[kept], round(_LONGEST_FLANK * _RATE)
    middles = (troughs + peaks) // 2
    muscle = moving_rms(fast, 2 * _RATE)
    found = Candidates(
        onset=block.origin + np.maximum(waves.falls[kept], troughs - flank) / _RATE,
        end=block.origin + np.minimum(waves.falls[kept + 1], peaks + flank) / _RATE,
        length=np.diff(waves.falls)[kept] / _RATE,
        rise=(peaks - troughs) / _RATE,
        amplitude=waves.amplitudes(samples)[kept],
        depth=-waves.swing[troughs],
        height=waves.swing[peaks],
        width=_widths(waves, peaks),
        followers=_followers(waves, kept),
        background=background[middles],
        prominence=standing[columns[kept]],
        muscle=muscle[middles] / (np.median(muscle[:: round(_RATE)]) + _TINY),
        eyes=_eye_deflections(
            block, eog, block.origin + middles / _RATE, float(np.median(background[:: round(_RATE)]))
        ),
    )
    seconds = np.round((np.arange(block.start, block.stop) - block.origin) * _RATE).astype(int)
    return found, background[seconds]


def _widths(waves: Waves, peaks: Integers) -> Floats:
    around = np.take(waves.swing, peaks[:, None] + np.arange(-_PEAK_REACH, _PEAK_REACH + 1), mode="clip")
    return np.asarray(np.count_nonzero(around > waves.swing[peaks, None] / 2, axis=1) / _RATE)


def _followers(waves: Waves, kept: Integers) -> Floats:
    sizes = waves.amplitudes(waves.swing)
    sides = np.take(sizes, kept[:, None, None] + np.array([[-2, -1], [1, 2]]), mode="clip")
    return np.asarray(sides.min(axis=2).max(axis=1) / sizes[kept])


def _bands(samples: Floats, rate: float) -> Floats:
    """The scorer's band and the muscle band at `_RATE`, from one transform. Its seam lies in the margins."""
    count = round(len(samples) * _RATE / rate)
    spectrum = fft.rfft(samples - samples.mean(), norm="forward")[: count // 2 + 1]
    return np.asarray(fft.irfft(spectrum * _band_gains(count)[:, : len(spectrum)], count, norm="forward"))


@lru_cache(maxsize=2)
def _band_gains(count: int) -> Floats:
    frequencies = fft.rfftfreq(count, 1 / _RATE).astype(np.float32)
    return np.array([butterworth_gain(frequencies, *band, order=4) for band in (BAND, _MUSCLE_BAND)])


def _eye_deflections(block: Block, eog: Sequence[Signal], times: Floats, background: float) -> Floats:
    """The eyes pull their two channels apart, while a K-complex moves them together and so cancels."""
    eyes = [each for each in eog[:2] if each.rate == eog[0].rate >= _EYE_PARTS / _EYE_WINDOW]
    if not eyes or not len(times):
        return np.zeros(len(times))
    left, *right = (each.read_bridged(block.start - MARGIN, block.stop + MARGIN) for each in eyes)
    rate = eyes[0].rate
    part = round(rate * _EYE_WINDOW / _EYE_PARTS)
    windows = sliding_window_view(left - right[0] if right else left, part * _EYE_PARTS)
    starts = np.round((times - block.start + MARGIN - _EYE_WINDOW / 2) * rate).astype(int)
    around = windows[starts.clip(0, len(windows) - 1)]
    usual = float(np.median(_deflections(windows[:: round(_EYE_SAMPLING * rate)])))
    return np.asarray(_deflections(around) / max(1.0, usual / (_LOUDEST_EOG * background)))


def _deflections(windows: Floats) -> Floats:
    """Peak to peak, once fast activity is averaged away."""
    part = windows.shape[1] // _EYE_PARTS
    return np.asarray(
        np.ptp(
            windows.reshape(len(windows), _EYE_PARTS, part) @ np.full(part, 1 / part, windows.dtype), axis=1
        )
    )
