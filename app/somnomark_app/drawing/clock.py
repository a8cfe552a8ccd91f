"""Times as people read them."""

import math
import re
from dataclasses import dataclass
from datetime import datetime

_DAY = 86400
_TICK_STEPS = (1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 10800, 21600, 43200, _DAY)


@dataclass(frozen=True)
class Clock:
    """Clock time where the recording's start is known, and time since the start where it is not."""

    start: datetime | None

    @property
    def origin(self) -> float:
        start = self.start
        return (
            start.hour * 3600 + start.minute * 60 + start.second + start.microsecond / 1e6 if start else 0.0
        )

    def text(self, time: float, *, seconds: bool = True) -> str:
        total = math.floor(self.origin + time + 1e-6)
        sign = "-" if total < 0 and not self.start else ""
        minutes, second = divmod(total % _DAY if self.start else abs(total), 60)
        return f"{sign}{minutes // 60:02}:{minutes % 60:02}" + (f":{second:02}" if seconds else "")

    def parse(self, text: str) -> float | None:
        """The first moment of the recording at which the clock reads `hh:mm` or `hh:mm:ss`."""
        match = re.fullmatch(r"(\d{1,3})[:h.]([0-5]\d)(?:[:.]([0-5]\d))?", text.strip())
        if match is None or (self.start and int(match[1]) > 23):
            return None
        reading = int(match[1]) * 3600 + int(match[2]) * 60 + int(match[3] or 0)
        return (reading - math.floor(self.origin)) % _DAY if self.start else reading

    def ticks(self, start: float, stop: float, most: int) -> list[tuple[float, str]]:
        """At most about `most` round readings between two times."""
        step = next((each for each in _TICK_STEPS if (stop - start) / each <= most), _DAY)
        first, last = math.ceil((start + self.origin) / step), math.floor((stop + self.origin) / step)
        times = (n * step - self.origin for n in range(first, last + 1))
        return [(time, self.text(time, seconds=step < 60)) for time in times]
