"""Turning a user's file into text."""

import codecs
import re
import unicodedata
from typing import NamedTuple

from soilapp.errors import Refusal

ENCODINGS = {
    "utf-8": "Unicode (UTF-8)",
    "utf-16": "Unicode (UTF-16)",
    "cp1252": "Western European (Windows-1252)",
    "cp1250": "Central European (Windows-1250)",
    "cp1251": "Cyrillic (Windows-1251)",
    "cp1253": "Greek (Windows-1253)",
    "cp1254": "Turkish (Windows-1254)",
    "mac_roman": "Mac Roman",
    "cp932": "Japanese (Shift JIS)",
    "gb18030": "Chinese (GB 18030)",
    "cp949": "Korean",
}
# UTF-32 comes first, because one of its marks begins with one of UTF-16's.
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_BYTES_TO_SAMPLE = 200_000
# Four bytes in a row that are not ASCII, as in a Russian or Chinese word.
_NON_LATIN_WORD = re.compile(rb"[\x80-\xff]{4}")


class Decoded(NamedTuple):
    text: str
    encoding: str
    guessed: bool  # nothing in the file says which code page it is, so the user must be told


def _evident_encoding(data: bytes) -> str | None:
    """The encoding that a byte-order mark gives, or UTF-16 if every other byte tends to be zero."""
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if data.startswith(mark):
            return encoding
    start = data[:2000]
    even_zeros = start[::2].count(0)
    odd_zeros = start[1::2].count(0)
    many = len(start) // 5
    if odd_zeros > many and odd_zeros > 4 * even_zeros:
        return "utf-16-le"
    if even_zeros > many and even_zeros > 4 * odd_zeros:
        return "utf-16-be"
    return None


def _is_utf8(data: bytes) -> bool:
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        return False
    return True


def _is_mostly_utf8(data: bytes) -> bool:
    """Whether the file is UTF-8 but for a stray byte, which spoils only itself."""
    text = data.decode("utf-8", "replace")
    beyond_ascii = len(text) - len(text.encode("ascii", "ignore"))
    spoiled = text.count("\ufffd")
    sound = beyond_ascii - spoiled
    return sound > 2 * spoiled


def _guess_encoding(data: bytes) -> str:
    """A few accents among plain letters are Western. Whole words of other bytes are another alphabet."""
    if _is_mostly_utf8(data):
        return "utf-8"
    sample = b"\n".join(line for line in data.splitlines() if not line.isascii())[:_BYTES_TO_SAMPLE]
    if not _NON_LATIN_WORD.search(sample):
        return "cp1252"
    from charset_normalizer import from_bytes  # here, because it is slow to import and few files need it

    code_pages = [name for name in ENCODINGS if not name.startswith("utf")]
    best = from_bytes(sample, cp_isolation=code_pages).best()
    return best.encoding if best else "cp1252"


def decode(data: bytes, encoding: str = "") -> Decoded:
    """The file's text, in the given encoding or else in the one that it seems to have."""
    guessed = False
    if not encoding:
        if evident := _evident_encoding(data):
            encoding = evident
        elif _is_utf8(data):
            encoding = "utf-8"
        else:
            encoding = _guess_encoding(data)
            guessed = True
    try:
        text = data.decode(encoding, "replace" if guessed else "strict")
    except (UnicodeError, LookupError):
        raise Refusal(
            f"This file cannot be read as {encoding}. Choose another encoding, or save it again as UTF-8."
        ) from None
    text = text.replace("\ufeff", "").rstrip("\0\x1a")  # byte-order marks, padding, and the end-of-file mark of DOS
    if "\0" in text:
        raise Refusal("This is not a text file. Save it as CSV, xlsx or AGS4, and try again.")
    if not text.isascii():
        text = unicodedata.normalize("NFC", text)
    return Decoded(text, encoding, guessed)
