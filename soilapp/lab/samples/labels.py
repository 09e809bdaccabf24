"""What each kind of label says."""

from typing import Any, Literal, NamedTuple

from soilapp.errors import Refusal
from soilapp.lab.core import codes
from soilapp.lab.core.context import Action, Lab, day
from soilapp.lab.samples import samples
from soilapp.store import tables
from soilapp.store.rows.core import CodeKind
from soilapp.store.rows.samples import SampleStatus
from soilapp.text.dates import show_date

MOST_LABELS = 5000
TABLES: dict[CodeKind, tables.Table[Any, ...]] = {
    "sample": tables.SAMPLES,
    "container": tables.CONTAINERS,
    "shelf": tables.SHELVES,
    "equipment": tables.EQUIPMENT,
}


class Label(NamedTuple):
    code: str
    title: str
    lines: list[str]
    subtitle: str = ""  # printed as large as the title


def _which_bag(sample: samples.Sample) -> str:
    """Its type and reference, each with its name, so that neither is read as part of the depth."""
    parts = []
    if sample["type"]:
        parts.append(f"Type {sample['type']}")
    if sample["ref"]:
        parts.append(f"Ref {sample['ref']}")
    elif sample["client_id"]:
        parts.append(f"Id {sample['client_id']}")
    return ", ".join(parts)


def _sample_label(lab: Lab, sample_id: int) -> Label:
    sample = samples.get(lab, sample_id)
    lines = [line for line in (_which_bag(sample), sample["project"]) if line]
    if sampled_on := day(sample["sampled_on"]):
        lines.append(show_date(sampled_on))
    return Label(codes.code_of(lab, "sample", sample_id), sample["location"], lines, samples.depth_shown(sample))


def _tin_labels(lab: Lab, container_id: int, lids: bool) -> list[Label]:
    tin = lab.get(tables.CONTAINERS, container_id)
    code = codes.code_of(lab, "container", container_id)
    labels = [Label(code, tin["number"], ["Tin"])]
    if lids and tin["lidded"]:
        labels.append(Label(code, tin["number"], ["Lid"]))
    return labels


def _shelf_label(lab: Lab, shelf_id: int) -> Label:
    shelf = lab.get(tables.SHELVES, shelf_id)
    return Label(codes.code_of(lab, "shelf", shelf_id), shelf["name"], ["Shelf"])


def _instrument_label(lab: Lab, equipment_id: int) -> Label:
    instrument = lab.get(tables.EQUIPMENT, equipment_id)
    kind = instrument["kind"].replace("_", " ").capitalize()
    return Label(codes.code_of(lab, "equipment", equipment_id), instrument["name"], [kind])


def for_things(lab: Lab, kind: CodeKind, ids: list[int], lids: bool = False) -> list[Label]:
    """A label for each of these things. With `lids`, a tin that has a lid gets a second one."""
    labels = []
    for thing_id in ids:
        if kind == "sample":
            labels.append(_sample_label(lab, thing_id))
        elif kind == "container":
            labels.extend(_tin_labels(lab, thing_id, lids))
        elif kind == "shelf":
            labels.append(_shelf_label(lab, thing_id))
        else:
            labels.append(_instrument_label(lab, thing_id))
    return labels


def _is_labelled(lab: Lab, sample_id: int, project_id: int | None, status: str) -> bool:
    """A run of ids may take in a void sample, or one of another project or status than was asked for."""
    sample = lab.get(tables.SAMPLES, sample_id)
    return (
        sample["status"] != "void" and project_id in (None, sample["project_id"]) and status in ("", sample["status"])
    )


def ids_to_print(
    lab: Lab, kind: CodeKind, ids: list[int], project_id: int | None, status: SampleStatus | Literal[""] = ""
) -> list[int]:
    """The things named, or else a project's samples, or else everything of the kind that is in use."""
    if not ids and kind == "sample":
        sql = """
            SELECT id FROM samples
            WHERE project_id = ? AND status NOT IN ('disposed', 'void') AND ? IN ('', status) ORDER BY id
        """
        ids = lab.db.column(f"{sql} LIMIT {MOST_LABELS + 1}", project_id, status)
    elif not ids and kind == "shelf":
        ids = lab.db.column("SELECT id FROM shelves ORDER BY id")
    elif not ids:
        ids = lab.db.column(f"SELECT id FROM {TABLES[kind]} WHERE NOT retired ORDER BY id")
    if len(ids) > MOST_LABELS:
        raise Refusal(f"One run prints at most {MOST_LABELS} labels. Print them a location at a time.")
    if kind == "sample":
        return [sample_id for sample_id in ids if _is_labelled(lab, sample_id, project_id, status)]
    return ids


def tins_not_yet_weighed(lab: Lab, ids: list[int]) -> list[int]:
    """Those of these tins that a label does no harm: they are empty, and have no stored mass that is still good."""
    sql = """
        SELECT id FROM containers WHERE tare_g IS NOT NULL AND NOT dirty
        UNION SELECT container_id FROM determinations WHERE state = 'open' AND container_id
    """
    relied_on = set(lab.db.column(sql))
    return [tin_id for tin_id in ids if tin_id not in relied_on]


def make_blanks(act: Action, count: int) -> int:
    """Make sample labels that belong to nothing until they are used on site, and return the id of the first."""
    last: int = act.db.value("SELECT max(id) FROM codes") or 0
    first = last + 1
    for _ in range(count):
        codes.issue(act, "sample", None)
    act.log("labels", first, f"{count} blank sample labels made")
    return first


def blanks(lab: Lab, first: int, count: int) -> list[Label]:
    """Those of a run of blank labels that are still unused."""
    sql = "SELECT code FROM codes WHERE id >= ? AND id < ? AND thing_id IS NULL ORDER BY id"
    return [Label(code, "", ["Location", "Depth"]) for code in lab.db.column(sql, first, first + count)]
