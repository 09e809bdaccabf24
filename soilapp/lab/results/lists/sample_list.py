"""The list of samples: the newest first, or one project's by location and depth."""

import json
from dataclasses import dataclass, replace

from soilapp.lab.core import paging, search
from soilapp.lab.core.context import Lab
from soilapp.lab.core.search import Sql
from soilapp.lab.results.progress.stages import STAGE_NAMES, Stage
from soilapp.lab.samples import samples
from soilapp.lab.samples.samples import Sample
from soilapp.store.rows.samples import LocationRow
from soilapp.text.lists import natural_order

# What the list can be narrowed to: a stage of the work, or what has become of the sample itself.
STATES: dict[str, str] = {
    **STAGE_NAMES,
    "untested": "No test asked",
    "received": "In the lab",
    "disposed": "Disposed of",
    "void": "Void",
}


@dataclass(frozen=True, kw_only=True)
class Filter:
    """Each part that is not empty narrows the list."""

    words: str = ""
    project_id: int | None = None
    shelf_id: int | None = None
    state: str = ""  # a key of `STATES`. Any other matches nothing
    late: bool = False
    ids: tuple[int, int] | None = None  # the first and the last of samples that were received together


def _in_state(state: str) -> Sql:
    if not state:
        return Sql("s.status != 'void'")
    if state == "untested":
        return Sql("s.stage = '' AND s.status != 'void'")
    if state in STAGE_NAMES and state != Stage.EXPECTED:
        return Sql("s.stage = ?", (state,))
    return Sql("s.status = ?", (state,))


def _source(lab: Lab, wanted: Filter, table: str = "samples s") -> Sql:
    """The table of samples and its WHERE clause."""
    conditions = [_in_state(wanted.state)]
    if wanted.project_id:
        conditions.append(Sql("s.project_id = ?", (wanted.project_id,)))
    if wanted.shelf_id:
        conditions.append(Sql("s.shelf_id = ?", (wanted.shelf_id,)))
    if wanted.late:
        conditions.append(Sql("s.next_due_on < ?", (lab.today.isoformat(),)))
    if wanted.ids:
        conditions.append(Sql("s.id BETWEEN ? AND ?", wanted.ids))
    if search.has_words(wanted.words):
        conditions.append(search.narrowing("sample", "s.id", wanted.words))
    where = search.all_of(conditions)
    return Sql(f"{table} WHERE {where.text}", where.values)


def _quickest_source(lab: Lab, wanted: Filter) -> tuple[Sql, str]:
    """The source that reads fewest rows, and the column by which it gives them newest first."""
    if wanted.project_id:
        return _source(lab, wanted), "s.id"
    if wanted.late:  # SQLite would read every sample, for the sake of their order
        return _source(lab, wanted, "samples s INDEXED BY samples_by_due_date"), "s.id"
    if search.has_words(wanted.words) and count(lab, replace(wanted, words="")) > paging.COUNTED_TO:
        source = _source(lab, wanted, "search CROSS JOIN samples s ON s.id = search.rowid")
        candidates = search.candidates(wanted.words)
        return Sql(f"{source.text} AND {candidates.text}", source.values + candidates.values), "search.rowid"
    return _source(lab, wanted), "s.id"


def count(lab: Lab, wanted: Filter) -> int:
    """How many samples match, as far as `paging.count` counts."""
    source, _key = _quickest_source(lab, wanted)
    return paging.count(lab, source.text, *source.values)


def _newest(lab: Lab, wanted: Filter, before: int | None) -> list[int]:
    source, key = _quickest_source(lab, wanted)
    sql = f"SELECT s.id FROM {source.text} AND {key} < ? ORDER BY {key} DESC LIMIT ?"
    return lab.db.column(sql, *source.values, paging.upper_bound(before), paging.PAGE_SIZE + 1)


def _locations_in_order(lab: Lab, project_id: int) -> list[int]:
    """Their ids, with BH2 before BH10. Those whose samples are all void are among them."""
    locations = lab.db.all_as(LocationRow, "SELECT * FROM locations WHERE project_id = ?", project_id)
    locations.sort(key=lambda location: natural_order(location["name"]))
    return [location["id"] for location in locations]


def _by_place(lab: Lab, wanted: Filter, project_id: int, after: int | None) -> list[int]:
    """The samples that follow this one, a location at a time, so that a page of a large project reads little of it."""
    location_ids = _locations_in_order(lab, project_id)
    last_location_id = lab.db.value("SELECT location_id FROM samples WHERE id = ?", after)
    if last_location_id in location_ids:
        location_ids = location_ids[location_ids.index(last_location_id) :]
    else:
        after = None

    # SQLite would otherwise go through the whole project for each location.
    source = _source(lab, wanted, "samples s INDEXED BY samples_by_location")
    in_order = "ORDER BY s.depth_m NULLS LAST, s.id"
    found: list[int] = []
    for location_id in location_ids:
        matching = lab.db.column(
            f"SELECT s.id FROM {source.text} AND s.location_id = ? {in_order}", *source.values, location_id
        )
        if after and location_id == last_location_id:
            # The last sample shown may have stopped matching since, so it is looked for among them all.
            everything = lab.db.column(f"SELECT id FROM samples s WHERE location_id = ? {in_order}", location_id)
            deeper = set(everything[everything.index(after) + 1 :])
            matching = [sample_id for sample_id in matching if sample_id in deeper]
        found += matching
        if len(found) > paging.PAGE_SIZE:
            break
    return found


def page(lab: Lab, wanted: Filter, last_shown: int | None = None) -> paging.Page[Sample]:
    """The first page, or the one that follows the sample with this id."""
    if wanted.project_id:
        ids = _by_place(lab, wanted, wanted.project_id, last_shown)
    else:
        ids = _newest(lab, wanted, last_shown)
    shown = ids[: paging.PAGE_SIZE]
    sql = f"{samples.SELECT} JOIN json_each(?) listed ON listed.value = s.id ORDER BY listed.key"
    rows = lab.db.all_as(Sample, sql, json.dumps(shown))
    return paging.Page(rows, shown[-1] if len(ids) > len(shown) else None)
