"""Keeping the search index in step with whatever an action wrote."""

import json
from collections import defaultdict

from soilapp.lab.core import search
from soilapp.lab.core.context import Action, Lab
from soilapp.lab.samples import samples
from soilapp.store import tables

TABLES = {"samples": "sample", "containers": "container", "locations": "location", "projects": "project"}


def search_words(lab: Lab, kind: str, thing_id: int) -> list[str]:
    """What the thing can be found by."""
    if kind == "sample":
        return samples.search_words(samples.get(lab, thing_id))
    row = lab.get(f"{kind}s", thing_id)
    if kind == "container":
        return ["tin", row["number"]]
    if kind == "location":
        return [row["name"], lab.get(tables.PROJECTS, row["project_id"])["ref"]]
    return [row["ref"], row["name"], row["client"]]


def index(lab: Lab, kind: str, thing_id: int) -> None:
    search.index(lab, kind, thing_id, *search_words(lab, kind, thing_id))


def _index_samples(lab: Lab, sample_ids: list[int]) -> None:
    """With one query, since an import writes thousands."""
    sql = (
        "SELECT s.id, s.ref, type, client_id, s.description, depth_m, l.name AS location, p.ref AS project, depth_unit"
        " FROM samples s JOIN locations l ON l.id = s.location_id JOIN projects p ON p.id = s.project_id"
        " WHERE s.id IN (SELECT value FROM json_each(?))"
    )
    for sample in lab.db.each(sql, json.dumps(sample_ids)):
        search.index(lab, "sample", sample["id"], *samples.search_words(sample))


def refresh(act: Action) -> None:
    written: defaultdict[str, set[int]] = defaultdict(set)
    for table, row_id, old in act.written:
        if table in TABLES:
            written[TABLES[table]].add(row_id)
        if table == "projects" and old and old.keys() & {"ref", "depth_unit"}:
            samples.index_project(act, row_id)
    for kind, ids in written.items():
        if kind == "sample":
            _index_samples(act, list(ids))
        else:
            for thing_id in ids:
                index(act, kind, thing_id)
