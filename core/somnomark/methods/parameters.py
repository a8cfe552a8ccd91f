"""Parameters that describe themselves, so that the command line and forms are built from them."""

import dataclasses
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

from somnomark.errors import InputError
from somnomark.i18n import tr

Value = bool | int | float | str
_Value = TypeVar("_Value", bool, int, float, str)
_Parameters = TypeVar("_Parameters")

_FLAGS = {
    "true": True,
    "yes": True,
    "on": True,
    "1": True,
    "false": False,
    "no": False,
    "off": False,
    "0": False,
}


@dataclass(frozen=True)
class Parameter:
    name: str
    default: Value
    help: str
    unit: str
    limits: tuple[float, float] | None
    choices: tuple[str, ...]

    def parse(self, given: Value) -> Value:
        """`given` as this parameter's type. Raises ValueError where it is not allowed."""
        text = str(given).strip()
        if isinstance(self.default, bool):
            if text.lower() not in _FLAGS:
                raise ValueError(tr("true or false"))
            return _FLAGS[text.lower()]
        if isinstance(self.default, str):
            if self.choices and text not in self.choices:
                raise ValueError(tr("one of {choices}", choices=", ".join(self.choices)))
            return text
        low, high = self.limits or (-math.inf, math.inf)
        try:
            number = type(self.default)(text)
        except ValueError:
            number = math.nan
        if not low <= number <= high:
            what = tr("a whole number") if isinstance(self.default, int) else tr("a number")
            raise ValueError(tr("{what} from {low:g} to {high:g}", what=what, low=low, high=high))
        return number


def parameter(
    default: _Value,
    help: str,
    *,
    unit: str = "",
    limits: tuple[float, float] | None = None,
    choices: Sequence[str] = (),
) -> _Value:
    """A field of a method's frozen dataclass of parameters. Wrap `help` in `translatable`."""
    facts = {"help": help, "unit": unit, "limits": limits, "choices": tuple(choices)}
    return dataclasses.field(default=default, metadata=facts)


def describe(parameters: type[Any]) -> list[Parameter]:
    defaults = parameters()
    return [
        Parameter(field.name, getattr(defaults, field.name), **field.metadata)
        for field in dataclasses.fields(parameters)
    ]


def build(parameters: type[_Parameters], values: Mapping[str, Value], method: str) -> _Parameters:
    """The parameters with `values` in place of the defaults, checked."""
    known = {each.name: each for each in describe(parameters)}
    parsed = {}
    for name, value in values.items():
        if (found := known.get(name.replace("-", "_"))) is None:
            names = ", ".join(known) or tr("none")
            raise InputError(
                tr(
                    "{method} has no parameter “{name}”. It has: {names}.",
                    method=method,
                    name=name,
                    names=names,
                )
            )
        try:
            parsed[found.name] = found.parse(value)
        except ValueError as allowed:
            raise InputError(
                tr(
                    "{method}.{name} cannot be “{value}”. Give {allowed}.",
                    method=method,
                    name=name,
                    value=value,
                    allowed=allowed,
                )
            ) from None
    return parameters(**parsed)
