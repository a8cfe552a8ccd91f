import pytest

from somnomark.recording.derivations import chin_emg_of, derive, eeg_for, eog_of
from somnomark.recording.model import Channel, unique_names, with_roles
from somnomark.recording.roles import Role, guess_role


def channels(text, slow=()):
    labels = text.split(", ")
    return [
        Channel(n, label, name, 100 if label in slow else 200, "µV", guess_role(label, "µV"))
        for n, (label, name) in enumerate(zip(labels, unique_names(labels), strict=True))
    ]


def labels(derivations):
    return [each.label for each in derivations]


@pytest.mark.parametrize(
    ("recorded", "wanted", "terms"),
    [
        ("EEG C3-A2", "C3-M2", ((0, 1),)),
        ("Chin, Pulse", "pulse", ((1, 1),)),
        ("Cz, Cz", "Cz (2)", ((1, 1),)),
        ("A1, C4", "C4-M1", ((1, 1), (0, -1))),
        ("EEG F4-Cz, EEG M1-Cz", "F4-M1", ((0, 1), (1, -1))),
        ("F4-C4, C4-A1", "F4-M1", ((0, 1), (1, 1))),
        ("P7-T7", "T7-P7", ((0, -1),)),
        ("Chin 1, Chin 2", "Chin 1-Chin 2", ((0, 1), (1, -1))),
    ],
)
def test_a_derivation_is_found_through_the_electrodes(recorded, wanted, terms):
    assert derive(channels(recorded), wanted).terms == terms


def test_nothing_is_derived_across_rates_or_references_or_from_channels_that_are_off():
    assert derive(channels("C4, M1", slow=["M1"]), "C4-M1") is None
    assert derive(channels("C4-Cz, M1-Fz"), "C4-M1") is None
    assert derive(with_roles(channels("C4-Cz, M1-Cz"), {1: Role.OFF}), "C4-M1") is None


def test_each_task_gets_its_own_region_first():
    psg = channels("O2, C3, C4, F4, F3, M1, M2")
    assert labels(eeg_for(psg, "frontal")) == ["F4-M1", "F3-M2", "C4-M1", "C3-M2", "O2-M1"]
    assert labels(eeg_for(psg, "central"))[:2] == ["C4-M1", "C3-M2"]
    assert labels(eeg_for(channels("EEG Pz-Oz, EEG Fpz-Cz"), "central")) == ["EEG Fpz-Cz", "EEG Pz-Oz"]
    assert eeg_for(channels("ECG"), "central") == []


def test_a_full_head_is_searched_in_the_longitudinal_bipolar_montage():
    head = channels("Fp1, Fp2, F7, F3, Fz, F4, F8, T3, C3, Cz, C4, T4, T5, P3, Pz, P4, T6, O1, O2")
    assert len(eeg_for(head, "scalp")) == 18
    assert labels(eeg_for(channels("C3-P3, C4-P4"), "scalp")) == ["C3-P3", "C4-P4"]


def test_eyes_are_referred_to_a_mastoid_where_there_is_one_and_legs_are_not_the_chin():
    assert labels(eog_of(channels("LOC, ROC, A2"))) == ["E1-M2", "E2-M2"]
    assert labels(eog_of(channels("EOG horizontal, C3"))) == ["EOG horizontal"]
    assert labels(chin_emg_of(channels("EMG LAT, EMG chin"))) == ["EMG chin"]


def test_names_are_unique_even_where_a_label_looks_like_one_of_ours():
    assert len(set(unique_names(["A", "A (2)", "A", "A (2)", "", "#5"]))) == 6
