"""A project's samples by location and depth, with what each method has come to on each, a page at a time."""

import json
from collections import defaultdict
from dataclasses import dataclass
from typing import Literal, NamedTuple

from soilapp.lab.core.context import Lab
from soilapp.lab.core.result_rule import IS_RESULT
from soilapp.lab.results.progress import stages, standings
from soilapp.lab.results.progress.stages import Stage, TestState
from soilapp.lab.samples import samples
from soilapp.lab.samples.samples import Sample
from soilapp.methods.catalogue import METHODS
from soilapp.methods.method import Method
from soilapp.methods.water_content.definition import WATER_CONTENT
from soilapp.store.rows.samples import LocationRow, RequestRow, WantedTestRow
from soilapp.text.lists import natural_order

ROWS_A_PAGE = 100
_PAGES_EACH_SIDE = 4
_OF_THESE_SAMPLES = "sample_id IN (SELECT value FROM json_each(?))"

Only = Stage | Literal["late"]


class Test(TestState):
    sample_id: int
    method: str
    status: str
    result: str | None
    result_deviates: int


class Entry(NamedTuple):
    """One line of a cell: a test, or else a request. What was abandoned or cancelled has no stage."""

    stage: Stage | None
    test: Test | None = None
    request: RequestRow | None = None

    @property
    def is_finished(self) -> bool:
        """Whether its result may be shown. That of a test on the bench may still change."""
        return self.stage in stages.FINISHED


class Row(NamedTuple):
    sample: Sample
    depth: str
    name: str
    cells: dict[str, list[Entry]]  # by method, for those that were ever asked for or begun
    late_methods: list[str]


class Group(NamedTuple):
    location: LocationRow
    rows: list[Row]


class PageLink(NamedTuple):
    number: int
    name: str  # after the locations that are on it


@dataclass(frozen=True)
class Table:
    groups: list[Group]
    methods: list[Method]  # a column each
    any_deviates: bool
    total: int  # of samples, on all pages
    page: int
    pages: list[PageLink]  # the first, the last, and those near this one

    @property
    def is_all_late(self) -> bool:
        """Whether every test on this page is late, so that it need be said only once."""
        rows = [row for _location, its_rows in self.groups for row in its_rows]
        return len(rows) > 1 and all(row.cells and set(row.cells) <= set(row.late_methods) for row in rows)

    @property
    def columns(self) -> int:
        """Besides each method's, there is one for the depth and one for the description."""
        return len(self.methods) + 2


class _Location(LocationRow):
    samples: int


class _Slice(NamedTuple):
    """Those of one location's samples that are on one page."""

    location: _Location
    skip: int
    take: int


class _Condition(NamedTuple):
    """SQL about a sample that is called `s`."""

    sql: str
    values: tuple[str, ...] = ()


def _condition(lab: Lab, only: Only | None) -> _Condition:
    # Each `+` keeps SQLite from an index over the whole lab, so that it starts from the project or the location.
    if only is None:
        return _Condition("+s.status != 'void'")
    if isinstance(only, Stage):
        return _Condition("EXISTS (SELECT 1 FROM wanted_tests w WHERE w.sample_id = s.id AND w.stage = ?)", (only,))
    return _Condition("+s.next_due_on < ?", (lab.today.isoformat(),))


def _locations(lab: Lab, project_id: int, location_id: int | None, condition: _Condition) -> list[_Location]:
    """The locations that have samples to show, each with how many, and with BH2 before BH10."""
    count = f"SELECT count(*) FROM samples s WHERE s.location_id = l.id AND {condition.sql}"
    where = "id = ?" if location_id else "project_id = ?"
    sql = f"SELECT l.*, ({count}) AS samples FROM locations l WHERE {where}"
    counted = lab.db.all_as(_Location, sql, *condition.values, location_id or project_id)
    with_samples = [location for location in counted if location["samples"]]
    return sorted(with_samples, key=lambda location: natural_order(location["name"]))


def _pages(locations: list[_Location]) -> list[list[_Slice]]:
    """Share the locations out among pages. One is split only if it has more samples than a page holds."""
    pages: list[list[_Slice]] = []
    room = 0
    for location in locations:
        for skip in range(0, location["samples"], ROWS_A_PAGE):
            take = min(location["samples"] - skip, ROWS_A_PAGE)
            if take > room:
                pages.append([])
                room = ROWS_A_PAGE
            pages[-1].append(_Slice(location, skip, take))
            room -= take
    return pages


def _page_name(slices: list[_Slice]) -> str:
    """Such as `BH1 to BH5`, or `BH6 (2)` for the second page that a location runs over."""
    first = slices[0].location["name"]
    if slices[0].skip:
        first += f" ({slices[0].skip // ROWS_A_PAGE + 1})"
    if len(slices) == 1:
        return first
    return f"{first} to {slices[-1].location['name']}"


def _page_links(pages: list[list[_Slice]], shown: int) -> list[PageLink]:
    links = []
    for number, slices in enumerate(pages, 1):
        if number in (1, len(pages)) or abs(number - shown) <= _PAGES_EACH_SIDE:
            links.append(PageLink(number, _page_name(slices)))
    return links


def _samples_in(lab: Lab, part: _Slice, condition: _Condition) -> list[Sample]:
    sql = f"""
        {samples.SELECT} WHERE s.location_id = ? AND {condition.sql}
        ORDER BY s.depth_m NULLS LAST, s.id LIMIT ? OFFSET ?
    """
    return lab.db.all_as(Sample, sql, part.location["id"], *condition.values, part.take, part.skip)


def _entries(lab: Lab, shown: dict[int, Sample]) -> dict[tuple[int, str], list[Entry]]:
    """Every test of these samples, and every request that no test has answered, by sample and method."""
    ids = json.dumps(list(shown))
    entries = defaultdict(list)
    sql = f"""
        SELECT id, sample_id, method, state, returned, approval_id, status, result, result_deviates
        FROM determinations d WHERE {_OF_THESE_SAMPLES} AND {IS_RESULT} ORDER BY id
    """
    tests = lab.db.all_as(Test, sql, ids)
    issued_ids = standings.issued_among(lab, tests)
    for test in tests:
        entries[test["sample_id"], test["method"]].append(Entry(stages.of_test(test, test["id"] in issued_ids), test))
    sql = f"SELECT * FROM requests WHERE {_OF_THESE_SAMPLES} AND state != 'started' ORDER BY id"
    for request in lab.db.each_as(RequestRow, sql, ids):
        stage = stages.of_request(request, shown[request["sample_id"]]["status"])
        entries[request["sample_id"], request["method"]].append(Entry(stage, request=request))
    return entries


def _cells(lab: Lab, shown: dict[int, Sample]) -> dict[int, dict[str, list[Entry]]]:
    """Each sample's cells. What was abandoned or cancelled is shown only where nothing has taken its place."""
    cells: dict[int, dict[str, list[Entry]]] = {sample_id: {} for sample_id in shown}
    for (sample_id, method), entries in _entries(lab, shown).items():
        wanted = [entry for entry in entries if entry.stage]
        cells[sample_id][method] = wanted or entries[-1:]
    return cells


def _late_methods(lab: Lab, shown: dict[int, Sample]) -> defaultdict[int, list[str]]:
    """The methods that are late on each sample."""
    today = lab.today
    late_ids = [sample["id"] for sample in shown.values() if stages.is_late(sample["next_due_on"], today)]
    late = defaultdict(list)
    sql = f"SELECT * FROM wanted_tests WHERE {_OF_THESE_SAMPLES}"
    for wanted in lab.db.each_as(WantedTestRow, sql, json.dumps(late_ids)):
        if stages.is_late(wanted["due_on"], today):
            late[wanted["sample_id"]].append(wanted["method"])
    return late


def _rows(lab: Lab, shown: dict[int, Sample]) -> dict[int, Row]:
    cells = _cells(lab, shown)
    late = _late_methods(lab, shown)
    return {
        sample_id: Row(
            sample, samples.depth_shown(sample), samples.short_name(sample), cells[sample_id], late[sample_id]
        )
        for sample_id, sample in shown.items()
    }


def _has_a_deviation(entries: list[Entry]) -> bool:
    return any(entry.is_finished and entry.test and entry.test["result_deviates"] for entry in entries)


def by_location_and_depth(
    lab: Lab, project_id: int, location_id: int | None = None, only: Only | None = None, page: int = 1
) -> Table:
    """A page of the project's samples, or of one location's. A page that is not there gives the nearest that is.

    With `only`, it has just the samples that have a test at that stage, or one that is late.
    """
    condition = _condition(lab, only)
    locations = _locations(lab, project_id, location_id, condition)
    pages = _pages(locations)
    page = max(1, min(page, len(pages)))
    slices = pages[page - 1] if pages else []

    samples_at = [_samples_in(lab, part, condition) for part in slices]
    shown: dict[int, Sample] = {}
    for there in samples_at:
        shown.update((sample["id"], sample) for sample in there)
    rows = _rows(lab, shown)

    groups = []
    for part, there in zip(slices, samples_at, strict=True):
        groups.append(Group(part.location, [rows[sample["id"]] for sample in there]))
    method_keys: set[str] = set()
    any_deviates = False
    for row in rows.values():
        method_keys.update(row.cells)
        any_deviates = any_deviates or any(map(_has_a_deviation, row.cells.values()))
    methods = [method for key, method in METHODS.items() if key in method_keys]
    return Table(
        groups=groups,
        methods=methods or [WATER_CONTENT],
        any_deviates=any_deviates,
        total=sum(location["samples"] for location in locations),
        page=page,
        pages=_page_links(pages, page),
    )
