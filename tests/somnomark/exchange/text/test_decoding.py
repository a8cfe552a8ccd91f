import unicodedata

import pytest

from scoring_files import events, hypnogram, read, told
from somnomark.errors import InputError

TABLE = "Début;Durée;Événement\r\n0;30;Éveil\r\n12;3;Micro-éveil\r\n"


@pytest.mark.parametrize(
    "encoding",
    ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252", "mac-roman", "cp850"],
)
def test_any_usual_encoding_reads_alike(encoding):
    imported = read(TABLE.encode(encoding))
    assert (hypnogram(imported), events(imported)) == ("W", [("EEG arousal", 12, 3)])
    assert (encoding in told(imported)) is not encoding.startswith("utf")


def test_one_stray_byte_leaves_the_rest_as_utf8():
    imported = read("1,1,Reação\n".encode() + "2,1,Café\n".encode("cp1252"))
    assert events(imported) == [("Reação", 1, 1), ("Café", 2, 1)]


def test_accents_as_separate_characters_make_no_second_kind():
    imported = read("1,1,Café\n" + unicodedata.normalize("NFD", "2,1,Café\n"))
    assert {mark.kind for mark in imported.snapshot.marks} == {"Café"}


def test_another_code_page_gets_a_notice_and_can_be_named():
    content = "1,1,Храп\n".encode("cp1251")
    assert "--encoding" in told(read(content))
    assert events(read(content, encoding="cp1251")) == [("Храп", 1, 1)]


@pytest.mark.parametrize(
    ("content", "options", "cause"),
    [
        (bytes(range(256)) * 4, {}, "no format that is known"),
        (TABLE.encode("utf-16")[:-1], {}, "cannot be decoded as “utf-16”"),
        (b"W\n", {"encoding": "klingon"}, "“klingon”"),
    ],
)
def test_what_is_no_text_is_refused(content, options, cause):
    with pytest.raises(InputError, match=cause):
        read(content, **options)
