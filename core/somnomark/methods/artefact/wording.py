"""Lists and lengths of time as notices give them."""

from collections.abc import Sequence

from somnomark.i18n import tr

_MOST_NAMED = 3


def listed(labels: Sequence[str]) -> str:
    if len(labels) <= _MOST_NAMED + 1:
        return ", ".join(labels)
    return tr(
        "{first} and {count} more", first=", ".join(labels[:_MOST_NAMED]), count=len(labels) - _MOST_NAMED
    )


def length_of_time(seconds: float) -> str:
    if seconds < 120:
        return tr("{seconds:.0f} s", seconds=seconds)
    if seconds < 7200:
        return tr("{minutes:.0f} min", minutes=seconds / 60)
    return tr("{hours:.1f} h", hours=seconds / 3600)
