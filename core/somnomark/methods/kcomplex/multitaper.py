"""MT-KCD: K-complexes found through a multitaper spectrogram (Oliveira et al., 2020)."""

from collections.abc import Iterator

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.ndimage import uniform_filter1d

from somnomark.dsp.arrays import Floats, Integers
from somnomark.dsp.filters import band_pass
from somnomark.dsp.intervals import Intervals, runs
from somnomark.dsp.multitaper import dpss_tapers
from somnomark.methods.base import Inputs
from somnomark.methods.events import confidence_from, merge_across_channels, with_bounded_reserve
from somnomark.methods.kcomplex.parameters import MultitaperParameters
from somnomark.methods.kcomplex.requirements import require_usable
from somnomark.progress import Progress, part_of
from somnomark.recording.signal import Block, Signal
from somnomark.scoring.items import K_COMPLEX, Mark
from somnomark.scoring.proposals import Proposals

_BAND = (0.3, 35.0)
_BLOCK = 600.0
_FILTER_MARGIN = 10.0
_LOG_ODDS_PER_DOUBLING = 2.5
"""Half the least amplitude is about the weakest candidate that is kept in reserve."""
_WAVE = np.dtype([("onset", float), ("end", float), ("dip", float), ("amplitude", float)])


def detect(inputs: Inputs, parameters: MultitaperParameters, progress: Progress) -> Proposals:
    signals = inputs.eeg[:1]
    marks: list[Mark] = []
    for number, signal in enumerate(signals):
        require_usable(signal)
        share = part_of(progress, number / len(signals), (number + 1) / len(signals))
        marks += _detect_on(signal, inputs.clean(signal) & inputs.nrem(), parameters, share)
    return Proposals(marks=with_bounded_reserve(merge_across_channels(marks)))


def _detect_on(
    signal: Signal, searched: Intervals, parameters: MultitaperParameters, progress: Progress
) -> Iterator[Mark]:
    projection = _slow_projection(signal.rate, parameters)
    prominences, found = [], []
    for block in signal.blocks(_BLOCK, _FILTER_MARGIN + parameters.background):
        block = block._replace(samples=band_pass(block.samples, signal.rate, *_BAND))
        prominences.append(_prominence(block, signal.rate, projection, parameters))
        found.append(_waves(block, signal.rate, parameters))
        progress(block.stop / signal.duration)
    waves = np.concatenate(found)
    regions = _regions(np.concatenate(prominences), searched, parameters)
    for onset, end, _, amplitude in waves[
        _largest_in_each(regions, waves["dip"], waves["amplitude"])
    ].tolist():
        if end - onset < parameters.max_duration and searched.contains((onset + end) / 2):
            margin = _LOG_ODDS_PER_DOUBLING * np.log2(amplitude / parameters.min_amplitude)
            yield Mark(
                K_COMPLEX,
                round(onset, 3),
                round(end - onset, 3),
                (signal.label,),
                confidence=confidence_from(margin),
                measures={"amplitude": round(amplitude, 1), "frequency": round(1 / (end - onset), 2)},
            )


def _slow_projection(rate: float, parameters: MultitaperParameters) -> Floats:
    """Tapered cosines and sines of the slow bins alone, so that no whole spectrum is ever computed.

    The axes are the bin, the taper with its two phases, and the sample.
    """
    length = round(parameters.window * rate)
    half_bandwidth = parameters.window * parameters.resolution / 2
    tapers = dpss_tapers(length, half_bandwidth, max(1, int(2 * half_bandwidth) - 1))
    fft_size = 1 << (length - 1).bit_length()
    bins = np.arange(int(parameters.max_frequency * fft_size / rate) + 1)
    phases = 2 * np.pi * np.outer(bins, np.arange(length))[:, None] / fft_size
    projection = np.concatenate([np.cos(phases) * tapers, np.sin(phases) * tapers], axis=1)
    return np.asarray(projection / np.sqrt(rate * len(tapers)), dtype=np.float32)


def _prominence(block: Block, rate: float, projection: Floats, parameters: MultitaperParameters) -> Floats:
    """How far slow power stands above its surroundings, in each window that starts within the block."""
    step, length = parameters.step, projection.shape[-1]
    margin = round(parameters.background / step)
    first, stop = (int(np.ceil(time / step - 1e-6)) for time in (block.start, block.stop))
    starts = np.round((np.arange(first - margin, stop + margin) * step - block.origin) * rate).astype(int)
    parts = projection.reshape(-1, length) @ sliding_window_view(block.samples, length)[starts].T
    power = np.square(parts).reshape(*projection.shape[:2], -1).sum(axis=1)
    slow = 10 * np.log10(power + 1).sum(axis=0)
    excess = _average(slow, parameters.short_average / step) - _average(slow, margin)
    return excess[margin:-margin]


def _regions(prominence: Floats, searched: Intervals, parameters: MultitaperParameters) -> Intervals:
    counted = searched.contains(np.arange(len(prominence)) * parameters.step)
    if not counted.any():
        return Intervals()
    firsts, stops = runs(prominence >= np.percentile(prominence[counted], parameters.percentile))
    return Intervals(zip(firsts * parameters.step, stops * parameters.step, strict=True))


def _waves(block: Block, rate: float, parameters: MultitaperParameters) -> np.ndarray:
    """The block's waves, negative half first, that pass one standard deviation on both sides."""
    samples, width = block.samples, parameters.background * rate
    base = _average(samples, width)
    deviation = np.sqrt(np.maximum(_average(np.square(samples - base), width), 0))
    swing = _average(samples, parameters.smoothing * rate) - base
    falls = np.flatnonzero((swing[:-1] >= 0) & (swing[1:] < 0)) + 1
    dips, rises = (
        np.append(runs(beyond)[0], len(samples)) for beyond in (swing < -deviation, swing > deviation)
    )
    dip, rise = (each[np.searchsorted(each, falls[:-1])] for each in (dips, rises))
    waves = np.empty(len(dip), dtype=_WAVE)
    for name, where in (("onset", falls[:-1]), ("end", falls[1:]), ("dip", dip)):
        waves[name] = block.origin + where / rate
    waves["amplitude"] = (np.maximum.reduceat(samples, falls) - np.minimum.reduceat(samples, falls))[:-1]
    own = (waves["onset"] >= block.start) & (waves["onset"] < block.stop)
    return np.asarray(waves[own & (np.maximum(dip, rise) < falls[1:])])


def _largest_in_each(regions: Intervals, times: Floats, amplitudes: Floats) -> Integers:
    """The index of the largest wave of each region that has any."""
    inside = np.flatnonzero(regions.contains(times))
    by_size = inside[np.argsort(-amplitudes[inside], kind="stable")]
    _, largest = np.unique(np.searchsorted(regions.starts, times[by_size], side="right"), return_index=True)
    return by_size[largest]


def _average(values: Floats, width: float) -> Floats:
    return np.asarray(uniform_filter1d(values, max(1, round(width))))
