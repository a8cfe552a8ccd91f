"""Synthetic EEG with spindles planted in it."""

import numpy as np

from somnomark.recording.memory import ArrayChannel, ArrayRecording
from somnomark.workflow.autoscore import Plan, propose

RATE = 128.0


def times_of(seconds, rate=RATE):
    return np.arange(round(seconds * rate)) / rate


def atom(times, centre, frequency=13.0, amplitude=20.0, width=0.9, chirp=0.0, phase=0.0):
    lags = times - centre
    angle = 2 * np.pi * frequency * lags + np.pi * chirp * lags**2 + phase
    return amplitude * np.exp(-np.pi * (lags / width) ** 2) * np.cos(angle)


def background(times, rms=10.0, seed=0):
    """Noise whose amplitude falls as 1/f above 1 Hz."""
    spectrum = np.fft.rfft(np.random.default_rng(seed).standard_normal(len(times)))
    noise = np.fft.irfft(spectrum / np.maximum(np.fft.rfftfreq(len(times), times[1]), 1), len(times))
    return rms * noise / noise.std()


def recording_of(channels, rate=RATE):
    """From one array, or from arrays by label."""
    labelled = channels if isinstance(channels, dict) else {"C3-M2": channels}
    return ArrayRecording([ArrayChannel(label, rate, samples) for label, samples in labelled.items()])


def spindles(method, channels, rate=RATE, known=None, *, reserve=False, **parameters):
    findings = propose(recording_of(channels, rate), Plan.only(method, **parameters), known)
    return list(findings.outcomes[0].proposals.marks) if reserve else findings.snapshot().events()


def middles(marks):
    return [mark.onset + mark.duration / 2 for mark in marks]
