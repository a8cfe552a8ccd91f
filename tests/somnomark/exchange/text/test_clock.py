from datetime import datetime

import pytest

from scoring_files import events, hypnogram, night, read, told
from somnomark.errors import InputError


def onsets(times, recording=None):
    imported = read("time;label\n" + "".join(f"{time};Spindle\n" for time in times), recording=recording)
    return [onset for _, onset, _ in events(imported)], imported


@pytest.mark.parametrize(
    "times",
    [
        ("23:59:30", "00:00:10.5"),
        ("23.59.30", "00.00.10.5"),
        ("23:59:30,000", "0:00:10,500"),
        ("23:59:30", "24:00:10.5"),
        ("11:59:30 PM", "12:00:10.5 a.m."),
        ("23h59m30s", "0h00m10.5s"),
        ("01/03/2024 23:59:30", "02/03/2024 00:00:10.5"),
        ("3/1/24 11:59:30 PM", "3/2/24 12:00:10.5 AM"),
        ("01.03.2024 23:59:30,000", "02.03.2024 00:00:10,500"),
        ("2024-03-01T23:59:30+01:00", "2024-03-02T00:00:10.5+01:00"),
        ("1 Mar 2024 23:59:30", "2 mars 2024 00:00:10.5"),
        ("00:00:10.5", "23:59:30"),
    ],
)
def test_clock_times_are_aligned_across_midnight_or_count_from_the_first_row(times):
    assert onsets(times, night("2024-03-01 22:00:00"))[0] == [7170, 7210.5]
    assert onsets(times)[0] == [0, 40.5]


def test_a_scoring_that_begins_after_midnight_belongs_to_the_next_day():
    assert onsets(["01:00:00"], night("2024-03-01 22:00:00"))[0] == [3 * 3600]


def test_rows_before_the_recording_are_not_put_a_day_later():
    imported = read(
        "21:59:00;W\n21:59:30;W\n22:00:00;N1\n22:00:30;N2\n", recording=night("2024-03-01 22:00:10")
    )
    assert (hypnogram(imported), imported.snapshot.grid.offset) == ("N2", 20)
    assert "3 staged epochs lie before" in told(imported)


def test_rows_grouped_by_kind_are_of_one_night():
    times = ["23:00:00", "06:00:00", "22:30:00", "05:00:00"]
    assert onsets(times, night("2024-03-01 22:00:00"))[0] == [1800, 3600, 7 * 3600, 8 * 3600]


def test_rows_in_order_run_on_through_several_days():
    times = ["09:00:00", "23:00:00", "08:00:00", "09:30:00"]
    assert onsets(times, night("2024-03-01 08:00:00", 48 * 3600))[0] == [3600, 54000, 86400, 91800]


def test_a_recording_with_a_dummy_date_is_aligned_by_the_time_of_day():
    found, imported = onsets(["15/01/2016 23:00:00", "16/01/2016 01:00:00"], night("1985-01-01 22:00:00"))
    assert found == [3600, 10800]
    assert "dated 2016-01-15 and the recording 1985-01-01" in told(imported)


def test_elapsed_times_that_do_not_fit_the_clock_are_read_as_elapsed_with_a_notice():
    found, imported = onsets(["00:10:00", "00:50:00"], night("2024-03-01 14:00:00", 3600))
    assert found == [600, 3000]
    assert "elapsed" in told(imported)


def test_times_from_zero_are_clock_times_only_if_all_of_them_fit_so():
    found, imported = onsets(["00:00:00", "05:00:00"], night("2024-03-01 22:00:00"))
    assert (found, "read as midnight" in told(imported)) == ([7200, 25200], True)
    assert onsets(["00:00:00", "08:00:00"], night("2024-03-01 22:00:00"))[0] == [0, 28800]


def test_a_start_is_kept_only_if_its_date_can_be_read_in_one_way():
    assert onsets(["13/02/2024 23:00:00"])[1].snapshot.start == datetime(2024, 2, 13, 23)
    assert onsets(["03/02/2024 23:00:00"])[1].snapshot.start is None


def test_an_event_may_end_after_midnight():
    imported = read("start,end,event\n23:59:50,00:00:15,Apnea\n", recording=night("2024-03-01 23:00:00"))
    assert events(imported) == [("Apnea", 3590, 25)]


@pytest.mark.parametrize("second_day", ["13/02/2024", "14/02/2024"])
def test_a_column_of_dates_may_give_each_day_or_only_the_first(second_day):
    imported = read(f"date,time,event\n13/02/2024,23:00:00,Apnea\n{second_day},01:00:00,Apnea\n")
    assert events(imported) == [("Apnea", 0, 0), ("Apnea", 7200, 0)]


def test_dates_that_a_spreadsheet_turned_into_numbers_are_still_dates():
    found, _ = onsets(["45352.9375", "45352.95833333", "45353.0"], night("2024-03-01 22:00:00"))
    assert found == [1800, 3600, 7200]


def test_an_impossible_date_is_named():
    with pytest.raises(InputError, match="“31/31/2024”"):
        onsets(["31/31/2024 23:00:00"])
