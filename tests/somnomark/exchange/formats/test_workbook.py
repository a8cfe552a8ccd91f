import io
import zipfile
from datetime import datetime, time, timedelta

import pytest
from openpyxl import Workbook

from scoring_files import events, hypnogram, night, read, told
from somnomark.errors import InputError


def workbook(*sheets):
    book, file = Workbook(), io.BytesIO()
    for number, rows in enumerate(sheets):
        sheet = book.create_sheet(f"Sheet {number + 1}")
        for row in rows:
            sheet.append(row)
    book.save(file)
    return file.getvalue()


def with_sheet(change):
    """A small workbook, with its sheet's XML changed."""
    file = io.BytesIO()
    source = zipfile.ZipFile(io.BytesIO(workbook([["W"], ["N1"]])))
    with source, zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name in source.namelist():
            archive.writestr(
                name, change(source.read(name)) if name.endswith("sheet2.xml") else source.read(name)
            )
    return file.getvalue()


def test_a_table_is_found_behind_a_cover_sheet_a_title_and_a_margin():
    table = [
        ["Night 1"],
        [],
        [None, "Início", "Duração", "Evento"],
        [None, 0, 30, "Vigília"],
        [None, 1.234, 1.5, "Fuso"],
    ]
    imported = read(workbook([["Scored in March"]], table), "no-suffix")
    assert (hypnogram(imported), events(imported)) == ("W", [("Spindle", 1.234, 1.5)])
    assert "“Sheet 2” was read" in told(imported)


def test_a_list_may_stand_in_any_column():
    assert hypnogram(read(workbook([[None, "Stage"], [None, "W"], [None, "N2"]]))) == "W N2"
    assert hypnogram(read(workbook([[None, 0], [None, 2.0]]), codes="yasa")) == "W N2"


@pytest.mark.parametrize(
    "times",
    [
        (time(23, 59, 30), time(0), time(0, 0, 30)),
        (datetime(2024, 3, 1, 23, 59, 30), datetime(2024, 3, 2), datetime(2024, 3, 2, 0, 0, 30)),
        (timedelta(seconds=86370), timedelta(days=1), timedelta(seconds=86430)),
    ],
)
def test_cells_that_hold_times_cross_midnight(times):
    rows = [["Time", "Stage"], *zip(times, ("W", "N1", "N2"), strict=True)]
    imported = read(workbook(rows), recording=night("2024-03-01 23:59:00"))
    assert (hypnogram(imported), imported.snapshot.grid.offset) == ("W N1 N2", 30)


def test_a_sheet_that_claims_an_absurd_size_is_read_for_what_it_holds():
    assert hypnogram(read(with_sheet(lambda xml: xml.replace(b"A1:A2", b"A1:XFD1048576")))) == "W N1"


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        pytest.param(
            lambda: with_sheet(lambda xml: xml + b" " * (8 << 20)), "unpacks to far more", id="bomb"
        ),
        pytest.param(
            lambda: with_sheet(lambda xml: b'<!DOCTYPE w [<!ENTITY a "W">]>' + xml),
            "not a whole",
            id="entity",
        ),
        pytest.param(lambda: workbook([["W"]])[:900], "not a whole", id="cut short"),
        pytest.param(lambda: b"\xd0\xcf\x11\xe0" + bytes(500), "Save it again as .xlsx", id="xls"),
        pytest.param(lambda: workbook([]), "No stages or events", id="empty"),
    ],
)
def test_a_workbook_that_is_unsound_is_refused(content, cause):
    with pytest.raises(InputError, match=cause):
        read(content())
