"""The list of keys, where each can be changed."""

from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QKeySequenceEdit, QWidget

from somnomark.errors import InputError
from somnomark.i18n import tr
from somnomark_app.gui.actions import ActionSet
from somnomark_app.gui.dialogs.base import Dialog
from somnomark_app.gui.widgets import button, fill_table, label, row, table


def key_field() -> QKeySequenceEdit:
    return QKeySequenceEdit(maximumSequenceLength=1, clearButtonEnabled=True)


def free_key(field: QKeySequenceEdit, actions: ActionSet, for_action: str) -> list[str]:
    """The key in the field, if there is one. Raises `InputError` if another action has it."""
    key = field.keySequence().toString()
    if key and (owner := actions.owner_of(key)) and owner.name != for_action:
        raise InputError(
            tr("{key} already does “{action}”. Choose another key.", key=key, action=tr(owner.text))
        )
    return [key] if key else []


class KeysDialog(Dialog):
    def __init__(self, parent: QWidget, actions: ActionSet) -> None:
        super().__init__(parent, tr("Keys"))
        self._actions = actions
        reviewing_first = ("stage", "go", "mark", "score", "view", "edit", "file", "kinds", "help")
        self.names = [each.objectName() for menu in reviewing_first for each in actions.menus[menu].actions()]
        self.names = [name for name in self.names if name in actions.table]
        self.table, self.key = table((tr("Action"), tr("Keys"))), key_field()
        self.assign = button(tr("Assign"), lambda: self.attempt(self._assign))
        mouse = tr(
            "On the traces: drag to add a mark; drag a mark or its edge to move or resize it; "
            "Shift and drag to measure; right-click a mark for more."
        )
        self.arrange(
            self.table,
            label(mouse, wrap=True, muted=True),
            row(label(tr("New key for the chosen row")), self.key, self.assign),
            extra=[button(tr("Restore defaults"), self._restore)],
        )
        self._list()
        self.table.selectRow(0)
        self.table.setFocus()
        self.resize(560, 640)

    def _list(self) -> None:
        def keys(name: str) -> str:
            return ",  ".join(
                key.toString(QKeySequence.SequenceFormat.NativeText)
                for key in self._actions[name].shortcuts()
            )

        fill_table(self.table, [(tr(self._actions.table[name].text), keys(name)) for name in self.names])

    def _assign(self) -> None:
        name = self.names[self.table.currentRow()]
        self._actions.rebind({name: free_key(self.key, self._actions, name)})
        self.key.clear()
        self._list()

    def _restore(self) -> None:
        self._actions.rebind({})
        self._list()
