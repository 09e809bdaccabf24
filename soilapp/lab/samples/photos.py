"""Photos of samples and specimens."""

from typing import NamedTuple

from soilapp.errors import Refusal
from soilapp.lab.core import files
from soilapp.lab.core.context import Action, Lab
from soilapp.lab.samples import samples
from soilapp.store import tables
from soilapp.store.rows.samples import PhotoRow

LONGEST_SIDE = 1600  # pixels
THUMBNAIL_SIDE = 200
MOST_OF_A_SAMPLE = 40


class Prepared(NamedTuple):
    full: bytes
    thumbnail: bytes


def prepare(content: bytes) -> Prepared:
    full = files.redrawn(content, LONGEST_SIDE, "JPEG", "photo")
    return Prepared(full, files.redrawn(full, THUMBNAIL_SIDE, "JPEG", "photo"))


def of_sample(lab: Lab, sample_id: int, specimen_id: int | None = None) -> list[PhotoRow]:
    """The photos of a sample and its specimens, or of one specimen.

    A specimen's photos follow it if it turns out to be from another sample.
    """
    sql = """
        SELECT * FROM photos
        WHERE NOT withdrawn AND (
            (sample_id = ?1 AND specimen_id IS NULL)
            OR specimen_id IN (SELECT id FROM specimens WHERE sample_id = ?1)
        )
        ORDER BY id
    """
    rows = lab.db.all_as(PhotoRow, sql, sample_id)
    if specimen_id is None:
        return rows
    return [row for row in rows if row["specimen_id"] == specimen_id]


def add(act: Action, sample_id: int, specimen_id: int | None, photo: Prepared, caption: str) -> None:
    samples.require_not_void(samples.get(act, sample_id))
    if len(of_sample(act, sample_id)) >= MOST_OF_A_SAMPLE:
        raise Refusal(f"A sample has at most {MOST_OF_A_SAMPLE} photos. Withdraw one first.", "photo")
    file_id = files.keep(act, photo.full, "photos", "jpg")
    thumbnail_id = files.keep(act, photo.thumbnail, "photos", "jpg")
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
