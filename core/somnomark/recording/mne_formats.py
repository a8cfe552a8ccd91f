"""The formats that are opened through MNE."""

import io
import threading
import warnings
from contextlib import redirect_stdout
from pathlib import Path
from typing import NamedTuple

from somnomark.errors import InputError
from somnomark.i18n import tr
from somnomark.recording.mne_raw import MneRecording


class MneFormat(NamedTuple):
    name: str
    suffixes: tuple[str, ...]
    """Of the file that MNE is given."""
    companions: tuple[str, ...]
    """Of the files that come with it, and that a person may pick instead."""
    reader: str


MNE_FORMATS = (
    MneFormat("BrainVision", (".vhdr",), (".eeg", ".vmrk", ".dat"), "read_raw_brainvision"),
    MneFormat("EEGLAB", (".set",), (".fdt",), "read_raw_eeglab"),
    MneFormat("FIF", (".fif", ".fif.gz"), (), "read_raw_fif"),
    MneFormat("Persyst", (".lay",), (".dat",), "read_raw_persyst"),
    MneFormat("Nihon Kohden", (".eeg",), (".21e", ".pnt"), "read_raw_nihon"),
)

_OF_NO_CONCERN = ("naming convention", "position", "coordinate", "montage", "head radius", "filter", "misc")
_OPENING = threading.Lock()


def find_format(path: Path) -> tuple[MneFormat, Path] | None:
    """The format that `path` belongs to, and the file of it that MNE needs."""
    for candidate in MNE_FORMATS:
        if path.suffix.lower() in candidate.companions:
            for suffix in (candidate.suffixes[0], candidate.suffixes[0].upper()):
                if path.with_suffix(suffix).is_file():
                    return candidate, path.with_suffix(suffix)
    return next(((each, path) for each in MNE_FORMATS if path.name.lower().endswith(each.suffixes)), None)


def open_through_mne(file_format: MneFormat, path: Path) -> MneRecording:
    import mne

    try:
        # MNE's warnings become notices. What it prints, a birth date among it, is dropped.
        with _OPENING, warnings.catch_warnings(record=True) as caught, redirect_stdout(io.StringIO()):
            warnings.simplefilter("always")
            raw = getattr(mne.io, file_format.reader)(path, preload=False, verbose="warning")
            if raw.n_times:
                raw.get_data([0], raw.n_times - 1)  # A data file that is cut short should fail now.
        remarks = (" ".join(str(each.message).split()) for each in caught if each.category is RuntimeWarning)
        worthy = (text for text in remarks if not any(word in text.lower() for word in _OF_NO_CONCERN))
        notices = tuple(
            tr("MNE, which read the file, says: {text}", text=text) for text in dict.fromkeys(worthy)
        )
        return MneRecording(raw, path, file_format.name, notices)
    except InputError:
        raise
    except Exception as error:  # Each of MNE's readers fails in its own way.
        raise InputError(
            tr(
                "{path} cannot be read as {format}: {cause}. "
                "Check that the files that come with it are whole and beside it, or export it as EDF.",
                path=path,
                format=file_format.name,
                cause=" ".join(str(error).split())[:300].rstrip(".") or type(error).__name__,
            )
        ) from error
