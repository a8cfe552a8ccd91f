"""Bring the translations in line with the source: `python packaging/translations.py`.

New texts appear untranslated in each .po file. Translate them, and run this again to compile the .mo files.
"""

from pathlib import Path

from babel.messages.catalog import Catalog
from babel.messages.extract import extract_from_dir
from babel.messages.mofile import write_mo
from babel.messages.pofile import read_po, write_po

from somnomark.i18n import LANGUAGES

ROOT = Path(__file__).resolve().parents[1]
FOLDER = ROOT / "resources" / "somnomark_resources" / "translations"
KEYWORDS = {"tr": None, "translatable": None, "tr_count": (1, 2)}


def source_texts() -> Catalog:
    template = Catalog()
    for root in ("core", "app"):
        for _, _, message, _, _ in extract_from_dir(ROOT / root, keywords=KEYWORDS):
            template.add(message)
    return template


def translations(language: str) -> Catalog:
    """The language's .po file, with exactly the texts that the source has now."""
    path = FOLDER / f"{language}.po"
    with path.open("rb") as file:
        catalogue = read_po(file)
    catalogue.update(source_texts(), no_fuzzy_matching=True, update_creation_date=False)

    return catalogue


def main() -> None:
    for language in LANGUAGES.keys() - {"en"}:
        catalogue = translations(language)
        with (FOLDER / f"{language}.po").open("wb") as file:
            write_po(file, catalogue, width=110, ignore_obsolete=True, no_location=True)
        with (FOLDER / f"{language}.mo").open("wb") as file:
            write_mo(file, catalogue)
        missing = sum(not all(each.string if each.pluralizable else [each.string]) for each in catalogue)  # type: ignore[arg-type]
        print(f"{language}: {len(catalogue)} texts, {missing} untranslated")


if __name__ == "__main__":
    main()
