"""Photos of samples and specimens."""

from typing import NamedTuple

from soilapp.errors import Refusal
from soilapp.lab.core import files
from soilapp.lab.core.context import Action, Lab
from soilapp.store import tables
from soilapp.store.database import Row

LONGEST_SIDE, THUMBNAIL_SIDE = 1600, 200
MOST_OF_A_SAMPLE = 40


class Prepared(NamedTuple):
    full: bytes
    thumbnail: bytes


def prepare(content: bytes) -> Prepared:
    full = files.redrawn(content, LONGEST_SIDE, "JPEG", "photo")
    return Prepared(full, files.redrawn(full, THUMBNAIL_SIDE, "JPEG", "photo"))


def of_sample(lab: Lab, sample_id: int, specimen_id: int | None = None) -> list[Row]:
    """A specimen's photos follow it if it turns out to be from another sample."""
    rows = lab.db.all(
        "SELECT * FROM photos WHERE NOT withdrawn AND ((sample_id = ?1 AND specimen_id IS NULL)"
        " OR specimen_id IN (SELECT id FROM specimens WHERE sample_id = ?1)) ORDER BY id",
        sample_id,
    )
    return [row for row in rows if specimen_id in (None, row["specimen_id"])]


def add(act: Action, sample_id: int, specimen_id: int | None, photo: Prepared, caption: str) -> None:
    if len(of_sample(act, sample_id)) >= MOST_OF_A_SAMPLE:
        raise Refusal(f"A sample has at most {MOST_OF_A_SAMPLE} photos. Withdraw one first.", "photo")
    file_id, thumbnail_id = (files.keep(act, content, "photos", "jpg") for content in photo)
    act.insert(
        tables.PHOTOS,
        sample_id=sample_id,
        specimen_id=specimen_id,
        file_id=file_id,
        thumbnail_id=thumbnail_id,
        caption=caption,
        added_at=act.when(),
        user_id=act.user_id,
        withdrawn=False,
    )
    act.log("sample", sample_id, f"Photo added: {caption}" if caption else "Photo added")


def withdraw(act: Action, photo_id: int) -> None:
    if act.update(tables.PHOTOS, photo_id, withdrawn=True):
        act.log("sample", act.get(tables.PHOTOS, photo_id)["sample_id"], "Photo withdrawn")
