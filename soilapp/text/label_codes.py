"""The codes on labels: seven random characters and a check character. Printed labels depend on all of this."""

import re
import secrets

# 31 is prime, so the weighted sum catches every wrong character and every swap of two. No 0, 1, I, L or O.
ALPHABET = "23456789ABCDEFGHJKMNPQRSTUVWXYZ"
LENGTH = 8
_IN_ADDRESS = re.compile(r"/Q/([A-Z0-9-]{1,20})/?(?:[?#].*)?$")


def _checksum(characters: str) -> int:
    return sum(place * ALPHABET.index(character) for place, character in enumerate(characters, 1)) % len(ALPHABET)


def new_code() -> str:
    """A code that starts with two letters, so that it can never be read as a mass."""
    number, body = secrets.randbits(96), ""
    for choices in (ALPHABET[8:],) * 2 + (ALPHABET,) * (LENGTH - 3):
        number, index = divmod(number, len(choices))
        body += choices[index]
    return body + ALPHABET[-_checksum(body) * pow(LENGTH, -1, len(ALPHABET)) % len(ALPHABET)]


def code_in(text: str) -> str | None:
    """What has the shape of a code in a label's address or a typed code, whatever its host and case."""
    text = text.strip().upper()
    address = _IN_ADDRESS.search(text)
    code = re.sub(r"[\s-]", "", address[1] if address else text)
    return code if address or re.fullmatch(rf"[A-Z0-9]{{{LENGTH}}}", code) else None


def is_valid(code: str) -> bool:
    return len(code) == LENGTH and all(character in ALPHABET for character in code) and _checksum(code) == 0


def show_code(code: str) -> str:
    return f"{code[:4]}-{code[4:]}"


def label_address(lab_address: str, code: str) -> str:
    """Upper case, which a QR symbol stores in fewer modules."""
    return f"{lab_address.rstrip('/')}/Q/{code}".upper()
