"""Finding the characters that no font can print, since PDF/A refuses a document that has one."""

import json
import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple, TypeVar

import typst

from soilapp.documents.typeset import fonts_with

_Content = TypeVar("_Content")

# ASCII, Latin-1 and common punctuation, as in `105 °C – “firm”`. Typst's own fonts have them all.
_SURELY_PRINTABLE = re.compile(r"[\n\t\x20-\x7e\xa0-\xff–—‘’“”−]+")
# A Typst document that only prints each letter that it is given.
_PROBE = b"#for letter in json(bytes(sys.inputs.letters)) [#letter ]"


class Place(NamedTuple):
    """Where a letter is in a document's content."""

    field: str
    text: str
    letter: str


def _printable(letters: list[str], font_folder: Path) -> bool:
    compiler = typst.Compiler(_PROBE, font_paths=fonts_with(font_folder), sys_inputs={"letters": json.dumps(letters)})
    try:
        compiler.compile(format="pdf", pdf_standards=["a-2b"], timestamp=0, pdf_tags=False)
    except typst.TypstError:
        return False
    return True


def _unprintable(letters: list[str], font_folder: Path) -> set[str]:
    """Typst says only that some letter failed, so the list is halved until each is found."""
    if not letters or _printable(letters, font_folder):
        return set()
    if len(letters) == 1:
        return set(letters)
    half = len(letters) // 2
    return _unprintable(letters[:half], font_folder) | _unprintable(letters[half:], font_folder)


def missing(content: object, font_folder: Path) -> set[str]:
    """The characters in the content that no font has."""
    unusual = set(_SURELY_PRINTABLE.sub("", json.dumps(content, ensure_ascii=False)))
    return _unprintable(sorted(unusual), font_folder)


def code_point(letter: str) -> str:
    return f"U+{ord(letter):04X}"


def marked(content: _Content, letters: set[str]) -> _Content:
    """The content with each of `letters` replaced by its number in brackets."""
    if not letters:
        return content
    marks = {ord(letter): f"[{code_point(letter)}]" for letter in letters}
    as_json = json.dumps(content, ensure_ascii=False)
    with_marks: _Content = json.loads(as_json.translate(marks))
    return with_marks


def places(content: object, letters: set[str], field: str = "") -> Iterator[Place]:
    """Each field that holds one of `letters`."""
    if isinstance(content, str):
        for letter in letters:
            if letter in content:
                yield Place(field, content, letter)
    elif isinstance(content, dict):
        for name, value in content.items():
            yield from places(value, letters, name)
    elif isinstance(content, list):
        for value in content:
            yield from places(value, letters, field)
