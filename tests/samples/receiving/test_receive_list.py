"""A list is received whole or not at all, and everything that is wrong with it is shown at once."""

from datetime import date
from decimal import Decimal

from soilapp.lab.samples import projects, receiving, samples

BUTTON = "Receive them all"
TWO_HOLES = "BH1,0.50,D,Firm brown CLAY\nBH1,1.50-1.95,U2,Stiff grey CLAY\nBH2,0.30,B,Dense brown SAND"


def titles(bench):
    return [samples.title(sample) for sample in samples.of_project(bench.lab, 1)]


def answer(page, words):
    """The field and value that choose the answer with these words."""
    (tick,) = page.html.xpath("//label[normalize-space() = $words]/input", words=words)
    return {tick.name: tick.get("value")}


def test_a_mixed_list_goes_into_a_new_project(bench, technician):
    page = technician.get("/samples/many").press(BUTTON, depths=TWO_HOLES, project_ref="J1", client="A Client")
    assert titles(bench) == ["BH1 · 0.50 m · D", "BH1 · 1.50–1.95 m · U2", "BH2 · 0.30 m · B"]
    assert bench.db.column("SELECT description FROM samples") == [line.split(",")[3] for line in TWO_HOLES.split("\n")]
    assert bench.db.column("SELECT method FROM requests") == ["water_content"] * 3
    assert "3 samples received from BH1, BH2" in page.text
    assert page.response.request.args.to_dict() == {"project": "1", "first": "1", "last": "3"}


def test_feet_and_inches_in_a_project_that_works_in_feet(bench, technician):
    bench.do(projects.add, "J1", depth_unit="ft")
    depths = "6' Dark brown PEAT\n20'6\"\n8.5-10"
    technician.get("/samples/many?project=1").press(BUTTON, location="B-1", depths=depths)
    assert titles(bench) == ["B-1 · 6.00 ft", "B-1 · 20.50 ft", "B-1 · 8.50–10.00 ft"]


def test_every_fault_is_shown_at_once_and_nothing_is_written_or_lost(bench, technician):
    bench.sample(depth_m=Decimal(1))
    depths = f"\n0.2\nBH1 1.0 D\nBH1 3-2\nBH1 4 B\nBH1 4.00 B\nBH1 5 Firm {'CLAY ' * 200}\nBH1 6 C SAND\nBH1 7 U"
    entries_before = bench.db.value("SELECT count(*) FROM audit")
    page = technician.get("/samples/many?project=1").press(BUTTON, depths=depths, type="", sampled_on="2030-01-01")
    assert "Lines 2, 3, 4, 6, 7 and 8 of the list" in page.problem
    assert "is in the future" in page.problem
    for words in (
        "Line 2: 0.2 It has no location",
        "Line 3: BH1 1.0 D BH1 · 1.00 m · D1 is already in this project",
        "Line 4: BH1 3-2 In “3-2”, the base is above the top",
        "Line 6: BH1 4.00 B BH1 4.00 m is on line 5 too",
        "Its description has 1004 characters, and may have 1000",
        "Line 8: BH1 6 C SAND Is “C” the type of sample?",
    ):
        assert words in page.text
    assert page.value("depths") == f"\n{depths}"  # a browser drops the first line break
    assert bench.db.value("SELECT count(*) FROM audit") == entries_before


def test_the_faults_of_a_new_project_and_of_the_first_reference_come_with_those_of_the_list(bench, technician):
    page = technician.get("/samples/many").press(BUTTON, depths="BH1 1\nBH1 2\nBH1 x-", ref="A")
    assert "Line 3" in page.problem
    assert "Give the new project a reference" in page.problem
    assert "must end in a number" in page.problem


def test_several_questions_are_answered_together(bench, technician):
    bench.sample(depth_m=Decimal(1))
    page = technician.get("/samples/many?project=1").press(BUTTON, depths="BH01 1.0 D\nTP1 2.0 C SAND", type="")
    page = page.press(BUTTON, **answer(page, "Yes, use BH1"), **answer(page, "No, part of the description"))
    page.press(BUTTON, **answer(page, "Add it all the same"))
    assert titles(bench) == ["BH1 · 1.00 m · D1", "BH1 · 1.00 m · D", "TP1 · 2.00 m"]
    assert bench.lab.get("samples", 3)["description"] == "C SAND"


def test_a_list_can_receive_the_samples_that_were_expected(bench, technician):
    bench.project()
    for depth in ("0.5", "1.5"):
        bench.do(receiving.take, receiving.Details(project_id=1, location="BH1", depth_m=Decimal(depth)), "")
    page = technician.get("/samples/many?project=1").press(BUTTON, depths=TWO_HOLES)
    assert "Lines 1 and 2 of the list" in page.problem
    page.press(BUTTON, **answer(page, "Yes, receive what was expected"))
    assert bench.db.column("SELECT status FROM samples") == ["received"] * 3
    assert bench.db.column("SELECT sample_id FROM requests") == [1, 2, 3]
    assert bench.lab.get("samples", 2)["base_m"] == 1.95
    assert bench.lab.get("samples", 2)["description"] == "Stiff grey CLAY"


def test_the_preview_says_what_was_understood_and_writes_nothing(bench, technician):
    _address, values = technician.get("/samples/many").prepare(BUTTON, depths=f"{TWO_HOLES}\n6' <b>PEAT")
    words = technician.client.post("/samples/many/preview", data=values).text
    assert "4 samples from 2 locations" in words
    assert "1.50–1.95 m" in words
    assert "those with no unit are read in metres" in words
    assert "&lt;b&gt;PEAT" in words
    assert bench.db.value("SELECT count(*) FROM samples") == 0


def test_a_list_has_a_limit(bench, technician):
    bench.project()
    depths = "\n".join(f"BH1 {number}" for number in range(201))
    assert "at most 200" in technician.get("/samples/many?project=1").press(BUTTON, depths=depths).problem


def test_the_second_borehole_keeps_the_type_and_due_date_even_on_another_day(bench, technician, clock):
    bench.project()
    given = {"type": "U", "due_on": "2026-03-20"}
    first = technician.get("/samples/many?project=1")
    first.press(BUTTON, depths="1 Firm CLAY", location="BH1", received_on="2026-03-09", **given)
    clock.skip(days=1)
    second = technician.get("/samples/many?project=1")
    assert {name: second.value(name) for name in given} == given
    assert second.value("location") == ""
    second.press(BUTTON, depths="BH2\n1\n2 B")
    assert titles(bench) == ["BH1 · 1.00 m · U", "BH2 · 1.00 m · U", "BH2 · 2.00 m · B"]
    assert bench.db.column("SELECT description FROM samples") == ["Firm CLAY", "", ""]
    assert set(bench.db.column("SELECT due_on FROM requests")) == {"2026-03-20"}


def test_a_due_date_that_has_gone_by_is_not_offered(bench, technician):
    details = receiving.Details(project_id=bench.project(), location="BH1")
    bench.do(receiving.receive, details, receiving.Receipt(), ["water_content"], date(2026, 3, 9))
    assert technician.get("/samples/many?project=1").value("due_on") == ""


def test_a_borehole_of_mixed_types_offers_none_to_the_next(bench, technician):
    bench.project()
    technician.get("/samples/many?project=1").press(BUTTON, depths="BH1 0.5 D\nBH1 1.5 U")
    technician.get("/samples/many?project=1").press(BUTTON, depths="BH2 0.5 tub of CLAY")
    assert titles(bench)[-1] == "BH2 · 0.50 m"
