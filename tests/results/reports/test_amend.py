"""An amended report lists everything that differs from the report that it replaces."""

import json

from soilapp.documents import report_content
from soilapp.lab.admin import people
from soilapp.lab.determinations import specimens
from soilapp.lab.results import printed
from soilapp.lab.samples import projects
from tests.support.bench import MANAGER, TECHNICIAN
from tests.support.office import amend, issue, pdf_text


def test_an_amendment_lists_what_follows_from_a_particle_density(bench, technician, reviewer):
    test = bench.density(1, bench.approved())
    bench.approve(test)
    issue(reviewer)
    technician.get(f"/determinations/{test}/density/specimen").press("Save", particle_density="2.70", reason="Measured")
    bench.approve(test)
    assert "void ratio was “0.669”, and is now “0.701”" in amend(reviewer).text


def test_one_table_has_one_depth_unit_and_the_amendment_says_so(bench, reviewer):
    bench.approved()
    issue(reviewer)
    bench.do(projects.edit, 1, ref="ISO", depth_unit="ft")
    bench.approved()
    everything = [str(approval) for approval in bench.db.column("SELECT id FROM approvals")]
    report = pdf_text(reviewer.get("/reports/1/amend").press("Issue", approval=everything, reason="In feet"))
    assert "depth was “1.00 m”, and is now “3.28 ft”" in report
    assert "BH1 3.28 ft D 1" in report
    assert "BH1 6.56 ft D 2" in report


# These cannot change for a test, or are made of other keys.
FIXED_OR_COMPOSED = {"method", "imported", "conformity", "own_profile", "worksheet", "sample", "approval"}


def altered(value):
    """Each way of changing one text or figure inside a value."""
    if isinstance(value, bool):
        return [not value]
    if isinstance(value, dict):
        variants = []
        for key, item in value.items():
            if key != "deviates":  # a figure's star follows from the deviations
                variants += [{**value, key: other} for other in altered(item)]
        return variants
    if isinstance(value, str) and value[:1].isdigit() and value.replace(".", "").replace("-", "").isdigit():
        return [value[:-1] + ("2" if value[-1] != "2" else "3")]
    return [f"{value}x"] if isinstance(value, str) and value else []


def test_whatever_changes_a_report_changes_what_an_amendment_compares(bench):
    water = bench.finished(salinity="35", layering="layer", layer="top", position="50 mm down", gypsum=True)
    test = bench.density(1, water)
    bench.approve(test)
    tried = 0
    for result in (bench.result(water), bench.result(test)):

        def shown(one):
            return json.dumps(report_content.content(bench.lab, bench.lab.get("projects", 1), [one], with_sheets=True))

        for key in result.keys() - FIXED_OR_COMPOSED:
            for other in altered(result[key]):
                changed = result | {key: other}
                if shown(changed) != shown(result):
                    tried += 1
                    assert printed.of_result(changed) != printed.of_result(result), key
    assert tried > 30


def test_an_amendment_lists_a_soil_that_turns_out_to_be_rock(bench, reviewer):
    test = bench.approved()
    issue(reviewer)
    bench.do(specimens.correct, test, "Seen later", soil="rock")
    bench.approve(test)
    assert "material was “soil”, and is now “rock”" in amend(reviewer).text


def test_a_change_that_many_share_is_said_once_and_after_a_new_result(bench, reviewer):
    tests = [bench.approved() for _ in range(4)]
    issue(reviewer)
    bench.do(people.edit, TECHNICIAN, name="Another Name", role="technician", active=True, by=MANAGER)
    bench.correct(tests[3], "dry", "110.00")
    bench.approve(tests[3])
    amend(reviewer)
    own, *shared = json.loads(bench.lab.get("reports", 2)["changes"])
    assert "test 4: result was “25.0 %”, and is now “38.9 %”" in own
    assert " ".join(shared).count("tested by was “The Technician”, and is now “Another Name”") == 1
    assert shared[0].startswith("Every result: ")
