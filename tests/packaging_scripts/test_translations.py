import ast
import runpy
from pathlib import Path
from string import Formatter

import pytest

from somnomark.i18n import set_language, tr, tr_count

ROOT = Path(__file__).parents[2]
SHOWS_TEXT = {
    "label",
    "button",
    "setText",
    "setToolTip",
    "setWindowTitle",
    "hint",
    "complain",
    "drawText",
    "InputError",
}


def placeholders(text):
    return {(name, layout) for _, name, layout, _ in Formatter().parse(text) if name is not None}


@pytest.fixture
def portuguese():
    set_language("pt_BR")
    yield
    set_language("en")


def test_every_text_is_translated_and_compiled_with_its_placeholders(portuguese):
    catalogue = runpy.run_path(str(ROOT / "packaging" / "translations.py"))["translations"]("pt_BR")
    assert len(catalogue) > 500
    for message in (each for each in catalogue if each.id):
        pairs = (
            zip(message.id, message.string, strict=True)
            if message.pluralizable
            else [(message.id, message.string)]
        )
        for source, translated in pairs:
            assert translated, f"untranslated: {source}"
            assert placeholders(translated) == placeholders(source), source
        if not message.pluralizable:
            assert tr(message.id) == message.string, "run packaging/translations.py"
    assert [tr_count("{count} mark", "{count} marks", count) for count in (1, 2)] == [
        "1 marcação",
        "2 marcações",
    ]


def test_the_window_shows_no_words_that_bypass_translation():
    untranslated = [
        (path.name, argument.value)
        for folder in (
            "core",
            "app/somnomark_app/gui",
            "app/somnomark_app/report",
            "app/somnomark_app/drawing",
        )
        for path in (ROOT / folder).rglob("*.py")
        for call in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        if isinstance(call, ast.Call)
        and getattr(call.func, "attr", getattr(call.func, "id", "")) in SHOWS_TEXT
        for argument in call.args
        if isinstance(argument, ast.Constant)
        and any(map(str.isalpha, str(argument.value)))
        and isinstance(argument.value, str)
    ]
    assert {text for _, text in untranslated} == {"Somnomark"}
