"""Projects and their locations."""

from typing import Any

from soilapp.errors import Refusal
from soilapp.lab.core import paging
from soilapp.lab.core.context import Action, Lab
from soilapp.store import tables
from soilapp.store.database import Row
from soilapp.store.rows.samples import ProjectRow
from soilapp.text.lists import natural_order

MOST_OFFERED = 200


def by_ref(lab: Lab, ref: str) -> Row | None:
    return lab.db.one("SELECT * FROM projects WHERE ref = ?", ref)


def title(project: Row) -> str:
    return " · ".join(filter(None, (project["ref"], project["name"])))


def _check_ref(lab: Lab, ref: str, field: str, project_id: int | None = None) -> None:
    if (other := by_ref(lab, ref)) and other["id"] != project_id:
        raise Refusal(f"There is already a project {other['ref']}. Use that one, or another reference.", field)


def add(act: Action, ref: str, ref_field: str = "ref", **details: Any) -> int:
    _check_ref(act, ref, ref_field)
    project_id = act.insert(tables.PROJECTS, ref=ref, **{"profile": act.settings["profile"], **details})
    act.log("project", project_id, f"Project {ref} added")
    return project_id


def edit(act: Action, project_id: int, **details: Any) -> bool:
    """Returns whether the reference changed."""
    act.expect("project", act.get(tables.PROJECTS, project_id))
    _check_ref(act, details["ref"], "ref", project_id)
    edits = act.update(tables.PROJECTS, project_id, **details)
    act.log_edit("project", project_id, f"Project {details['ref']}", edits)
    return "ref" in edits


def active(lab: Lab) -> list[Row]:
    return lab.db.all("SELECT * FROM projects WHERE closed = 0 ORDER BY id DESC LIMIT ?", MOST_OFFERED)


def listing(lab: Lab, closed: bool, before: int | None) -> paging.Page:
    return paging.page_of(lab, ProjectRow, "SELECT * FROM projects WHERE closed = ?", "id", before, closed)


def locations(lab: Lab, project_id: int, most: int = MOST_OFFERED) -> list[Row]:
    found = lab.db.all("SELECT * FROM locations WHERE project_id = ? ORDER BY name LIMIT ?", project_id, most)
    return sorted(found, key=lambda location: natural_order(location["name"]))


def find_or_add_location(act: Action, project_id: int, name: str, exact: bool = False) -> int:
    """The location with this name, added if it is new. Typed names match in any case; a client's keys do not."""
    sql = "SELECT id FROM locations WHERE project_id = ? AND name = ?"
    for collation in ("BINARY",) if exact else ("BINARY", "NOCASE"):
        if location_id := act.db.value(f"{sql} COLLATE {collation}", project_id, name):
            return int(location_id)
    return act.insert(tables.LOCATIONS, project_id=project_id, name=name)


def sample_types(lab: Lab, project_id: int) -> dict[str, str]:
    return {
        row["code"]: row["description"]
        for row in lab.db.all("SELECT * FROM sample_types WHERE project_id = ?", project_id)
    }
