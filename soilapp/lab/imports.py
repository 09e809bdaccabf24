"""Bringing in samples, schedules and past results. Doing it again with the same file adds nothing."""

from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from soilapp.lab.core import codes
from soilapp.lab.core.context import Action, Lab
from soilapp.lab.determinations import determinations, readings, specimens
from soilapp.lab.samples import projects, requests, samples
from soilapp.methods.findings import Finding
from soilapp.methods.water_content.record import Record
from soilapp.store import tables

Key = tuple[str, float | None, str, str, str]
Progress = Callable[[int, int], None]
_LONGEST = {"location": 60, "ref": 60, "type": 20, "client_id": 100, "description": 2000}


class Wanted(NamedTuple):
    method: str
    name: str
    due_on: date | None


@dataclass(kw_only=True, slots=True)
class Incoming:
    line: int
    location: str
    top: str
    depth_m: Decimal | None
    top_unit: str = "m"
    ref: str = ""
    type: str = ""
    client_id: str = ""
    description: str = ""
    sampled_on: date | None = None
    tests: list[Wanted] = field(default_factory=list)

    @property
    def key(self) -> Key:
        return (
            self.location,
            None if self.depth_m is None else round(float(self.depth_m), 4),
            self.ref,
            self.type,
            self.client_id,
        )

    @property
    def title(self) -> str:
        return samples.title(
            {name: getattr(self, name) for name in ("location", "depth_m", "ref", "type", "client_id")}
            | {"depth_unit": "m"}
        )


@dataclass(kw_only=True, slots=True)
class PastResult:
    line: int
    name: str
    profile_id: str
    record: Record | None = None
    findings: list[Finding] = field(default_factory=list)
    value: Decimal | None = None
    reported: str | None = None
    fluid_content: str | None = None
    sample: Incoming | None = None

    @property
    def has_error(self) -> bool:
        return any(finding.weight == "error" for finding in self.findings)


@dataclass
class Plan:
    """What an import would do."""

    ids: dict[Key, int]
    new: dict[Key, Incoming] = field(default_factory=dict)
    known: dict[Key, Incoming] = field(default_factory=dict)
    tests: list[tuple[Key, Wanted]] = field(default_factory=list)
    results: list[PastResult] = field(default_factory=list)
    known_tests: int = 0
    known_results: int = 0
    refused: list[tuple[int, str]] = field(default_factory=list)

    def summary(self) -> list[str]:
        methods = Counter(wanted.method for _, wanted in self.tests)
        lines = [f"Samples: {len(self.new)} new, {len(self.known)} known already"]
        if self.results or self.known_results:
            return [*lines, f"Past results: {len(self.results)} new, {self.known_results} known already"]
        return [
            *lines,
            f"Tests scheduled: {methods['water_content']} water content, {methods['density']} density, "
            f"{self.known_tests} known already",
        ]


def _fault(lab: Lab, sample: Incoming) -> str | None:
    if not sample.location:
        return "It has no location. Fill that in."
    if sample.sampled_on and sample.sampled_on > lab.today:
        return f"Its date sampled, {sample.sampled_on}, is in the future. Check the day and month."
    long = (name for name, longest in _LONGEST.items() if len(getattr(sample, name)) > longest)
    return next(
        (f"Its {name.replace('_', ' ')} is longer than {_LONGEST[name]} characters. Shorten it." for name in long), None
    )


def _masses(record: Record) -> tuple[Decimal, ...]:
    return tuple(weighing.mass_g for weighing in (record.container, record.moist, record.untimed_dry) if weighing)


def _imported(lab: Lab, project_id: int | None) -> Counter[tuple[int, tuple[Decimal, ...]]]:
    """Each past result as it first came in, so that a correction since does not make it look new."""
    masses: dict[tuple[int, int], list[Decimal]] = {}
    for row in lab.db.each(
        "SELECT d.id, d.sample_id, r.value FROM determinations d JOIN readings r ON r.determination_id = d.id"
        " WHERE d.project_id = ? AND r.source = 'imported' AND r.supersedes IS NULL ORDER BY r.id",
        project_id,
    ):
        masses.setdefault((row["sample_id"], row["id"]), []).append(Decimal(row["value"]))
    return Counter((sample_id, tuple(values)) for (sample_id, _), values in masses.items())


def _admit(lab: Lab, plan: Plan, sample: Incoming) -> bool:
    if fault := _fault(lab, sample):
        plan.refused.append((sample.line, fault))
    else:
        (plan.known if sample.key in plan.ids else plan.new).setdefault(sample.key, sample)
    return not fault


def plan(lab: Lab, project_id: int | None, incoming: Iterable[Incoming], past: Iterable[PastResult]) -> Plan:
    rows = lab.db.each(f"{samples.SELECT} WHERE s.project_id = ? ORDER BY s.id DESC", project_id)
    planned = Plan(
        {
            (r["location"], r["depth_m"] and round(r["depth_m"], 4), r["ref"], r["type"], r["client_id"]): r["id"]
            for r in rows
        }
    )
    sql = "SELECT sample_id, method FROM requests JOIN samples s ON s.id = sample_id WHERE s.project_id = ?"
    asked = Counter((row["sample_id"], row["method"]) for row in lab.db.each(sql, project_id))
    for sample in (sample for sample in incoming if _admit(lab, planned, sample)):
        for wanted in sample.tests:
            if asked[request := (planned.ids.get(sample.key), wanted.method)]:
                asked[request] -= 1
                planned.known_tests += 1
            else:
                planned.tests.append((sample.key, wanted))
    kept, specimen_counts = _imported(lab, project_id), Counter[Key]()
    for result in past:
        if not result.reported or not result.record or not result.sample:
            planned.refused.append((result.line, result.findings[0].message))
        elif specimen_counts[result.sample.key] >= specimens.MOST_IN_A_SAMPLE:
            planned.refused.append(
                (
                    result.line,
                    f"Its sample has {specimens.MOST_IN_A_SAMPLE} rows already. "
                    "Give each sample its own reference or depth.",
                )
            )
        elif _admit(lab, planned, result.sample):
            specimen_counts[result.sample.key] += 1
            if kept[same := (planned.ids.get(result.sample.key, 0), _masses(result.record))]:
                kept[same] -= 1
                planned.known_results += 1
            else:
                planned.results.append(result)
    return planned


def _add_sample(act: Action, project_id: int, location_id: int, sample: Incoming, status: str, source: str) -> int:
    columns = {
        name: getattr(sample, name)
        for name in ("top", "top_unit", "ref", "type", "client_id", "description", "sampled_on")
    }
    sample_id = act.insert(
        tables.SAMPLES, project_id=project_id, location_id=location_id, depth_m=sample.key[1], status=status, **columns
    )
    codes.issue(act, "sample", sample_id)
    act.log("sample", sample_id, f"Imported from {source}, line {sample.line}")
    return sample_id


def _add_result(act: Action, sample_id: int, result: PastResult, source: str) -> None:
    assert result.record
    specimen, oven_c = result.record.specimen, result.record.untimed_oven_c
    specimen_id = specimens.add(
        act,
        sample_id,
        soil=specimen.soil,
        max_particle_mm=specimen.max_particle_mm,
        gypsum=specimen.gypsum,
        organic=specimen.organic,
        contaminated=specimen.contaminated,
        salinity=specimen.salinity and specimen.salinity.amount,
    )
    determination_id = determinations.begin(act, specimen_id, "water_content", result.profile_id, state="finished")
    for kind, grams in zip(("container", "moist", "dry"), _masses(result.record), strict=True):
        detail = f"{oven_c:f}" if kind == "dry" and oven_c is not None else ""
        readings.append(
            act, determination_id, kind, raw=f"{grams:f}", value=grams, detail=detail, source="imported", user_id=None
        )
    act.log(
        "determination", determination_id, f"Past result “{result.name}” imported from {source}, line {result.line}"
    )


def _add_project_details(
    act: Action, project_id: int, locations: Iterable[str], sample_types: dict[str, str], source: str
) -> dict[str, int]:
    ids = {name: projects.find_or_add_location(act, project_id, name, exact=True) for name in dict.fromkeys(locations)}
    defined = projects.sample_types(act, project_id)
    for code, description in sample_types.items():
        if code not in defined:
            act.insert(tables.SAMPLE_TYPES, project_id=project_id, code=code, description=description)
    if act.unlogged:
        act.log("project", project_id, f"Locations and sample types imported from {source}")
    return ids


def carry_out(
    act: Action,
    project_id: int,
    planned: Plan,
    source: str,
    locations: Iterable[str],
    sample_types: dict[str, str],
    progress: Progress,
) -> None:
    """A past result's sample is no longer in the lab; any other is expected until someone receives it."""
    places = _add_project_details(act, project_id, [*locations, *(key[0] for key in planned.new)], sample_types, source)
    total, status = (
        len(planned.new) + len(planned.tests) + 2 * len(planned.results),
        "disposed" if planned.results else "expected",
    )
    steps = iter(range(total + 1))
    act.step_done = lambda: progress(next(steps, total), total)
    for key, sample in planned.new.items():
        planned.ids[key] = _add_sample(act, project_id, places[sample.location], sample, status, source)
        act.step_done()
    for key, wanted in planned.tests:
        requests.add(act, planned.ids[key], wanted.method, wanted.due_on, wanted.name)
        act.log("sample", planned.ids[key], f"“{wanted.name}” scheduled in {source}")
        act.step_done()
    for result in planned.results:
        assert result.sample
        _add_result(act, planned.ids[result.sample.key], result, source)
        act.step_done()
