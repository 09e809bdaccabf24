"""What must be true of a lab after any action. Some of it is worked out here, apart from the product's code."""

import json
import re
from collections import defaultdict
from contextlib import contextmanager
from dataclasses import replace
from fractions import Fraction

from soilapp.documents import report_content
from soilapp.exchange.outgoing import delivery, exports
from soilapp.lab.core import files
from soilapp.lab.determinations import readings
from soilapp.lab.integrity import verification
from soilapp.lab.procedures.statement import dried_parts
from soilapp.lab.results import report_states, results
from soilapp.store import verify

EXPORTS = ("csv", "ags", "diggs")  # xlsx has the rows of csv
# A doubt that has been cleared since adds a note, and makes nothing that was printed untrue.
CLEARED = "A reviewer judged this result unaffected"


@contextmanager
def without_derived_data(bench):
    """Yields the lab with only its facts. What was derived from them comes back afterwards."""
    bench.db.run("BEGIN")
    try:
        bench.db.run("""
            UPDATE determinations SET status = '', result = NULL, dry_density = NULL, plotted = '{}', deviates = 0,
                advised = 0, ready_at = NULL, weigh_by = NULL
        """)
        bench.db.run("DELETE FROM stays")
        yield bench.lab
    finally:
        bench.db.conn.rollback()


def water_content(lab, test):
    masses = {}
    for (kind, _), reading in sorted(readings.current(lab, test).items()):
        if reading["value"]:
            masses[kind] = Fraction(reading["value"])  # of several dry weighings, the last stays
    return 100 * (masses["moist"] - masses["dry"]) / (masses["dry"] - masses["container"])


def rounds_to(exact, printed):
    decimals = len(printed.partition(".")[2])
    half_of_the_last_digit = Fraction(1, 2 * 10**decimals)
    return abs(exact - Fraction(printed)) <= half_of_the_last_digit


def rows_of(content):
    """The rows of a report's table, each with the ids of its tests and the words of its notes."""
    notes = {str(note["number"]): note["text"] for note in content["table"]["notes"]}
    rows = []
    for row in content["table"]["rows"]:
        words = [notes[number] for number in row["notes"].split(", ") if number and CLEARED not in notes[number]]
        rows.append({**row, "notes": sorted(words)})
    return rows


def claims_in(content):
    """The parts of a report that must stay true for as long as it is current."""
    claims = {key: content[key] for key in ("title", "job", "dates", "conformity", "small_print")}
    claims["rows"] = rows_of(content)
    return claims


def replicate_groups(lab, rows):
    """A report's water contents, grouped by sample and layer. Each is a test's id with its row."""
    groups = defaultdict(list)
    for row in rows:
        for test_id in row["tests"]:
            test = lab.get("determinations", test_id)
            if test["method"] == "water_content":
                layer = lab.get("specimens", test["specimen_id"])["layer"]
                groups[test["sample_id"], layer].append((test_id, row))
    return groups.values()


def means_are_of_the_reports_own_results(lab, rows):
    complaint = "A mean is not of the report's own results"
    for group in replicate_groups(lab, rows):
        mean = sum(water_content(lab, test_id) for test_id, _ in group) / len(group)
        means_expected = 1 if len(group) > 1 else 0
        for _, row in group:
            printed = re.findall(r"Mean of (\d+) specimens from this \w+: ([\d.]+) %", " ".join(row["notes"]))
            assert len(printed) == means_expected, complaint
            for count, value in printed:
                assert int(count) == len(group), complaint
                assert rounds_to(mean, value), complaint


def dry_densities_stand_on_approved_water(lab, rows):
    for row in rows:
        if "dry" not in row["values"]:
            continue
        part_ids = []
        for test_id in row["tests"]:
            part_ids += lab.db.column("SELECT part_id FROM parts WHERE whole_id = ? AND NOT withdrawn", test_id)
        (water_id,) = part_ids
        assert lab.get("determinations", water_id)["approval_id"], "A dry density stands on unapproved water"
        printed = row["values"]["water_content"]["lines"][0]
        assert rounds_to(water_content(lab, water_id), printed), "A row mixes two water contents"


def exported_densities_stand_on_approved_water(lab, exported):
    for result in exported:
        for part in dried_parts(result):
            assert lab.get("determinations", part["id"])["approval_id"], "A dry density stands on unapproved water"


def next_check_failed(lab, reading):
    """Whether the very next check after this reading is a failure that nobody has cleared."""
    sql = """
        SELECT * FROM equipment_events
        WHERE equipment_id = ? AND happened_at > ? AND NOT withdrawn AND kind NOT IN ('repair', 'setting')
        ORDER BY happened_at, id LIMIT 1
    """
    next_check = lab.db.one(sql, reading["equipment_id"], reading["happened_at"])
    if not next_check or next_check["passed"]:
        return False
    cleared = lab.db.column("SELECT event_id FROM clearances WHERE determination_id = ?", reading["determination_id"])
    return next_check["id"] not in cleared


def failed_equipment_is_a_deviation(lab, rows):
    for row in rows:
        taken = []
        for test in row["tests"]:
            taken += readings.current(lab, test).values()
        if any(next_check_failed(lab, reading) for reading in taken):
            assert any(value["deviates"] for value in row["values"].values()), "Failed equipment is not a deviation"


def is_still_the_stored_mass(tares):
    """Whether a test's empty-tin readings are a copy of the tin's stored mass, corrected only for a typo."""
    if not tares or tares[-1]["withdrawn"]:
        return False
    return all(tare["source"] == "stored" and tare["reason"] in ("", "Typo") for tare in tares)


def one_weighing_has_one_mass(lab):
    """The tests that copied the same stored mass of a tin, and are still in that tin, agree about it."""
    masses = defaultdict(set)
    for test in lab.db.all("SELECT * FROM determinations WHERE state != 'abandoned' AND container_id"):
        tares = [row for row in readings.history(lab, test["id"]) if row["kind"] == "container"]
        if is_still_the_stored_mass(tares):
            weighing = (test["container_id"], tares[0]["happened_at"], tares[0]["value"])
            masses[weighing].add(tares[-1]["value"])
    assert all(len(values) == 1 for values in masses.values()), "One weighing of a tin has two masses"


def report_is_what_the_facts_give(lab, report):
    stored, _ = files.read(lab, report["file_id"])
    printed = json.loads(stored)
    rows = rows_of(printed)
    means_are_of_the_reports_own_results(lab, rows)
    dry_densities_stand_on_approved_water(lab, rows)
    failed_equipment_is_a_deviation(lab, rows)

    afresh = []
    for row in rows:
        afresh += [results.afresh(lab, test) for test in row["tests"]]
    project = lab.get("projects", report["project_id"])
    expected = report_content.content(lab, project, results.in_report_order(afresh), with_sheets=False)
    assert claims_in(printed) == claims_in(expected), "A current report is not what the facts give"


def exports_are_what_the_facts_give(lab, gathered):
    exported_densities_stand_on_approved_water(lab, gathered.results)
    afresh = []
    for test in lab.db.all("SELECT * FROM determinations WHERE approval_id AND project_id = ?", gathered.project["id"]):
        statement = results.afresh(lab, test["id"])
        approval = results.as_approved(lab, test["approval_id"])["approval"]
        afresh.append({**statement, "approval": approval})
    expected = replace(gathered, results=results.in_report_order(afresh))
    for name in EXPORTS:
        write = exports.FORMATS[name].write
        assert write(gathered) == write(expected), "An export differs"


def nothing_stands_on_what_is_void(lab, deliveries):
    void = "SELECT id FROM samples WHERE status = 'void'"
    live_tests = f"SELECT id FROM determinations WHERE sample_id IN ({void}) AND (state != 'abandoned' OR approval_id)"
    assert not lab.db.column(live_tests), "A void sample has a test"
    waiting = f"SELECT id FROM requests WHERE sample_id IN ({void}) AND state = 'open'"
    assert not lab.db.column(waiting), "A void sample is waiting"
    in_void_projects = "SELECT id FROM samples WHERE project_id IN (SELECT id FROM projects WHERE void)"
    assert not lab.db.column(f"{in_void_projects} EXCEPT {void}"), "A void project has a sample"
    exported = {sample["id"] for gathered in deliveries for sample in gathered.samples}
    assert exported.isdisjoint(lab.db.column(void)), "A void sample is exported"


def check(bench):
    """Fails if a current report or an export is not what the facts alone give, or if `verify` finds a problem."""
    lab = bench.lab
    current = [row for row in lab.db.all("SELECT * FROM reports") if report_states.state(lab, row) == "Current"]
    deliveries = [delivery.gather(lab, project_id) for project_id in lab.db.column("SELECT id FROM projects")]
    nothing_stands_on_what_is_void(lab, deliveries)
    with without_derived_data(bench) as bare:
        for report in current:
            report_is_what_the_facts_give(bare, report)
        for gathered in deliveries:
            if gathered.samples:
                exports_are_what_the_facts_give(bare, gathered)
        one_weighing_has_one_mass(bare)
    assert list(verify.problems(bench.db, bench.folder.path)) == []
    assert list(verification.problems(bench.lab)) == []
