"""What each kind of label says."""

from typing import NamedTuple

from soilapp.errors import Refusal
from soilapp.lab.core import codes
from soilapp.lab.core.context import Action, Lab, day
from soilapp.lab.samples import samples
from soilapp.text.dates import show_date
from soilapp.text.numbers import show_depth

MOST_LABELS = 5000
TABLES = {"sample": "samples", "container": "containers", "shelf": "shelves", "equipment": "equipment"}


class Label(NamedTuple):
    code: str
    title: str
    lines: list[str]


def _of_sample(lab: Lab, sample_id: int) -> tuple[str, list[str]]:
    sample = samples.get(lab, sample_id)
    sampled = day(sample["sampled_on"])
    place = " ".join(filter(None, (show_depth(sample["depth_m"], sample["depth_unit"]), sample["type"], sample["ref"])))
    return sample["location"], [line for line in (place, sample["project"], sampled and show_date(sampled)) if line]


def for_things(lab: Lab, kind: str, ids: list[int], lids: bool = False) -> list[Label]:
    labels = []
    for thing_id in ids:
        row, code = lab.get(TABLES[kind], thing_id), codes.code_of(lab, kind, thing_id)
        if kind == "sample":
            labels.append(Label(code, *_of_sample(lab, thing_id)))
        elif kind == "container":
            labels += [
                Label(code, row["number"], [part]) for part in ("Tin", "Lid")[: 2 if lids and row["lidded"] else 1]
            ]
        else:
            labels.append(Label(code, row["name"], [row.get("kind", "shelf").replace("_", " ").capitalize()]))
    return labels


def ids_to_print(lab: Lab, kind: str, ids: list[int], project_id: int | None, status: str = "") -> list[int]:
    """The things named, or else a project's samples, or else everything of the kind that is in use."""
    if not ids and kind == "sample":
        sql = "SELECT id FROM samples WHERE project_id = ? AND status != 'disposed' AND ? IN ('', status) ORDER BY id"
        ids = lab.db.column(f"{sql} LIMIT {MOST_LABELS + 1}", project_id, status)
    elif not ids:
        ids = lab.db.column(
            f"SELECT id FROM {TABLES[kind]} {'' if kind == 'shelf' else 'WHERE NOT retired'} ORDER BY id"
        )
    if len(ids) > MOST_LABELS:
        raise Refusal(f"One run prints at most {MOST_LABELS} labels. Print them a location at a time.")
    return ids


def make_blanks(act: Action, count: int) -> int:
    """Sample labels for the site, which belong to nothing until they are first used. Returns where they start."""
    first = 1 + int(act.db.value("SELECT max(id) FROM codes") or 0)
    for _ in range(count):
        codes.issue(act, "sample", None)
    act.log("labels", first, f"{count} blank sample labels made")
    return first


def blanks(lab: Lab, first: int, count: int) -> list[Label]:
    sql = "SELECT code FROM codes WHERE id >= ? AND id < ? AND thing_id IS NULL ORDER BY id"
    return [Label(code, "", ["Location", "Depth"]) for code in lab.db.column(sql, first, first + count)]
