"""What a signal needs before K-complexes can be looked for in it."""

from somnomark.errors import NotApplicableError
from somnomark.i18n import tr
from somnomark.recording.signal import Signal

LEAST_RATE = 20.0
_LEAST_DURATION = 10.0


def require_usable(signal: Signal) -> None:
    if signal.rate < LEAST_RATE:
        raise NotApplicableError(
            tr(
                "{label} is sampled at {rate:g} Hz, and {least:g} Hz is the least. Name another channel.",
                label=signal.label,
                rate=signal.rate,
                least=LEAST_RATE,
            )
        )
    if signal.duration < _LEAST_DURATION:
        raise NotApplicableError(tr("it takes at least {least:g} s of signal.", least=_LEAST_DURATION))
