"""Files kept in the data folder, each with its checksum in the database."""

import hashlib
import io
from typing import Literal, NamedTuple

from soilapp.errors import Refusal
from soilapp.lab.core.context import Action, Lab
from soilapp.store import tables
from soilapp.store.folder import write_whole

MEGABYTE = 1_000_000
LARGEST_UPLOAD = 20 * MEGABYTE
MOST_PIXELS = 50_000_000
TYPES = {"pdf": "application/pdf", "jpg": "image/jpeg", "png": "image/png"}
_SIGNATURES = {b"%PDF-": "pdf", b"\xff\xd8\xff": "jpg", b"\x89PNG\r\n": "png"}


Room = Literal["certificates", "logos", "photos", "reports"]  # a folder within the data folder


class StoredFile(NamedTuple):
    content: bytes
    suffix: str  # without its dot


def keep(act: Action, content: bytes, room: Room, suffix: str, name: str = "") -> int:
    """Store a file, and return its id. It is on the disk before the transaction that mentions it commits.

    It writes no audit entry: the caller must.
    """
    checksum = hashlib.sha256(content).hexdigest()
    path = f"{room}/{name or checksum}.{suffix}"
    write_whole(act.folder.path / path, content)
    return act.insert(tables.FILES, path=path, sha256=checksum)


def read(lab: Lab, file_id: int) -> StoredFile:
    """The contents and the suffix, provided that the file is still what was stored."""
    row = lab.get(tables.FILES, file_id)
    path = lab.folder.path / row["path"]
    content = path.read_bytes() if path.is_file() else b""
    if hashlib.sha256(content).hexdigest() != row["sha256"]:
        raise Refusal(
            f"The file {row['path']} is missing or has been altered. Take it from a backup, and run soilapp verify."
        )
    return StoredFile(content, path.suffix.removeprefix("."))


def keep_certificate(act: Action, content: bytes) -> int:
    """Store a certificate under the suffix that its first bytes call for."""
    for signature, suffix in _SIGNATURES.items():
        if content.startswith(signature):
            return keep(act, content, "certificates", suffix)
    raise Refusal("A certificate must be a PDF, JPEG or PNG file. Scan it, or take a photo of it.", "certificate")


def redrawn(content: bytes, longest_side: int, kind: Literal["JPEG", "PNG"], field: str) -> bytes:
    """The picture upright, no larger than need be, and encoded afresh, so that nothing but its pixels is kept."""
    from PIL import Image, ImageOps

    try:
        with Image.open(io.BytesIO(content), formats=("JPEG", "PNG", "WEBP")) as opened:
            if opened.width * opened.height > MOST_PIXELS:
                raise Image.DecompressionBombError
            opened.draft("RGB", (longest_side, longest_side))
            picture = ImageOps.exif_transpose(opened).convert("RGBA")
    except Image.DecompressionBombError:
        raise Refusal(
            f"That picture has over {MOST_PIXELS // 1_000_000} million pixels. Send a smaller one.", field
        ) from None
    except (OSError, ValueError, SyntaxError):
        raise Refusal(
            "That file is not a picture that soilapp can read. Send a JPEG, PNG or WebP; on an iPhone, choose "
            "Most Compatible under Settings, Camera, Formats.",
            field,
        ) from None
    picture.thumbnail((longest_side, longest_side))
    flat = Image.new("RGB", picture.size, "white")
    flat.paste(picture, mask=picture)
    output = io.BytesIO()
    flat.save(output, kind, quality=85)
    return output.getvalue()
