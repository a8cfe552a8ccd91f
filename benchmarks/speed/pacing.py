"""What the two windows' measurements have in common."""

from PySide6.QtCore import QEventLoop, QTimer

SIZE = 1920, 1080
TURNS = 120


def pause(seconds: float) -> None:
    """Let the window run, as it does while a person looks at a page."""
    loop = QEventLoop()
    QTimer.singleShot(round(1000 * seconds), loop.quit)
    loop.exec()
