"""The About box."""

from PySide6.QtWidgets import QWidget

from somnomark import __version__
from somnomark.i18n import tr
from somnomark.methods.registry import METHODS
from somnomark_app.gui.appearance import icon, scaled_font
from somnomark_app.gui.dialogs.base import Dialog
from somnomark_app.gui.widgets import label, row
from somnomark_app.report.contents import NOT_A_DEVICE


def show_about(parent: QWidget) -> None:
    logo, title = label(), label(f"Somnomark {__version__}")
    logo.setPixmap(icon("somnomark", 144).pixmap(48))
    title.setFont(scaled_font(parent.font(), 1.5, bold=True))
    published = {
        each.credit: each.name for each in reversed(METHODS) if not each.credit.startswith("Somnomark")
    }
    credits = "\n".join(f"{name}: {tr(credit)}" for credit, name in reversed(published.items()))
    dialog = Dialog(parent, tr("About Somnomark")).arrange(
        row(logo, title, None, spacing=12),
        label(
            tr("A workstation for scoring sleep and EEG recordings. Free under the BSD 3-Clause licence."),
            wrap=True,
        ),
        label(tr(NOT_A_DEVICE), wrap=True, alarm=True),
        label(tr("Published methods:") + "\n" + credits, wrap=True, muted=True),
    )
    dialog.setMinimumWidth(540)
    dialog.open()
