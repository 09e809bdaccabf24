"""Where samples are kept."""

from soilapp.errors import Refusal
from soilapp.lab.core import codes, lookalikes
from soilapp.lab.core.context import Action, Lab
from soilapp.store import tables
from soilapp.store.rows.samples import ShelfRow

MOST_SHELVES = 2000


def listing(lab: Lab) -> list[ShelfRow]:
    return lab.db.all_as(ShelfRow, "SELECT * FROM shelves ORDER BY name")


def _named(lab: Lab, name: str) -> int | None:
    shelf_id: int | None = lab.db.value("SELECT id FROM shelves WHERE name = ?", name)
    return shelf_id


def find_or_add(act: Action, name: str) -> int | None:
    """The id of the shelf with this name or code, which is added if it is new. No name means no shelf."""
    if not name:
        return None
    if thing := codes.labelled(act, name):
        if thing.kind != "shelf":
            raise Refusal("That label is not a shelf's. Scan the shelf, or type its name.", "shelf")
        return thing.id
    shelf_id = _named(act, name)
    if not shelf_id:
        alike = lookalikes.among(act, name, "SELECT name FROM shelves")
        shelf_id = _named(act, lookalikes.meant(act, "shelf", name, alike, "shelf"))
    if shelf_id:
        return shelf_id
    if act.db.table(tables.SHELVES).count >= MOST_SHELVES:
        raise Refusal(f"A lab has at most {MOST_SHELVES} shelves. Use one that exists.", "shelf")
    new_id = act.insert(tables.SHELVES, name=name)
    codes.issue(act, "shelf", new_id)
    act.log("shelf", new_id, f"Shelf {name} added")
    return new_id
