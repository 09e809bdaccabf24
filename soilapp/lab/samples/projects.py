"""Projects and their locations."""

from typing import Unpack

from soilapp.errors import Refusal
from soilapp.lab.admin import profiles
from soilapp.lab.core import lookalikes, paging
from soilapp.lab.core.context import Action, Lab
from soilapp.methods.catalogue import METHODS
from soilapp.store import tables
from soilapp.store.rows.samples import LocationRow, ProjectColumns, ProjectDetails, ProjectRow, SampleTypeRow
from soilapp.text.lists import natural_order

MOST_OFFERED = 200
NO_LIMIT = -1  # as SQLite spells it

# For a query that calls the location `l`: it has a sample that is not void, or is still waiting for its first.
LOCATION_IN_USE = """(
    EXISTS (SELECT 1 FROM samples WHERE location_id = l.id AND status != 'void')
    OR (l.moved_to IS NULL AND NOT EXISTS (SELECT 1 FROM samples WHERE location_id = l.id))
)"""


def renamed_to(location: LocationRow) -> int | None:
    """The id of the location that this one was renamed to or joined to. One that was only emptied has none."""
    return None if location["moved_to"] == location["id"] else location["moved_to"]


def by_ref(lab: Lab, ref: str) -> ProjectRow | None:
    return lab.db.one_as(ProjectRow, "SELECT * FROM projects WHERE ref = ?", ref)


def refs_like(lab: Lab, ref: str, but_id: int | None = None) -> list[str]:
    """The references of other projects that a person would take for this one. There are none if it is in use itself."""
    if by_ref(lab, ref):
        return []
    return lookalikes.among(lab, ref, "SELECT ref AS name FROM projects WHERE NOT void AND id IS NOT ?", but_id)


def title(project: ProjectRow) -> str:
    return " · ".join(part for part in (project["ref"], project["name"]) if part)


def _check_ref(lab: Lab, ref: str, field: str, project_id: int | None = None) -> None:
    other = by_ref(lab, ref)
    if other and other["id"] != project_id:
        raise Refusal(f"There is already a project {other['ref']}. Use that one, or another reference.", field)


def require_not_void(project: ProjectRow, field: str = "") -> None:
    if project["void"]:
        raise Refusal(
            f"Project {project['ref']} was entered in error, and is void. "
            "Choose another project, or undo that on its page.",
            field,
        )


def add(act: Action, ref: str, ref_field: str = "ref", **details: Unpack[ProjectDetails]) -> int:
    """Add a project, under the lab's usual profile unless another is given."""
    _check_ref(act, ref, ref_field)
    if "profile" not in details:
        details["profile"] = act.settings["profile"]
    project_id = act.insert(tables.PROJECTS, ref=ref, **details)
    act.log("project", project_id, f"Project {ref} added")
    return project_id


def _standard_name(lab: Lab, profile_id: str) -> str:
    for method in METHODS:
        if name := dict(profiles.choices(lab, method)).get(profile_id):
            return name
    return profile_id


def edit(act: Action, project_id: int, **details: Unpack[ProjectColumns]) -> bool:
    """Change a project, and return whether its reference changed. `ref` must be among the details."""
    project = act.get(tables.PROJECTS, project_id)
    require_not_void(project)
    act.expect("project", project)
    _check_ref(act, details["ref"], "ref", project_id)
    edits = act.update(tables.PROJECTS, project_id, **details)
    for column, (old, new) in edits.items():
        if column.endswith("profile"):
            edits[column] = (_standard_name(act, str(old)), _standard_name(act, str(new)))
    act.log_edit("project", project_id, f"Project {details['ref']}", edits)
    return "ref" in edits


def active(lab: Lab) -> list[ProjectRow]:
    return lab.db.all_as(ProjectRow, "SELECT * FROM projects WHERE closed = 0 ORDER BY id DESC LIMIT ?", MOST_OFFERED)


def listing(lab: Lab, closed: bool, before: int | None) -> paging.Page[ProjectRow]:
    select = "SELECT * FROM projects WHERE closed = ? AND NOT void"
    return paging.page_of(lab, ProjectRow, select, "id", before, closed)


def locations(lab: Lab, project_id: int, most: int = MOST_OFFERED) -> list[LocationRow]:
    """The project's locations that are in use, with BH2 before BH10."""
    sql = f"SELECT * FROM locations l WHERE project_id = ? AND {LOCATION_IN_USE} ORDER BY name LIMIT ?"
    rows = lab.db.all_as(LocationRow, sql, project_id, most)
    return sorted(rows, key=lambda location: natural_order(location["name"]))


def locations_like(lab: Lab, project_id: int, name: str) -> list[str]:
    """The names of the project's locations that a person would take for this one: BH1 for BH01."""
    sql = f"SELECT name FROM locations l WHERE project_id = ? AND {LOCATION_IN_USE}"
    return lookalikes.among(lab, name, sql, project_id)


def is_in_use(lab: Lab, location_id: int) -> bool:
    return bool(lab.db.value(f"SELECT 1 FROM locations l WHERE id = ? AND {LOCATION_IN_USE}", location_id))


def find_or_add_location(act: Action, project_id: int, name: str, exact: bool = False) -> int:
    """The location with this name, added if it is new. Typed names match in any case; a client's keys do not."""
    sql = "SELECT id FROM locations l WHERE project_id = ? AND name = ?"
    location_id: int | None = None
    if not exact:
        in_any_case = f"{sql} COLLATE NOCASE AND {LOCATION_IN_USE} ORDER BY name != ?"
        location_id = act.db.value(in_any_case, project_id, name, name)
        if not location_id:
            name = lookalikes.meant(act, "location", name, locations_like(act, project_id, name), "location")
    if not location_id:
        location_id = act.db.value(sql, project_id, name)
    if location_id:
        return location_id
    return act.insert(tables.LOCATIONS, project_id=project_id, name=name)


def sample_types(lab: Lab, project_id: int) -> dict[str, str]:
    """The description of each of the project's own sample types, by its code."""
    rows = lab.db.all_as(SampleTypeRow, "SELECT * FROM sample_types WHERE project_id = ?", project_id)
    return {row["code"]: row["description"] for row in rows}
