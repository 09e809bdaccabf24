"""Keeping the search index in step with whatever an action wrote."""

import json
from collections import defaultdict
from collections.abc import Iterator

from soilapp.lab.core import search
from soilapp.lab.core.context import Action, Lab
from soilapp.lab.samples import samples
from soilapp.store import tables

TABLES: dict[str, search.Kind] = {
    tables.SAMPLES: "sample",
    tables.CONTAINERS: "container",
    tables.LOCATIONS: "location",
    tables.PROJECTS: "project",
}


def search_words(lab: Lab, kind: search.Kind, thing_id: int) -> list[str]:
    """The words that the thing can be found by."""
    if kind == "sample":
        return samples.search_words(samples.get(lab, thing_id))
    if kind == "container":
        return ["tin", lab.get(tables.CONTAINERS, thing_id)["number"]]
    if kind == "location":
        location = lab.get(tables.LOCATIONS, thing_id)
        return [location["name"], lab.get(tables.PROJECTS, location["project_id"])["ref"]]
    project = lab.get(tables.PROJECTS, thing_id)
    return [project["ref"], project["name"], project["client"]]


def index(lab: Lab, kind: search.Kind, thing_id: int) -> None:
    search.index(lab, kind, thing_id, *search_words(lab, kind, thing_id))


def _index_samples(lab: Lab, sample_ids: list[int]) -> None:
    """Index many samples with one query, since an import writes thousands."""
    sql = """
        SELECT s.id, s.ref, type, client_id, s.description, depth_m, base_m,
            l.name AS location, p.ref AS project, depth_unit
        FROM samples s JOIN locations l ON l.id = s.location_id JOIN projects p ON p.id = s.project_id
        WHERE s.id IN (SELECT value FROM json_each(?))
    """
    for sample in lab.db.each_as(samples.Searchable, sql, json.dumps(sample_ids)):
        search.index(lab, "sample", sample["id"], *samples.search_words(sample))


def refresh(act: Action) -> None:
    """Index afresh everything that this action wrote."""
    written: defaultdict[search.Kind, set[int]] = defaultdict(set)
    for table, row_id, old in act.written:
        if table in TABLES:
            written[TABLES[table]].add(row_id)
        if table == tables.PROJECTS and old and ("ref" in old or "depth_unit" in old):
            samples.index_project(act, row_id)  # its samples are found by its reference, and by depths in its unit
    for kind, ids in written.items():
        if kind == "sample":
            _index_samples(act, list(ids))
        else:
            for thing_id in ids:
                index(act, kind, thing_id)


def rebuild(lab: Lab) -> None:
    """Index everything in the lab."""
    for table, kind in TABLES.items():
        for thing_id in lab.forgetting(lab.db.column(f"SELECT id FROM {table} ORDER BY id")):
            index(lab, kind, thing_id)


def problems(lab: Lab) -> Iterator[str]:
    """A sentence on each entry of the index that the facts do not give."""
    things = 0
    for table, kind in TABLES.items():
        for thing_id in lab.forgetting(lab.db.column(f"SELECT id FROM {table} ORDER BY id")):
            things += 1
            if search.indexed(lab, kind, thing_id) != " ".join(search_words(lab, kind, thing_id)):
                yield f"Row {thing_id} of {table} has been changed: its entry in search is not what the facts give."
    if lab.db.table("search").count > things:
        yield "The table search has an entry for something that is not in the lab."
