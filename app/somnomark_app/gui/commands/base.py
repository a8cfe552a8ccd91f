"""What every group of commands on an open night has."""

from pathlib import Path

from PySide6.QtWidgets import QWidget

from somnomark_app.gui.state.desk import Desk


class Commands:
    def __init__(self, desk: Desk, parent: QWidget) -> None:
        self._desk, self._parent = desk, parent
        self._night, self._cursor, self._notices = desk.night, desk.cursor, desk.notices
        self._scoring = desk.night.scoring

    @property
    def _source(self) -> Path:
        path = self._night.recording.path
        assert path is not None
        return path.absolute()

    @property
    def _folder(self) -> Path:
        return self._source.parent
