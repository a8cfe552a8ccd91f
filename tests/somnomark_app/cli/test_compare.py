import json

import pytest


@pytest.fixture
def table(tmp_path):
    def write(name, *rows):
        lines = ("onset\tduration\ttrial_type", *("\t".join(map(str, row)) for row in rows))
        (tmp_path / name).write_text("\n".join(lines) + "\n")
        return tmp_path / name

    return write


def stages(names):
    return [(30 * n, 30, f"Sleep stage {name}") for n, name in enumerate(names.split())]


def test_stages_and_events_are_compared_as_text_and_as_json(somnomark, table):
    first = table(
        "a.tsv", *stages("W N1 N2 N2"), (70, 2, "Spindle"), (100, 1, "Spindle"), (10, 20, "Seizure")
    )
    second = table("b.tsv", *stages("W N2 N2 N2"), (71.9, 1, "Spindle"), (50, 10, "Seizure"))
    result = json.loads(somnomark("compare", first, second, "--json", "--third", first)[1])
    assert (result["stages"]["accuracy"], result["stages"]["confusion_matrix"][1]) == (0.75, [0, 0, 1, 0, 0])
    spindles, seizures = result["events"]["Spindle"], result["events"]["Seizure"]
    assert (
        spindles["any_overlap"]["recall"],
        spindles["iou"]["recall"],
        spindles["by_time"]["duration"],
    ) == (0.5, 0, 120)
    assert (spindles["overlaps"]["reference+candidate+third"], spindles["overlaps"]["reference+third"]) == (
        1,
        1,
    )
    assert (seizures["any_overlap"]["recall"], seizures["szcore"]["recall"]) == (0, 1)
    text = somnomark("compare", first, second, "--scheme", "2-class")[1]
    assert ("accuracy 1.000, kappa 1.000" in text, "SzCORE" in text) == (True, True)


def test_a_hypnogram_alone_is_not_taken_for_a_night_without_spindles(somnomark, table):
    first, second = table("a.tsv", *stages("W N2")), table("b.tsv", *stages("W N2"), (40, 1, "Spindle"))
    assert json.loads(somnomark("compare", first, second, "--json")[1])["events"] == {}


def test_what_cannot_be_compared_is_refused(somnomark, table):
    aasm = table("a.tsv", *stages("W N3"))
    assert somnomark("compare", aasm, aasm, "--scheme", "rk")[0] == 2
    status, _, err = somnomark("compare", aasm, table("b.tsv", (900, 30, "Sleep stage W")))
    assert (status, "no staged epoch in common" in err) == (2, True)


def test_a_candidate_that_found_nothing_has_missed_everything(somnomark, table):
    found_nothing = table("b.tsv", *stages("W W"))
    status, out, _ = somnomark("compare", table("a.tsv", (10, 20, "Seizure")), found_nothing, "--json")
    assert (status, json.loads(out)["events"]["Seizure"]["szcore"]["recall"]) == (0, 0)
    assert somnomark("compare", table("none.tsv"), found_nothing)[0] == 0
