"""What a channel measures, guessed from its label."""

import re
import unicodedata
from enum import StrEnum


class Role(StrEnum):
    EEG = "eeg"
    EOG = "eog"
    EMG = "emg"
    LEG = "leg"
    ECG = "ecg"
    AIRFLOW = "airflow"
    EFFORT = "effort"
    SNORE = "snore"
    SPO2 = "spo2"
    PULSE = "pulse"
    POSITION = "position"
    OTHER = "other"
    OFF = "off"


COMMON_REFERENCE = "REF"

_SYNONYMS = {
    "A1": "M1", "A2": "M2", "LOC": "E1", "ROC": "E2", "LEOG": "E1", "REOG": "E2",
    "T3": "T7", "T4": "T8", "T5": "P7", "T6": "P8", "01": "O1", "02": "O2",
}  # fmt: skip
_SITE = r"(?:FP|AF|FC|FT|CP|TP|PO|[FCTPOI])(?:Z|10|[1-9])|[AME][12]|[LR]OC|[LR]EOG"
_PAIR = re.compile(rf"(?:E[EO]G[\s_:.-]*)?({_SITE})(?:[\s_:/-]*({_SITE}|0[12])|[\s_:/-]+(.*))?\.*")

# The first pattern that matches decides, so the specific come before the general.
_ROLE_PATTERNS = (
    (Role.OTHER, r"\bIMP|VOLTAGE|STATUS|\bSTAT\b|TRIG|MARKER|EVENT|HYPNO|PLETH|WAVEFORM|RATE\b(?<!HEART RATE)"
     r"(?<!PULSE RATE)|LIMITATION|PHASE"),
    (Role.SPO2, r"S[AP][O0]2|SATURA|\bO2 ?SAT|\bOSAT"),
    (Role.PULSE, r"PULS|HEART ?RATE|^H\.?R\.?$|^PR$"),
    (Role.POSITION, r"^POS|POSITION|\bBODY\b|\bLAGE\b"),
    (Role.SNORE, r"SNOR|PHONO|RONFL|RONCO|SCHNARCH|\bMIC"),
    (Role.LEG, r"\b[LR]?LEG|\b[LR]AT\d?\b|TIB|JAMBE|PERNA|PIERNA|\bBEIN|\bPLM"),
    (Role.ECG, r"E[CK]G"),
    (Role.EMG, r"EMG|CHIN|MENT(AL|ON|O\b)|KINN|QUEIXO|^[12]-[2F]$"),
    (Role.EOG, r"EOG|EYE"),
    (Role.AIRFLOW, r"FLOW|NASAL|THERM|CANNULA|\bAIR\b|^NAF|FLUXO"),
    (Role.EFFORT, r"THOR|CHEST|ABD|RIBCAGE|EFFORT|\bRIP\b|^VAB|^VTH|TORAX|RESP"),
)  # fmt: skip


def _plain(label: str) -> str:
    return unicodedata.normalize("NFKD", label).encode("ascii", "ignore").decode().upper().strip()


def electrodes(label: str) -> tuple[str, str] | None:
    """The active and reference sites of a label, in modern names: `EEG C3-A2` gives C3 and M2."""
    match = _PAIR.fullmatch(re.sub(r"(?<=\w\d)-\d$|(?<=Z)-\d$|\s*\(.*\)$|\s+E[EO]G$", "", _plain(label)))
    if match is None:
        return None
    active, site, other = match.groups()
    reference = site or other or COMMON_REFERENCE
    return _SYNONYMS.get(active, active), _SYNONYMS.get(reference, reference)


def guess_role(label: str, unit: str) -> Role:
    """`unit` is the channel's unit after conversion, so any voltage reads µV."""
    plain = _plain(label).replace("_", " ")
    if unit.lower().endswith("ohm"):
        return Role.OTHER
    for role, pattern in _ROLE_PATTERNS:
        if re.search(pattern, plain):
            return role
    if unit not in ("µV", ""):
        return Role.OTHER
    if pair := electrodes(label):
        return Role.EOG if pair[0] in ("E1", "E2") else Role.EEG
    return Role.EEG if "EEG" in plain else Role.OTHER
