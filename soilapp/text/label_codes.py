"""The codes on labels: seven random characters and a check character. Printed labels depend on all of this."""

import re
import secrets

# 31 is prime, so the weighted sum catches every wrong character and every swap of two. No 0, 1, I, L or O.
ALPHABET = "23456789ABCDEFGHJKMNPQRSTUVWXYZ"
LENGTH = 8
_LETTERS = "".join(character for character in ALPHABET if character.isalpha())
_LEADING_LETTERS = 2

# The end of a label's address, in upper case: "/Q/KM7P-2XQ4", perhaps with a query after it.
_IN_ADDRESS = re.compile(r"/Q/([A-Z0-9-]{1,20})/?(?:[?#].*)?$")
_SPACE_OR_HYPHEN = re.compile(r"[\s-]")
# Any eight letters and digits, so that a mistyped code is still known for a code: "KM7P2XO4".
_CODE_SHAPE = re.compile(rf"[A-Z0-9]{{{LENGTH}}}")


def _checksum(characters: str) -> int:
    """Each character's value times its place, summed, modulo 31. It is 0 for a valid code."""
    return sum(place * ALPHABET.index(character) for place, character in enumerate(characters, 1)) % len(ALPHABET)


def _check_character(body: str) -> str:
    """The last character, which brings the checksum to 0."""
    # Its value will be multiplied by its place, so what is missing is divided by that place, modulo 31.
    missing = -_checksum(body)
    inverse_of_place = pow(LENGTH, -1, len(ALPHABET))
    return ALPHABET[missing * inverse_of_place % len(ALPHABET)]


def new_code() -> str:
    """A code that starts with two letters, so that it can never be read as a mass."""
    randomness = secrets.randbits(96)
    body = ""
    for place in range(LENGTH - 1):
        characters = _LETTERS if place < _LEADING_LETTERS else ALPHABET
        randomness, index = divmod(randomness, len(characters))
        body += characters[index]
    return body + _check_character(body)


def code_in(text: str) -> str | None:
    """What has the shape of a code in a label's address or a typed code, whatever its host and case."""
    text = text.strip().upper()
    if address := _IN_ADDRESS.search(text):
        return _SPACE_OR_HYPHEN.sub("", address[1])
    code = _SPACE_OR_HYPHEN.sub("", text)
    return code if _CODE_SHAPE.fullmatch(code) else None


def is_valid(code: str) -> bool:
    return len(code) == LENGTH and all(character in ALPHABET for character in code) and _checksum(code) == 0


def show_code(code: str) -> str:
    return f"{code[:4]}-{code[4:]}"


def label_address(lab_address: str, code: str) -> str:
    """The address in a label's QR symbol. It is in upper case, which the symbol stores in fewer modules."""
    return f"{lab_address.rstrip('/')}/Q/{code}".upper()
