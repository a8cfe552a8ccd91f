"""Runs of true values: kept by their length, joined, and widened."""

import numpy as np

from somnomark.dsp.arrays import Integers, Mask
from somnomark.dsp.intervals import runs


def bridged(mask: Mask, longest: float) -> Mask:
    """`mask` with the holes filled that are no longer than this."""
    firsts, stops = runs(mask)
    short = firsts[1:] - stops[:-1] <= longest
    return mask | _filled(len(mask), stops[:-1][short], firsts[1:][short])


def lasting(mask: Mask, least: float) -> Mask:
    """The runs that are at least this long."""
    firsts, stops = runs(mask)
    long = stops - firsts >= least
    return _filled(len(mask), firsts[long], stops[long])


def _filled(count: int, firsts: Integers, stops: Integers) -> Mask:
    edges = np.zeros(count + 1, dtype=bool)
    edges[firsts] = edges[stops] = True
    return np.asarray(np.logical_xor.accumulate(edges)[:-1])


def widened(mask: Mask, by: int) -> Mask:
    return np.asarray(np.convolve(mask, np.ones(2 * by + 1, dtype=bool))[by:-by])
