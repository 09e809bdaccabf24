from concurrent.futures import ThreadPoolExecutor

import pytest

from soilapp.lab.results import review
from tests.support.visitor import Visitor


@pytest.mark.parametrize(
    ("typed", "says"),
    [("152.10", "more than the moist mass, 145.00 g. Is this tin 1?"), ("19.00", "no more than the empty tin"),
     ("12o", "not a mass"), ("-5", "cannot be negative"), ("1,234", "1.234 g or 1234 g")],
)  # fmt: skip
def test_a_bad_mass_is_explained_and_kept(bench, technician, typed, says):
    test = bench.cooled()
    page = technician.scan("1").press("Save", mass=typed)
    assert (page.status, page.value("mass"), bench.status(test)) == (422, typed, "dry")
    assert says in page.problem


@pytest.mark.parametrize(
    ("when", "says"), [("2026-03-12T09:00", "in the future"), ("2026-03-11T08:00", "before coming out of the oven")]
)
def test_a_time_in_the_future_or_out_of_order_is_refused(bench, technician, when, says):
    bench.cooled()
    page = technician.scan("1").press("Save", mass="120.00", when=when)
    assert says in page.problem
    assert (page.value("mass"), page.value("when")) == ("120.00", when)


def test_a_double_tap_records_once_and_the_same_key_with_another_mass_is_refused(app, bench, technician):
    bench.started()
    address, values = technician.scan("1").prepare("Save", mass="145.00")
    with ThreadPoolExecutor(4) as pool:
        assert set(pool.map(lambda _: technician.client.post(address, data=values).status_code, range(4))) == {303}
    values["mass"] = "146.00"
    assert "already saved with other contents" in technician.post(address, values).problem
    assert bench.db.column("SELECT value FROM readings WHERE kind = 'moist'") == ["145.00"]


def test_two_tablets_never_overwrite_each_other(bench, technician, reviewer):
    test = bench.cooled()
    mine, theirs = technician.scan("1"), reviewer.scan("1")
    theirs.press("Save", mass="120.00")
    page = mine.press("Save", mass="121.00")
    assert page.status == 409
    assert "dry, 120.00 g (The Reviewer" in page.problem
    assert "You had typed 121.00" in page.problem
    assert bench.result(test)["result"] == "25.0"


def test_a_whole_test_from_paper_with_forgotten_oven_taps(bench, technician, clock):
    test = bench.started()
    clock.skip(days=3)
    page = technician.scan("1").press("Save", mass="145,00 g", when="2026-03-10T10:00").follow("Already dried")
    page = page.press(
        "Save", mass="120.00", entered_at="2026-03-10T10:10", left_at="2026-03-11T08:00", when="2026-03-11T08:30"
    )
    assert "21 h 50 min in the oven" in page.text
    dry = bench.reading(test, "dry")
    assert (dry["happened_at"], dry["entered_at"]) == ("2026-03-11T08:30:00Z", "2026-03-13T09:00:00Z")


def test_a_refused_catch_up_records_no_part_of_itself(bench, technician, clock):
    test = bench.filled()
    clock.skip(days=2)
    page = technician.scan("1").follow("Already dried")
    page = page.press("Save", mass="999", entered_at="2026-03-10T10:10", left_at="2026-03-11T08:00")
    assert (bench.status(test), page.value("left_at")) == ("oven", "2026-03-11T08:00")


def test_the_hour_that_comes_twice_is_asked_about(bench, technician, clock):
    test = bench.started()
    clock.skip(days=240)
    technician.scan("1").press("Save", mass="145.00", when="2026-10-25T01:30").press("After the change")
    assert bench.reading(test, "moist")["happened_at"] == "2026-10-25T01:30:00Z"


def test_soil_can_be_added_while_there_is_time(bench, technician):
    test = bench.started()
    page = technician.scan("1").press("Save", mass="100.00")
    assert "Add at least 20.00 g" in page.text
    page.follow("Add soil").press("Save", mass="125.00")
    assert bench.findings(test) == {}


def test_a_busy_tin_and_an_unknown_code_are_explained(bench, technician):
    bench.started()
    page = technician.scan(bench.code("sample", bench.sample())).press("Use this tin", tin="1", position="top")
    assert "Tin 1 holds a specimen" in page.problem
    assert (page.value("tin"), page.value("position")) == ("1", "top")
    assert "Nothing here has the code or tin number “77”" in technician.scan("77").problem


def test_a_label_leads_through_sign_in_to_the_next_step(app, bench):
    bench.cooled()
    page = (
        Visitor(app)
        .get(f"/Q/{bench.code('container', 1)}")
        .press("Sign in", login="Technician ", password="correct horse")
    )
    assert "Weigh it with the dry soil" in page.text


def test_a_samples_page_tells_its_whole_story(bench, technician):
    bench.finished()
    page = technician.get("/samples/1").follow("Move").press("Move", shelf="Fridge 2")
    page = page.follow("Correct").press("Save", depth="1,5", reason="Misread the bag")
    page = page.follow("Dispose of").press("Dispose of it", how="Skip")
    for words in (
        "received",
        "finished at 25.0 %",
        "moved to Fridge 2",
        "depth from “1.00 m” to “1.50 m” Misread the bag",
        "disposed of Skip",
    ):
        assert words in page.text


@pytest.mark.parametrize(
    ("words", "finds"),
    [
        ("bh-01", "Location"),
        ("a clie", "Project"),
        ("lodz peat", "Sample"),
        ('"* OR', "Nothing found"),
        ("tin 1", "Tin 1"),
    ],
)
def test_one_box_finds_anything(bench, technician, words, finds):
    bench.sample(location="BH-01", description="PEAT from Lodź")
    bench.tin()
    assert finds in technician.get("/search", query_string={"q": words}).text


def test_a_size_that_nothing_suggests_is_not_made_up(bench, technician):
    sample_id, tin = bench.sample(description="Made ground"), bench.tin()
    page = technician.get(f"/samples/{sample_id}/specimen")
    assert "The largest particle is not known" in page.text
    page.press("Use this tin", tin=tin)
    assert bench.result(1)["largest_particle"] == "not recorded"
    assert not review.nothing_to_note(bench.result(1))


@pytest.mark.parametrize(("size", "queried"), [("2", True), ("10", False)])
def test_a_gravel_with_no_coarse_particle_is_queried(bench, technician, size, queried):
    page = technician.get(f"/samples/{bench.sample()}/specimen")
    page = page.press("Use this tin", soil="gravel", max_particle_mm=size)
    assert ("This soil is coarser than 2 mm" in page.text) == queried


@pytest.mark.parametrize("typed", ["14\x1d5.00", "145\t120", "14⁵.00"])
def test_figures_are_not_run_together_into_a_mass(bench, technician, typed):
    test = bench.started()
    assert technician.get(f"/determinations/{test}").press("Save", mass=typed).problem
    assert bench.status(test) == "moist"


def test_two_temperatures_with_only_a_comma_between_are_not_read_as_one(technician):
    page = technician.get("/equipment/2/spread").press("Record", readings="105,112")
    assert "could be one temperature or two" in page.problem
