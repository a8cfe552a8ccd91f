from datetime import datetime

import pytest

from somnomark_app.drawing.clock import Clock

EVENING = Clock(datetime(2000, 1, 1, 23, 58, 30, 500_000))


def test_the_clock_crosses_midnight_and_without_a_start_counts_hours_on():
    assert (EVENING.text(100), Clock(None).text(90_000), Clock(None).text(-5)) == (
        "00:00:10",
        "25:00:00",
        "-00:00:05",
    )
    assert EVENING.ticks(0, 200, 4) == [(29.5, "23:59"), (89.5, "00:00"), (149.5, "00:01")]


@pytest.mark.parametrize(
    ("text", "time"),
    [("23:59", 30), ("0:01:05", 155), ("0h01", 150), ("24:00", None), ("1:60", None), ("", None)],
)
def test_a_typed_time_is_the_first_such_moment_of_the_night(text, time):
    assert EVENING.parse(text) == time
