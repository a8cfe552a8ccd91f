"""Choosing the reader for a file."""

from os import PathLike
from pathlib import Path

from somnomark.errors import InputError
from somnomark.i18n import tr
from somnomark.recording.edf import EdfRecording
from somnomark.recording.model import Recording

RECORDING_SUFFIXES = (".edf", ".bdf", ".rec")


def open_recording(path: str | PathLike[str]) -> Recording:
    """Open a recording lazily. Raises `InputError`, naming the cause, for a file that is not one."""
    return EdfRecording(Path(path))


def require_signals(recording: Recording) -> None:
    """Refuse a file that opens but has nothing to show or score."""
    if recording.channels and recording.duration:
        return
    if recording.channels or not recording.annotations:
        raise InputError(
            tr("{path} holds no data, only a header. Copy or export it again.", path=recording.path)
        )
    raise InputError(
        tr(
            "{path} holds no signal data, only annotations. "
            "Open the recording that it belongs to, and give this file as its scoring.",
            path=recording.path,
        )
    )
