"""Reading samples: one with its title, or a list of them."""

from collections.abc import Collection
from decimal import Decimal
from typing import Literal, TypedDict, Unpack, cast

from soilapp.errors import Refusal
from soilapp.lab.core import paging, search
from soilapp.lab.core.context import Lab
from soilapp.lab.samples import storage
from soilapp.store import tables
from soilapp.store.rows.determinations import SpecimenKind
from soilapp.store.rows.samples import DepthUnit, LocationRow, SampleRow, SampleStatus
from soilapp.text.numbers import METRES_IN, show_depth_range
from soilapp.text.rounding import plain, to_step

LONGEST_DESCRIPTION = 1000
TYPES = {
    "B": "Bulk disturbed sample",
    "D": "Small disturbed sample",
    "LB": "Large bulk disturbed sample",
    "U": "Undisturbed sample - open drive",
    "UT": "Thin wall open drive tube sampler",
    "P": "Piston sample",
    "BLK": "Block sample",
    "C": "Core sample",
}
INTACT_TYPES = ("U", "UT", "P", "BLK", "C", "TW", "L")
DISTURBED_TYPES = ("B", "D", "LB", "AMAL", "ES", "SPTLS")
PACKAGING = ("Plastic bag", "Jar or tub", "Tube", "Core liner", "Waxed or wrapped", "Can", "Other")
CONDITIONS = ("Intact and sealed", "Loosely closed", "Damaged", "Leaking")
StorageFault = Literal["open", "rust", "temperature", "sun", "condensation", "transport"]
STORAGE_FAULTS: dict[StorageFault, str] = {
    "open": "not kept airtight",
    "rust": "kept in a corroding container",
    "temperature": "kept outside about 3 to 30 °C",
    "sun": "kept in sunlight, near heat or in a draught",
    "condensation": "found with condensation in its container",
    "transport": "not protected in transport",
}

SELECT = """
    SELECT s.*, l.name AS location, p.ref AS project, p.depth_unit FROM samples s
    JOIN locations l ON l.id = s.location_id JOIN projects p ON p.id = s.project_id
"""


class Sample(SampleRow):
    """A row of `SELECT`: a sample, with its location's name and its project's reference."""

    location: str
    project: str
    depth_unit: DepthUnit


class SampleKeys(TypedDict):
    """What tells one sample from another. Any row that has these keys will do."""

    location: str
    depth_m: float | None
    base_m: float | None
    depth_unit: DepthUnit
    ref: str
    type: str
    client_id: str


class _Filter(TypedDict, total=False):
    project_id: int | None
    location_id: int | None
    shelf_id: int | None
    status: SampleStatus | Literal[""] | None


class OfferedAgain(TypedDict, total=False):
    """What the form for a project's next sample may start with."""

    location: str
    type: str
    due_on: str


def get(lab: Lab, sample_id: int) -> Sample:
    sample = lab.get(tables.SAMPLES, sample_id)
    project = lab.get(tables.PROJECTS, sample["project_id"])
    location = lab.name_of(tables.LOCATIONS, sample["location_id"])
    return {**sample, "location": location, "project": project["ref"], "depth_unit": project["depth_unit"]}


def depth_shown(sample: SampleKeys) -> str:
    """Its depth or range of depths, in its project's unit: `1.20 m`, or `8.50–10.00 ft`."""
    base_m = sample.get("base_m")  # the rows of a script written for an earlier release have none
    return show_depth_range(sample["depth_m"], base_m, sample["depth_unit"])


def short_name(sample: SampleKeys) -> str:
    """Its type and reference, such as `B3`, or else the client's id for it."""
    gap = "" if sample["ref"][:1].isdigit() else " "
    return f"{sample['type']}{gap}{sample['ref']}".strip() or sample["client_id"]


def title(sample: SampleKeys) -> str:
    """What a sample is called on every page, such as `BH1 · 1.20 m · B3`."""
    parts = [sample["location"], depth_shown(sample), short_name(sample)]
    return " · ".join(part for part in parts if part)


def is_intact(sample: SampleRow) -> bool:
    return sample["type"].upper() in INTACT_TYPES


def kind_of(sample: SampleRow) -> SpecimenKind:
    """Whether its type makes it intact or disturbed. The answer is empty where its type does not say."""
    if is_intact(sample):
        return "intact"
    return "disturbed" if sample["type"].upper() in DISTURBED_TYPES else ""


def noted_faults(sample: SampleRow) -> list[StorageFault]:
    """The storage faults that are noted on the sample."""
    return cast(list[StorageFault], sample["storage_faults"].split())


def faults_as_stored(faults: Collection[StorageFault]) -> str:
    """The text for the `storage_faults` column: each fault once, always in the same order."""
    return " ".join(fault for fault in STORAGE_FAULTS if fault in faults)


def storage_faults(sample: SampleRow) -> tuple[str, ...]:
    """The faults that are noted on the sample, in words."""
    return tuple(STORAGE_FAULTS[fault] for fault in noted_faults(sample))


def storage_before(lab: Lab, sample: SampleRow, until: str | None = None) -> list[StorageFault]:
    """The keys of its storage faults: those noted on it, and any temperature that was logged before this time."""
    faults = set(noted_faults(sample))
    if storage.excursions(lab, sample, until):
        faults.add("temperature")
    return [fault for fault in STORAGE_FAULTS if fault in faults]


def top_text(depth_m: Decimal | None) -> str:
    """A typed depth as an AGS key: two decimals, or more if it has them."""
    if depth_m is None:
        return ""
    if depth_m == round(depth_m, 2):
        return to_step(depth_m, "0.01")
    return plain(round(depth_m, 4))


def base_in(sample: SampleRow, unit: str = "m") -> str:
    """The depth to its base as an export writes it, in m, cm, mm or ft. It is empty if there is none."""
    if sample.get("base_m") is None:
        return ""
    base = Decimal(str(sample["base_m"])) / METRES_IN[unit]
    return top_text(round(base, 3) if unit == "ft" else base)  # stored to 0.1 mm, so feet come back a little out


def top_in_metres(sample: SampleRow) -> str:
    """The depth as an AGS key, in the client's own spelling if that was in metres."""
    if sample["top_unit"] == "m":
        return sample["top"]
    return top_text(Decimal(str(sample["depth_m"])))


class Searchable(SampleKeys):
    """What a sample is found by. Any row that has these keys will do."""

    id: int
    project: str
    description: str


def search_words(sample: Searchable) -> list[str]:
    """The words that find a sample. Its depth is as the project shows it."""
    return [title(sample), sample["project"], sample["ref"], sample["client_id"], sample["description"]]


def index(lab: Lab, sample_id: int) -> None:
    search.index(lab, "sample", sample_id, *search_words(get(lab, sample_id)))


def index_project(lab: Lab, project_id: int) -> None:
    """Put all of a project's samples and locations in the search index afresh."""
    for sample_id in lab.db.column("SELECT id FROM samples WHERE project_id = ?", project_id):
        index(lab, sample_id)
    for location in lab.db.all_as(LocationRow, "SELECT * FROM locations WHERE project_id = ?", project_id):
        search.index(lab, "location", location["id"], location["name"], lab.get(tables.PROJECTS, project_id)["ref"])


def require_not_void(sample: Sample, field: str = "") -> None:
    if sample["status"] == "void":
        raise Refusal(
            f"{title(sample)} was entered in error, and is void. If that is wrong, undo it on the sample's page.", field
        )


def require_here(sample: Sample) -> None:
    """Refuse a sample that is not in the lab."""
    require_not_void(sample)
    if sample["status"] == "expected":
        raise Refusal(f"{title(sample)} has not been received yet. Receive it first.")
    if sample["status"] == "disposed":
        raise Refusal(f"{title(sample)} has been disposed of. If that was a mistake, undo it on the sample's page.")


def listing(
    lab: Lab, before: int | None = None, open_only: bool = False, **equal: Unpack[_Filter]
) -> paging.Page[Sample]:
    """A page of samples, newest first. Each keyword that is not empty narrows it.

    Void samples are listed only when that status is asked for. `open_only` leaves out those of closed projects.
    """
    conditions = []
    if not equal.get("status"):
        conditions.append("s.status != 'void'")
    if open_only:
        conditions.append("NOT p.closed")
    values = []
    for column, value in equal.items():
        if value:
            conditions.append(f"s.{column} = ?")
            values.append(value)
    where = " AND ".join(conditions)
    return paging.page_of(lab, Sample, f"{SELECT} WHERE {where}", "s.id", before, *values)


def of_project(lab: Lab, project_id: int) -> list[Sample]:
    return lab.db.all_as(Sample, f"{SELECT} WHERE s.project_id = ? AND s.status != 'void' ORDER BY s.id", project_id)


def count(lab: Lab) -> int:
    return lab.db.table(tables.SAMPLES).count


def expected_in(lab: Lab, project_id: int) -> int:
    return paging.count(lab, "samples WHERE project_id = ? AND status = 'expected'", project_id)


def latest(lab: Lab) -> Sample | None:
    """The sample last received, whose project is offered for the next. There is none once that project is closed."""
    last = lab.db.one_as(Sample, f"{SELECT} WHERE s.status = 'received' ORDER BY s.id DESC LIMIT 1")
    return last if last and not lab.get(tables.PROJECTS, last["project_id"])["closed"] else None


def offered_again(lab: Lab, project_id: int) -> OfferedAgain:
    """What passes on from the last sample that the project received. Nothing about its soil does.

    That is its type, its due date unless that has gone by, and its location if it came today.
    """
    sql = f"{SELECT} WHERE s.project_id = ? AND s.status = 'received' ORDER BY s.id DESC LIMIT 1"
    last = lab.db.one_as(Sample, sql, project_id)
    if not last:
        return {}
    today = lab.today.isoformat()
    sql = "SELECT due_on FROM requests WHERE sample_id = ? AND due_on >= ? ORDER BY id LIMIT 1"
    due_on: str | None = lab.db.value(sql, last["id"], today)
    location = last["location"] if last["received_on"] == today else ""
    return {"location": location, "type": last["type"], "due_on": due_on or ""}


def offered_for_a_list(lab: Lab, project_id: int) -> OfferedAgain:
    """As `offered_again`, but the next list is seldom from the same hole, and one of mixed types has none to offer."""
    offered = offered_again(lab, project_id)
    offered.pop("location", None)
    sql = """
        SELECT count(DISTINCT type) FROM samples WHERE status != 'void' AND location_id = (
            SELECT location_id FROM samples WHERE project_id = ? AND status = 'received' ORDER BY id DESC LIMIT 1
        )
    """
    if lab.db.value(sql, project_id) > 1:
        offered["type"] = ""
    return offered
