"""Finding the characters that no font can print, since PDF/A refuses a document that has one."""

import json
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import typst

from soilapp.documents.typeset import fonts_with

_SURELY_PRINTABLE = re.compile(r"[\n\t\x20-\x7e\xa0-\xff–—‘’“”−]+")
_PROBE = b"#for letter in json(bytes(sys.inputs.letters)) [#letter ]"


def _printable(letters: list[str], font_folder: Path) -> bool:
    compiler = typst.Compiler(_PROBE, font_paths=fonts_with(font_folder), sys_inputs={"letters": json.dumps(letters)})
    try:
        compiler.compile(format="pdf", pdf_standards=["a-2b"], timestamp=0, pdf_tags=False)
    except typst.TypstError:
        return False
    return True


def _unprintable(letters: list[str], font_folder: Path) -> set[str]:
    if not letters or _printable(letters, font_folder):
        return set()
    if len(letters) == 1:
        return set(letters)
    half = len(letters) // 2
    return _unprintable(letters[:half], font_folder) | _unprintable(letters[half:], font_folder)


def missing(content: Any, font_folder: Path) -> set[str]:
    unusual = set(_SURELY_PRINTABLE.sub("", json.dumps(content, ensure_ascii=False)))
    return _unprintable(sorted(unusual), font_folder)


def code_point(letter: str) -> str:
    return f"U+{ord(letter):04X}"


def marked(content: Any, letters: set[str]) -> Any:
    """The content with each of `letters` replaced by its number in brackets."""
    marks = {ord(letter): f"[{code_point(letter)}]" for letter in letters}
    return json.loads(json.dumps(content, ensure_ascii=False).translate(marks)) if marks else content


def places(content: Any, letters: set[str], field: str = "") -> Iterator[tuple[str, str, str]]:
    """Each field that holds one of `letters`: its name, its text and the letter."""
    if isinstance(content, str):
        yield from ((field, content, letter) for letter in letters if letter in content)
    elif isinstance(content, dict):
        for name, value in content.items():
            yield from places(value, letters, name)
    elif isinstance(content, list):
        for value in content:
            yield from places(value, letters, field)
