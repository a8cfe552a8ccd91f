"""A method chosen from a list, with a form built from its parameters."""

from collections.abc import Mapping, Sequence

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QComboBox, QDoubleSpinBox, QLineEdit, QSpinBox, QWidget

from somnomark.i18n import tr
from somnomark.methods.base import Method
from somnomark.methods.parameters import Parameter, Value, describe
from somnomark_app.gui.dialogs.base import form
from somnomark_app.gui.widgets import choice, column, label, tooltip

Field = QCheckBox | QComboBox | QSpinBox | QDoubleSpinBox | QLineEdit


class MethodChooser(QWidget):
    changed = Signal()

    def __init__(
        self, methods: Sequence[Method | None], current: str, values: Mapping[str, Mapping[str, Value]]
    ) -> None:
        """None among `methods` offers to run none."""
        super().__init__()
        self._methods, self._values = methods, values
        names = [method.name if method else "none" for method in methods]
        self.box = choice(
            (each.name if each else tr("none") for each in methods),
            names.index(current) if current in names else 0,
        )
        self.fields: dict[str, Field] = {}
        self._about, self._form = label(wrap=True, muted=True), form()
        self.setLayout(column(self.box, self._about, self._form))
        self.box.currentIndexChanged.connect(self._build)
        self._build()

    @property
    def method(self) -> Method | None:
        return self._methods[self.box.currentIndex()]

    def values(self) -> dict[str, Value]:
        """Those that differ from the defaults."""
        parameters = describe(self.method.parameters) if self.method else []
        return {
            each.name: value
            for each in parameters
            if (value := _read(self.fields[each.name])) != each.default
        }

    def restore_defaults(self) -> None:
        self._values = {}
        self.box.setCurrentIndex(0)
        self._build()

    def _build(self) -> None:
        while self._form.rowCount():
            self._form.removeRow(0)
        method, self.fields = self.method, {}
        self._about.setText(f"{tr(method.summary)}\n{tr(method.credit)}" if method else "")
        for parameter in describe(method.parameters) if method else ():
            assert method is not None
            field = self.fields[parameter.name] = _field(
                parameter, self._values.get(method.name, {}).get(parameter.name)
            )
            field.setToolTip(tooltip(tr(parameter.help)))
            caption = label(tr(parameter.help), wrap=True)
            caption.setToolTip(tooltip(f"{method.name}.{parameter.name}"))
            caption.setFixedWidth(380)
            self._form.addRow(caption, field)
        self.changed.emit()


def _field(parameter: Parameter, stored: Value | None) -> Field:
    try:
        value = parameter.default if stored is None else parameter.parse(stored)
    except ValueError:
        value = parameter.default
    if isinstance(value, bool):
        switch = QCheckBox()
        switch.setChecked(value)
        return switch
    if isinstance(value, str):
        return (
            choice(parameter.choices, parameter.choices.index(value))
            if parameter.choices
            else QLineEdit(value)
        )
    low, high = parameter.limits or (-1e9, 1e9)
    suffix = f" {parameter.unit}".rstrip()
    if isinstance(value, int):
        return QSpinBox(minimum=int(low), maximum=int(min(high, 2**31 - 1)), value=value, suffix=suffix)
    box = QDoubleSpinBox(
        decimals=max(2, *(len(f"{each:f}".rstrip("0").partition(".")[2]) for each in (low, value)))
    )
    box.setRange(low, high)
    box.setValue(value)
    box.setSuffix(suffix)
    box.setStepType(QDoubleSpinBox.StepType.AdaptiveDecimalStepType)
    return box


def _read(field: Field) -> Value:
    if isinstance(field, QCheckBox):
        return field.isChecked()
    if isinstance(field, QComboBox):
        return field.currentText()
    return field.text() if isinstance(field, QLineEdit) else field.value()
