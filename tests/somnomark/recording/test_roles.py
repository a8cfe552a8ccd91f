import pytest

from somnomark.recording.roles import Role, electrodes, guess_role

LABELS = {
    Role.EEG: "C3-A2, EEG Fpz-Cz, C3A2, F4:M1, O2_M1, 01-A2, EEG FP1-REF, T8-P8-1, Cz.., EEG(sec), POL T1",
    Role.EOG: "E1-M2, LOC, ROC-A1, EOG horizontal, EOG(L), EEG LOC-A2, Left eye, EOGr:M1",
    Role.EMG: "EMG submental, Chin1-Chin2, Menton, EMG Kinn, Queixo, 1-F, EMG1-EMG2",
    Role.LEG: "EMG LAT, Left Leg, RLEG+, EMG Tib L, Jambe droite, Perna E, DX1-DX2, PLMl",
    Role.ECG: "ECG, EKG, ECG II, EEG EKG1-REF",
    Role.AIRFLOW: "Airflow, Nasal Pressure, Resp oro-nasal, Thermistor, PTAF, Fluxo, Cânula",
    Role.EFFORT: "THOR RES, Abdomen, Resp chest, RIP Sum, Tórax, ribcage",
    Role.SNORE: "Snore, Ronco, Mic, Schnarchen",
    Role.SPO2: "SpO2, SaO2, Sp02, Saturação, Sättigung",
    Role.PULSE: "Pulse, HR, H.R., Heart Rate, PulseRate",
    Role.POSITION: "Position, Body, BodyPos, Körperlage, Posição",
    Role.OTHER: "Status, Pleth, Resp Rate, C3 Impédance, Event marker, Pulse Waveform, Body temp, DC01",
    Role.OFF: "-, --",
}


@pytest.mark.parametrize("role", LABELS)
def test_labels_as_labs_write_them_give_their_role(role):
    assert {
        label: found for label in LABELS[role].split(", ") if (found := guess_role(label, "µV")) != role
    } == {}


@pytest.mark.parametrize(
    ("label", "unit", "role"),
    [("C3", "kOhm", Role.OTHER), ("O2", "%", Role.OTHER), ("P1", "mmHg", Role.OTHER), ("C3", "", Role.EEG),
     ("C3-A2", "counts", Role.EEG), ("EEG", "a.u.", Role.EEG)],
)  # fmt: skip
def test_the_unit_settles_what_a_label_leaves_open(label, unit, role):
    assert guess_role(label, unit) is role


@pytest.mark.parametrize(
    ("label", "pair"),
    [("EEG C3-A2", ("C3", "M2")), ("T3–T5", ("T7", "P7")), ("LOC-A2", ("E1", "M2")), ("Fz", ("FZ", "REF")),
     ("EEG F4-Ref", ("F4", "REF")), ("O1-LE", ("O1", "LE")), ("T8-P8-0", ("T8", "P8")), ("Chin", None)],
)  # fmt: skip
def test_electrodes_come_in_modern_names(label, pair):
    assert electrodes(label) == pair
