"""Translation of the texts that people read. File contents and identifiers stay in English."""

import gettext
from importlib import resources

LANGUAGES = {"en": "English", "pt_BR": "Português (Brasil)"}

_catalogue = gettext.NullTranslations()


def set_language(code: str) -> None:
    """Use one of `LANGUAGES` from now on; any other code means English."""
    global _catalogue
    compiled = resources.files("somnomark_resources") / "translations" / f"{code}.mo"
    if code in LANGUAGES and compiled.is_file():
        with compiled.open("rb") as file:
            _catalogue = gettext.GNUTranslations(file)
    else:
        _catalogue = gettext.NullTranslations()


def tr(text: str, /, **values: object) -> str:
    """Translate `text`, then fill its `{placeholders}`."""
    translated = _catalogue.gettext(text) if text else text
    return translated.format(**values) if values else translated


def tr_count(singular: str, plural: str, count: int, /, **values: object) -> str:
    """Like `tr`, choosing the form that suits `{count}`."""
    return _catalogue.ngettext(singular, plural, count).format(count=count, **values)


def translatable(text: str) -> str:
    """Mark a constant for the catalogue; pass it to `tr` where it is shown."""
    return text
