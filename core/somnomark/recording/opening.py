"""Choosing the reader for a file."""

from os import PathLike
from pathlib import Path

from somnomark.recording.edf import EdfRecording
from somnomark.recording.model import Recording

RECORDING_SUFFIXES = (".edf", ".bdf", ".rec")


def open_recording(path: str | PathLike[str]) -> Recording:
    """Open a recording lazily. Raises `InputError`, naming the cause, for a file that is not one."""
    return EdfRecording(Path(path))
