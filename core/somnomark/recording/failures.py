"""The error for a recording that opened, and then went away."""

from pathlib import Path

from somnomark.errors import InputError
from somnomark.i18n import tr


def no_longer_readable(path: Path | None, cause: str) -> InputError:
    name = path or tr("The recording")
    return InputError(tr("{path} can no longer be read: {cause}. Open it again.", path=name, cause=cause))
