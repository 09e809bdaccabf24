"""Keeping the search index in step with whatever an action wrote."""

from soilapp.lab import samples, search
from soilapp.lab.context import Action, Lab

TABLES = {"samples": "sample", "containers": "container", "locations": "location", "projects": "project"}


def words(lab: Lab, kind: str, thing_id: int) -> list[str]:
    """What the thing can be found by."""
    if kind == "sample":
        return samples.search_words(lab, thing_id)
    row = lab.get(f"{kind}s", thing_id)
    if kind == "container":
        return ["tin", row["number"]]
    if kind == "location":
        return [row["name"], lab.get("projects", row["project_id"])["ref"]]
    return [row["ref"], row["name"], row["client"]]


def index(lab: Lab, kind: str, thing_id: int) -> None:
    search.index(lab, kind, thing_id, *words(lab, kind, thing_id))


def refresh(act: Action) -> None:
    things = set()
    for table, row_id, old in act.written:
        if table in TABLES:
            things.add((TABLES[table], row_id))
        if table == "projects" and old and old.keys() & {"ref", "depth_unit"}:
            samples.index_project(act, row_id)
    for kind, thing_id in sorted(things):
        index(act, kind, thing_id)
