"""Receiving samples records what was entered, and carries little over to the next."""

from soilapp.lab.samples import receiving


def test_many_samples_from_one_location(bench, technician):
    bench.project()
    page = technician.get("/samples/many?project=1")
    page.press("Receive them all", location="BH2", ref="7", description="Grey CLAY", depths="0,5 1,5\n2.5 Loose SAND")
    assert bench.db.column("SELECT top || ' ' || ref || ' ' || description FROM samples") == [
        "0.50 7 Grey CLAY",
        "1.50 8 Grey CLAY",
        "2.50 9 Loose SAND",
    ]


def test_a_condition_that_nobody_chose_is_not_recorded(bench, technician):
    bench.project()
    technician.get("/samples/new?project=1").press("Receive", location="BH1", description="CLAY")
    expected = bench.do(receiving.take, receiving.Details(project_id=1, location="TP1"), "")
    technician.get(f"/samples/{expected}/receive").press("Receive")
    assert bench.db.column("SELECT condition FROM samples") == ["", ""]


def test_only_location_type_and_due_date_are_offered_again(bench, technician):
    bench.project()
    given = {"location": "BH9", "type": "U", "due_on": "2026-04-01"}
    private = {"sampled_on": "2026-03-01", "packaging": "Tube", "condition": "Damaged", "description": "CLAY"}
    page = technician.get("/samples/new?project=1").press("Receive, then another", **given, **private)
    assert {name: page.value(name) for name in given} == given
    assert [name for name in private if (page.value(name) or "").strip()] == []


def test_a_new_project_starts_with_nothing_of_the_last(bench, technician):
    bench.sample(type="U", location="BH9")
    technician.get("/samples/new").press("Receive", project="new", project_ref="J2", location="TP1")
    assert bench.lab.get("samples", 2)["type"] == ""
