"""Where the scorer left off, kept in the scoring file."""

import json
from contextlib import suppress

from somnomark.errors import SomnomarkError
from somnomark.workflow.montage import BIPOLAR
from somnomark.workflow.montage_files import json_montage, montage_json
from somnomark_app.gui.state.cursor import PAGE_LENGTHS
from somnomark_app.gui.state.desk import Desk
from somnomark_app.gui.state.display import GAINS

_SEIZURE_PAGE = 10.0


def store_place(desk: Desk) -> None:
    """Losing this loses no decision, so a failure is passed over."""
    cursor, display = desk.cursor, desk.display
    place = {
        "time": max(cursor.page_start, desk.night.grid.onset(cursor.epoch)),
        "page_length": cursor.page_length,
        "gain": display.gain,
        "montage": montage_json(display.montage),
        "blind": desk.night.blind,
    }
    with suppress(SomnomarkError):
        if desk.night.scoring.recall("place") != json.loads(json.dumps(place)):
            desk.night.scoring.remember("place", place)


def restore_place(desk: Desk) -> None:
    place = desk.night.scoring.recall("place")
    if place is None and desk.display.montage.name == BIPOLAR:
        desk.cursor.set_page_length(_SEIZURE_PAGE)
    with suppress(SomnomarkError, KeyError, TypeError, ValueError):
        if place["blind"]:
            desk.night.set_blind(True)
        if place["page_length"] in PAGE_LENGTHS and place["gain"] in GAINS:
            desk.cursor.set_page_length(place["page_length"])
            desk.display.set_gain(place["gain"])
        desk.cursor.go_to_time(float(place["time"]))
        desk.display.set_montage(json_montage(place["montage"], ""))
