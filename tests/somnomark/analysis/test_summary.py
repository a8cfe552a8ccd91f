import warnings

import pytest

from nights import hypnogram
from somnomark import read_scoring, sleep_figures
from somnomark.analysis.summary import summarise
from somnomark.scoring.items import AROUSAL, HYPOPNEA, LIGHTS_OFF, LIGHTS_ON, SPINDLE, Mark, Status
from somnomark.scoring.settings import Settings
from somnomark.scoring.snapshot import Snapshot
from somnomark.scoring.stages import Scheme, Stage


def texts(scoring):
    return {figure.key: figure.text for section in summarise(scoring) for figure in section.figures}


def pick(figures, *keys):
    return tuple(figures[key] for key in keys)


def test_a_night_worked_by_hand():
    figures = sleep_figures(hypnogram("W*5 N1*2 N2*30 W*3 N3*10 R*9 W*4"))
    assert pick(figures, "time_in_bed", "total_sleep_time", "sleep_period", "sleep_efficiency") == (
        31.5,
        25.5,
        27,
        81.0,
    )
    assert pick(figures, "sleep_latency", "n3_latency", "rem_latency", "waso", "cycles") == (
        2.5,
        17.5,
        22.5,
        1.5,
        1,
    )
    assert pick(figures, "w_minutes", "n2_minutes", "n2_percent", "r_percent") == (6, 15, 58.8, 17.6)


def test_the_lights_bound_the_time_in_bed():
    lights = [Mark(LIGHTS_OFF, 120, 0), Mark(LIGHTS_ON, 600, 0)]
    figures = sleep_figures(hypnogram("W N1 W*4 N2*12 W*4 N1", lights))
    assert pick(figures, "time_in_bed", "sleep_latency", "total_sleep_time", "waso") == (8, 1, 6, 0)


@pytest.mark.parametrize(
    ("night", "cycles"),
    [
        ("N2*30 R", 1),
        ("N2*29 R*20", 0),
        ("N2*30 R*10 N2*4 R*10 N2*40 R*9", 1),
        ("N2*30 R*10 N2*40 R*6 N1*2 R*4 N2*60", 2),
        ("R*5 N2*20 W*9 N3*10 R*2", 1),
    ],
)
def test_cycles(night, cycles):
    assert sleep_figures(hypnogram(night))["cycles"] == cycles


def test_what_was_not_scored_never_reads_zero():
    keys = (
        "total_sleep_time",
        "sleep_efficiency",
        "waso",
        "cycles",
        "n2_minutes",
        "arousal_index",
        "spindle_count",
        "seizure_count",
    )
    assert set(pick(texts(Snapshot(duration=3600)), *keys)) == {"not scored"}
    searched = texts(hypnogram("N2*20", settings=Settings(searched=(AROUSAL,))))
    assert pick(searched, "arousal_index", "apnea_hypopnea_index") == ("0.0", "not scored")
    assert pick(texts(hypnogram("W S*40")), "rem_latency", "cycles", "sleep_minutes") == (
        "not scored",
        "not scored",
        "20.0",
    )


def test_nights_without_rem_or_without_sleep():
    assert texts(hypnogram("W N2"))["rem_latency"] == "no REM"
    awake = texts(hypnogram("W*9", [Mark(AROUSAL, 5, 3)]))
    assert pick(awake, "sleep_efficiency", "sleep_latency", "waso", "arousal_index") == (
        "0.0",
        *["no sleep"] * 3,
    )


def test_indices_are_for_each_hour_of_sleep_and_leave_out_wake_and_rejected_events():
    events = [
        Mark(HYPOPNEA, 10, 12),
        Mark(HYPOPNEA, 400, 12),
        Mark("Central apnea", 900, 20),
        Mark(HYPOPNEA, 990, 12, status=Status.REJECTED),
    ]
    assert sleep_figures(hypnogram("W*10 N2*60", events))["apnea_hypopnea_index"] == 4


def test_spindles_are_measured_by_stage():
    spindles = [
        Mark(SPINDLE, at, 1, measures={"amplitude": size}) for at, size in ((5, 40), (40, 60), (70, 20))
    ]
    figures = sleep_figures(hypnogram("2*2 4*4", spindles))
    assert pick(figures, "spindle_density_n2", "spindle_density_n3", "spindle_density_n1") == (2, 0.5, None)
    assert pick(figures, "spindle_n2_amplitude", "spindle_amplitude", "spindle_frequency") == (50, 40, None)
    assert pick(figures, "n3_minutes", "s4_minutes", "unreviewed_marks") == (2, 2, 3)


def test_the_figures_are_yasas_on_the_sleep_edf_hypnograms(data):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        import yasa

    names = {Stage.W: "WAKE", Stage.N1: "N1", Stage.N2: "N2", Stage.N3: "N3", Stage.R: "REM", None: "UNS"}
    paths = sorted((data / "formats").glob("*-Hypnogram.edf"))
    assert len(paths) == 6
    for path in paths:
        scoring = read_scoring(path).snapshot
        scored = scoring.stages()[min(scoring.epochs) : max(scoring.epochs) + 1]
        theirs = yasa.Hypnogram([names[Scheme.AASM.classify(stage)] for stage in scored]).sleep_statistics()
        theirs["Lat_REM"] -= theirs["SOL"]  # YASA counts it from the start of the recording.
        keys = {
            "time_in_bed": "TIB",
            "sleep_period": "SPT",
            "total_sleep_time": "TST",
            "waso": "WASO",
            "sleep_efficiency": "SE",
            "sleep_latency": "SOL",
            "rem_latency": "Lat_REM",
            "n1_minutes": "N1",
            "n2_minutes": "N2",
            "n3_minutes": "N3",
            "r_minutes": "REM",
            "n3_percent": "%N3",
        }
        assert pick(sleep_figures(scoring), *keys) == pytest.approx(
            pick(theirs, *keys.values()), abs=0.051
        ), path.name
