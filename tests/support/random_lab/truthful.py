"""What must be true of a lab after any action. Some of it is worked out here, apart from the product's code."""

import json
import re
from collections import defaultdict
from contextlib import contextmanager
from dataclasses import replace
from fractions import Fraction

from soilapp.documents import reports as layout
from soilapp.exchange.outgoing import delivery, exports
from soilapp.lab.core import files
from soilapp.lab.determinations import readings
from soilapp.lab.integrity import verification
from soilapp.lab.procedures.statement import dried_parts
from soilapp.lab.results import report_states, results
from soilapp.store import verify
from soilapp.store.database import marks

EXPORTS = ("csv", "ags", "diggs")  # xlsx has the rows of csv
# A doubt that has been cleared since adds a note, and makes nothing that was printed untrue.
CLEARED = "A reviewer judged this result unaffected"


@contextmanager
def from_nothing(bench):
    """The lab with nothing derived: only its facts."""
    bench.db.run("BEGIN")
    try:
        bench.db.run(
            "UPDATE determinations SET status = '', result = NULL, dry_density = NULL, deviates = 0, advised = 0,"
            " ready_at = NULL, weigh_by = NULL"
        )
        bench.db.run("DELETE FROM stays")
        yield bench.lab
    finally:
        bench.db.conn.rollback()


def water_content(lab, test):
    masses = {
        kind: Fraction(row["value"]) for (kind, _), row in sorted(readings.current(lab, test).items()) if row["value"]
    }
    return 100 * (masses["moist"] - masses["dry"]) / (masses["dry"] - masses["container"])


def rounds_to(exact, printed):
    return abs(exact - Fraction(printed)) <= Fraction(1, 2 * 10 ** len(printed.partition(".")[2]))


def rows_of(content):
    """The table of a report, each row with its tests and the words of its notes."""
    notes = {str(note["number"]): note["text"] for note in content["table"]["notes"]}
    rows = []
    for row in content["table"]["rows"]:
        tests = re.search(r"test (\d+)(?: and (\d+))?", row["specimen"]).groups()
        words = [notes[number] for number in row["notes"].split(", ") if number and CLEARED not in notes[number]]
        rows.append({**row, "tests": [int(test) for test in tests if test], "notes": sorted(words)})
    return rows


def said_in(content):
    return {
        "rows": rows_of(content),
        **{key: content[key] for key in ("title", "job", "dates", "conformity", "small_print")},
    }


def means_are_of_the_reports_own_results(lab, rows):
    groups = defaultdict(list)
    for row in rows:
        for test in (lab.get("determinations", test) for test in row["tests"]):
            if test["method"] == "water_content":
                groups[test["sample_id"], lab.get("specimens", test["specimen_id"])["layer"]].append((test["id"], row))
    for group in groups.values():
        mean = sum(water_content(lab, test) for test, _ in group) / len(group)
        for _, row in group:
            printed = re.findall(r"Mean of (\d+) specimens from this \w+: ([\d.]+) %", " ".join(row["notes"]))
            assert len(printed) == (len(group) > 1), "A mean is not of the report's own results"
            for count, value in printed:
                assert int(count) == len(group) and rounds_to(mean, value), "A mean is not of the report's own results"


def dry_densities_stand_on_approved_water(lab, rows):
    for row in (row for row in rows if "dry" in row["values"]):
        (water_id,) = lab.db.column(
            f"SELECT part_id FROM parts WHERE NOT withdrawn AND whole_id IN ({marks(row['tests'])})", *row["tests"]
        )
        assert lab.get("determinations", water_id)["approval_id"], "A dry density stands on unapproved water"
        assert rounds_to(water_content(lab, water_id), row["values"]["water_content"]["lines"][0]), (
            "A row mixes two water contents"
        )


def exported_densities_stand_on_approved_water(lab, exported):
    for result in exported:
        for part in dried_parts(result):
            assert lab.get("determinations", part["id"])["approval_id"], "A dry density stands on unapproved water"


def next_check_failed(lab, reading):
    """A failure is the very next check after this reading, and nobody has cleared it."""
    check = lab.db.one(
        "SELECT * FROM equipment_events WHERE equipment_id = ? AND happened_at > ? AND NOT withdrawn"
        " AND kind NOT IN ('repair', 'setting') ORDER BY happened_at, id LIMIT 1",
        reading["equipment_id"],
        reading["happened_at"],
    )
    cleared = lab.db.column("SELECT event_id FROM clearances WHERE determination_id = ?", reading["determination_id"])
    return bool(check and not check["passed"] and check["id"] not in cleared)


def failed_equipment_is_a_deviation(lab, rows):
    for row in rows:
        taken = []
        for test in row["tests"]:
            taken += readings.current(lab, test).values()
        if any(next_check_failed(lab, reading) for reading in taken):
            assert any(value["deviates"] for value in row["values"].values()), "Failed equipment is not a deviation"


def one_weighing_has_one_mass(lab):
    """Among the tests that copied a tin's stored mass, and are still in that tin."""
    masses = defaultdict(set)
    for test in lab.db.all("SELECT * FROM determinations WHERE state != 'abandoned' AND container_id"):
        history = readings.history(lab, test["id"])
        tares = [row for row in history if row["kind"] == "container"]
        if (
            tares
            and all(row["source"] == "stored" and row["reason"] in ("", "Typo") for row in tares)
            and not tares[-1]["withdrawn"]
        ):
            masses[test["container_id"], tares[0]["happened_at"], tares[0]["value"]].add(tares[-1]["value"])
    assert all(len(values) == 1 for values in masses.values()), "One weighing of a tin has two masses"


def check(bench):
    lab = bench.lab
    current = [row for row in lab.db.all("SELECT * FROM reports") if report_states.state(lab, row) == "Current"]
    deliveries = [delivery.gather(lab, project_id) for project_id in lab.db.column("SELECT id FROM projects")]
    with from_nothing(bench) as bare:
        for report in current:
            printed = json.loads(files.read(bare, report["file_id"])[0])
            rows = rows_of(printed)
            means_are_of_the_reports_own_results(bare, rows)
            dry_densities_stand_on_approved_water(bare, rows)
            failed_equipment_is_a_deviation(bare, rows)
            afresh = []
            for row in rows:
                afresh += [results.afresh(bare, test) for test in row["tests"]]
            afresh = results.in_report_order(afresh)
            expected = layout.content(bare, bare.get("projects", report["project_id"]), afresh, with_sheets=False)
            assert said_in(printed) == said_in(expected), "A current report is not what the facts give"
        for goods in (goods for goods in deliveries if goods.samples):
            exported_densities_stand_on_approved_water(bare, goods.results)
            approved = bare.db.all(
                "SELECT * FROM determinations WHERE approval_id AND project_id = ?", goods.project["id"]
            )
            afresh = [
                results.afresh(bare, test["id"])
                | {"approval": results.as_approved(bare, test["approval_id"])["approval"]}
                for test in approved
            ]
            expected = replace(goods, results=results.in_report_order(afresh))
            for form in EXPORTS:
                assert exports.FORMATS[form].write(goods) == exports.FORMATS[form].write(expected), "An export differs"
        one_weighing_has_one_mass(bare)
    assert [*verify.problems(bench.db, bench.folder.path), *verification.problems(bench.lab)] == []
