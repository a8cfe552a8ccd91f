"""The commands that need no open recording."""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtGui import QActionGroup
from PySide6.QtWidgets import QFileDialog

from somnomark.errors import InputError
from somnomark.i18n import LANGUAGES, tr
from somnomark.scoring.store import SCORING_SUFFIX
from somnomark.workflow.demo import prepare_demo
from somnomark_app.gui.appearance import apply_theme
from somnomark_app.gui.dialogs.about import show_about
from somnomark_app.gui.dialogs.base import ask_text, choose_file, recording_filter
from somnomark_app.gui.dialogs.keys import KeysDialog
from somnomark_app.gui.dialogs.train import TrainDialog
from somnomark_app.gui.widgets import menu_text

if TYPE_CHECKING:
    from somnomark_app.gui.main_window import MainWindow


class ApplicationCommands:
    def __init__(self, window: "MainWindow") -> None:
        self._window, self._preferences, self._actions = window, window.preferences, window.action_set
        self._actions["dark_theme"].setChecked(self._preferences.dark)
        self._actions.menus["recent"].aboutToShow.connect(self._list_recent)
        languages = QActionGroup(window)
        for code, name in {"": tr("As the system"), **LANGUAGES}.items():
            action = languages.addAction(name)
            action.setCheckable(True)
            action.setChecked(code == self._preferences.language)
            action.triggered.connect(partial(self._set_language, code))
        self._actions.menus["language"].addActions(languages.actions())

    def open_recording(self) -> None:
        choose_file(
            self._window,
            tr("Open a recording"),
            self._last_folder(),
            self._window.open_path,
            recording_filter(),
        )

    def open_folder(self) -> None:
        choose_file(
            self._window,
            tr("Open a folder"),
            self._last_folder(),
            self._window.open_path,
            mode=QFileDialog.FileMode.Directory,
        )

    def open_demo(self) -> None:
        self._window.workers.start(prepare_demo, self._window.open_path, tr("Preparing the synthetic night"))

    def close_recording(self) -> None:
        self._window.close_night()

    def separate_scoring(self) -> None:
        """For a second scorer, whose work must not mix with the first's."""
        if not (self._window.sitting and (recording := self._window.sitting.desk.night.recording.path)):
            raise InputError(tr("Open a recording first."))

        def work_in(path: Path) -> None:
            self._window.open_path(
                recording, path.with_name(path.name.removesuffix(SCORING_SUFFIX) + SCORING_SUFFIX)
            )

        suggestion = recording.absolute().with_name(f"{recording.stem}-second{SCORING_SUFFIX}")
        title, any_file = tr("A new or an existing scoring file"), QFileDialog.FileMode.AnyFile
        choose_file(self._window, title, suggestion, work_in, f"*{SCORING_SUFFIX}", any_file, replaces=False)

    def quit(self) -> None:
        self._window.close()

    def name_scorer(self) -> None:
        def rename(name: str) -> None:
            if not name:
                raise InputError(tr("Give a name or initials."))
            self._window.set_scorer(name)
            self._preferences.scorer = name
            self._preferences.save()

        prompt = tr("Your name or initials, for the history and the report")
        ask_text(self._window, tr("Scorer"), prompt, tr("Apply"), rename, self._window.scorer)

    def train(self) -> None:
        TrainDialog(self._window, self._window.workers, self._preferences, self._last_folder()).open()

    def dark_theme(self, dark: bool) -> None:
        apply_theme(dark=dark)
        self._actions.draw_icons()
        self._preferences.dark = dark
        self._preferences.save()

    def list_keys(self) -> None:
        KeysDialog(self._window, self._actions).open()

    def dismiss(self) -> None:
        if self._window.banner.notices:
            self._window.banner.dismiss()
        elif self._window.sitting:
            self._window.sitting.desk.cursor.select(())

    def about(self) -> None:
        show_about(self._window)

    def _last_folder(self) -> Path:
        return Path(self._preferences.recent[0]).parent if self._preferences.recent else Path.home()

    def _list_recent(self) -> None:
        menu = self._actions.menus["recent"]
        menu.clear()
        for path in self._preferences.recent:
            menu.addAction(menu_text(path)).triggered.connect(
                lambda _=False, path=path: self._window.open_recent(Path(path))
            )

    def _set_language(self, code: str, _checked: bool = False) -> None:
        self._preferences.language = code
        if self._window.notices.attempt(self._preferences.save):
            self._window.notices.tell([tr("The language changes the next time that Somnomark starts.")])
