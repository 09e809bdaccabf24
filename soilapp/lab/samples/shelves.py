"""Where samples are kept."""

from soilapp.errors import Refusal
from soilapp.lab.core import codes
from soilapp.lab.core.context import Action, Lab
from soilapp.store import tables
from soilapp.store.database import Row

MOST_SHELVES = 2000


def listing(lab: Lab) -> list[Row]:
    return lab.db.all("SELECT * FROM shelves ORDER BY name")


def find_or_add(act: Action, name: str) -> int | None:
    """The shelf with this name or code, added if it is new."""
    if not name:
        return None
    if thing := codes.labelled(act, name):
        if thing.kind != "shelf":
            raise Refusal("That label is not a shelf's. Scan the shelf, or type its name.", "shelf")
        return thing.id
    if shelf_id := act.db.value("SELECT id FROM shelves WHERE name = ?", name):
        return int(shelf_id)
    if act.db.value("SELECT count(*) FROM shelves") >= MOST_SHELVES:
        raise Refusal(f"A lab has at most {MOST_SHELVES} shelves. Use one that exists.", "shelf")
    new_id = act.insert(tables.SHELVES, name=name)
    codes.issue(act, "shelf", new_id)
    act.log("shelf", new_id, f"Shelf {name} added")
    return new_id
