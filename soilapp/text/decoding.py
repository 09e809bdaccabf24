"""Turning a user's file into text."""

import codecs
import re
import unicodedata
from typing import NamedTuple

from soilapp.errors import Refusal

ENCODINGS = {
    "utf-8": "Unicode (UTF-8)", "utf-16": "Unicode (UTF-16)", "cp1252": "Western European (Windows-1252)",
    "cp1250": "Central European (Windows-1250)", "cp1251": "Cyrillic (Windows-1251)", "cp1253": "Greek (Windows-1253)",
    "cp1254": "Turkish (Windows-1254)", "mac_roman": "Mac Roman", "cp932": "Japanese (Shift JIS)",
    "gb18030": "Chinese (GB 18030)", "cp949": "Korean",
}  # fmt: skip
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"), (codecs.BOM_UTF32_BE, "utf-32"), (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"), (codecs.BOM_UTF16_BE, "utf-16"),
)  # fmt: skip
_LOOK_AT = 200_000


class Decoded(NamedTuple):
    text: str
    encoding: str
    guessed: bool  # nothing in the file says which code page it is, so the user must be told


def _marked(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    start = data[:2000]
    even, odd = start[::2].count(0), start[1::2].count(0)
    return (
        ("utf-16-le" if odd > even else "utf-16-be")
        if max(even, odd) > max(len(start) // 5, 4 * min(even, odd))
        else None
    )


def _is_mostly_utf8(data: bytes) -> bool:
    """A stray byte in a UTF-8 file spoils only itself."""
    text = data.decode("utf-8", "replace")
    bad = text.count("\ufffd")
    return len(text) - len(text.encode("ascii", "ignore")) - bad > 2 * bad


def _code_page(data: bytes) -> str:
    """A few accents among plain letters are Western. Whole words of other bytes are another alphabet."""
    telling = b"\n".join(line for line in data.splitlines() if not line.isascii())[:_LOOK_AT]
    if not re.search(rb"[\x80-\xff]{4}", telling):
        return "cp1252"
    from charset_normalizer import from_bytes

    best = from_bytes(telling, cp_isolation=[name for name in ENCODINGS if not name.startswith("utf")]).best()
    return best.encoding if best else "cp1252"


def decode(data: bytes, encoding: str = "") -> Decoded:
    guessed = False
    if not (encoding := encoding or _marked(data) or ""):
        try:
            data.decode(encoding := "utf-8")
        except UnicodeDecodeError:
            encoding, guessed = "utf-8" if _is_mostly_utf8(data) else _code_page(data), True
    try:
        text = data.decode(encoding, "replace" if guessed else "strict")
    except (UnicodeError, LookupError):
        raise Refusal(
            f"This file cannot be read as {encoding}. Choose another encoding, or save it again as UTF-8."
        ) from None
    text = text.replace("\ufeff", "").rstrip("\0\x1a")
    if "\0" in text:
        raise Refusal("This is not a text file. Save it as CSV, xlsx or AGS4, and try again.")
    return Decoded(text if text.isascii() else unicodedata.normalize("NFC", text), encoding, guessed)
