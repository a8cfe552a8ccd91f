"""The callback through which long work reports progress and is cancelled."""

from collections.abc import Callable

Progress = Callable[[float], None]
"""Takes the share done, from 0 to 1. It may raise `Cancelled`, so call it often."""


def no_progress(_share: float) -> None:
    """The callback for callers that do not watch."""


def part_of(progress: Progress, start: float, stop: float) -> Progress:
    """A callback for the step that takes the whole from `start` to `stop`."""
    return lambda share: progress(start + share * (stop - start))
