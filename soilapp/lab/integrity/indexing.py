"""Keeping the search index in step with whatever an action wrote."""

import json
from collections import defaultdict
from collections.abc import Iterator

from soilapp.lab.core import search
from soilapp.lab.core.context import Action, Lab, Written
from soilapp.lab.results import reports
from soilapp.lab.samples import samples
from soilapp.store import tables

TABLES: dict[str, search.Kind] = {
    tables.SAMPLES: "sample",
    tables.EQUIPMENT: "equipment",
    tables.SHELVES: "shelf",
    tables.CONTAINERS: "container",
    tables.LOCATIONS: "location",
    tables.REPORTS: "report",
    tables.PROJECTS: "project",
}
# An entry also holds words of the rows that it belongs to. When one of these columns changes, so do those entries.
_BORROWED: tuple[tuple[str, set[str], str, str], ...] = (
    (tables.PROJECTS, {"ref", "depth_unit"}, tables.SAMPLES, "project_id"),
    (tables.PROJECTS, {"ref"}, tables.LOCATIONS, "project_id"),
    (tables.PROJECTS, {"ref", "name", "client"}, tables.REPORTS, "project_id"),
    (tables.LOCATIONS, {"name"}, tables.SAMPLES, "location_id"),
)


def _project_words(lab: Lab, project_id: int) -> list[str]:
    project = lab.get(tables.PROJECTS, project_id)
    return [project["ref"], project["name"], project["client"]]


def search_words(lab: Lab, kind: search.Kind, thing_id: int) -> list[str]:
    """The words that the thing can be found by."""
    if kind == "sample":
        return samples.search_words(samples.get(lab, thing_id))
    if kind == "equipment":
        instrument = lab.get(tables.EQUIPMENT, thing_id)
        return [instrument["name"], instrument["kind"], instrument["serial"]]
    if kind == "shelf":
        return ["shelf", lab.name_of(tables.SHELVES, thing_id)]
    if kind == "container":
        return [f"tin {lab.get(tables.CONTAINERS, thing_id)['number']}"]
    if kind == "location":
        location = lab.get(tables.LOCATIONS, thing_id)
        return [location["name"], lab.get(tables.PROJECTS, location["project_id"])["ref"]]
    if kind == "report":
        report = lab.get(tables.REPORTS, thing_id)
        number = report["number"]
        return [reports.reference(number), f"report {number}", *_project_words(lab, report["project_id"])]
    return _project_words(lab, thing_id)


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


def _index_all(lab: Lab, kind: search.Kind, ids: list[int]) -> None:
    """The ids must be in order, or SQLite writes its index out at each step back."""
    if kind == "sample":
        _index_samples(lab, ids)
    else:
        for thing_id in ids:
            index(lab, kind, thing_id)


def _borrowers(lab: Lab, written: Written) -> Iterator[tuple[str, list[int]]]:
    """The rows, by table, whose entries hold words that this write changed."""
    for lender, columns, table, key in _BORROWED:
        if written.table == lender and columns.intersection(written.old or ()):
            yield table, lab.db.column(f"SELECT id FROM {table} WHERE {key} = ?", written.id)


def refresh(act: Action) -> None:
    """Index afresh everything that this action wrote."""
    stale: defaultdict[str, set[int]] = defaultdict(set)
    for written in act.written:
        if written.table in TABLES:
            stale[written.table].add(written.id)
        if written.old:
            for table, ids in _borrowers(act, written):
                stale[table].update(ids)
    for table, kind in TABLES.items():
        if table in stale:
            _index_all(act, kind, sorted(stale[table]))


def _every_id(lab: Lab, table: str) -> list[int]:
    return lab.db.column(f"SELECT id FROM {table} ORDER BY id")


def rebuild(lab: Lab) -> None:
    """Index everything in the lab."""
    for table, kind in TABLES.items():
        _index_all(lab, kind, _every_id(lab, table))


def problems(lab: Lab) -> Iterator[str]:
    """A sentence on each entry of the index that the facts do not give."""
    things = 0
    for table, kind in TABLES.items():
        for thing_id in lab.forgetting(_every_id(lab, table)):
            things += 1
            if search.indexed(lab, kind, thing_id) != search.entry_of(search_words(lab, kind, thing_id)):
                yield f"Row {thing_id} of {table} has been changed: its entry in search is not what the facts give."
    if lab.db.table("search").count > things:
        yield "The table search has an entry for something that is not in the lab."
