"""A location can be renamed or joined to another, and samples can be moved, and everything follows."""

from decimal import Decimal

import pytest

from soilapp.errors import Refusal
from soilapp.exchange.incoming import any_file, into_lab
from soilapp.exchange.incoming.parsed_file import Choices
from soilapp.lab.bench import sample_names
from soilapp.lab.results.mistakes import moving
from soilapp.lab.samples import projects, samples
from tests.support.audit import last_entry
from tests.support.bench import REVIEWER
from tests.support.mistakes import assert_sound, every_box, rename, undo_void, void
from tests.support.office import agree, amend, import_sheet, issue, pdf_text, public_state

SCHEDULE = "Location,Depth (m),Ref,Type,Water content\nBH01,1.0,1,D,x\nBH01,2.0,2,D,x\n"


def location_names(bench, project_id=1):
    return [location["name"] for location in projects.locations(bench.lab, project_id)]


def titles(bench, project_id=1):
    return [samples.title(sample) for sample in samples.of_project(bench.lab, project_id)]


def test_search_labels_and_the_log_follow(bench, technician):
    bench.sample()
    code = bench.code("sample", 1)
    assert "1 sample will have the new name" in technician.get("/locations/1/rename").text
    assert "Location BH1 renamed TP7" in rename(technician, "TP7").text
    assert location_names(bench) == ["TP7"]
    assert "TP7 · 1.00 m" in technician.get("/search?q=TP7 1.00").text
    assert "TP7 · 1.00 m" in technician.scan(code).text
    assert "TP7" in technician.get("/locations/1").text
    assert last_entry(bench, "sample/1")["reason"] == "Misread the log"
    assert_sound(bench)


def test_a_report_goes_under_correction_and_its_amendment_names_the_change(bench, reviewer):
    test = bench.approved()
    issue(reviewer)
    form = reviewer.get("/locations/1/rename").text
    assert "1 result will need approving again" in form
    assert "R-00001 will go under correction" in form
    rename(reviewer, "TP7")
    assert public_state(bench, reviewer) == "Under correction"
    bench.approve(test)
    assert "location was “BH1”, and is now “TP7”" in pdf_text(amend(reviewer))


def test_renaming_it_back_makes_the_report_true_again(bench, reviewer):
    test = bench.approved()
    issue(reviewer)
    rename(reviewer, "TP7")
    assert rename(reviewer, "BH1", location_id=2).path == "/locations/1"
    bench.approve(test)
    assert public_state(bench, reviewer) == "Current"
    assert location_names(bench) == ["BH1"]


def test_a_technician_cannot_end_approvals_by_it(bench, technician):
    bench.approved()
    assert "only a reviewer or a manager" in technician.get("/locations/1/rename").text
    with pytest.raises(Refusal, match="only a reviewer"):
        bench.do(moving.rename_location, 1, "TP7", "Misread")


def test_the_same_name_is_refused_and_another_case_is_not(bench, technician):
    bench.sample(location="bh1")
    assert "its name already" in rename(technician, "bh1").problem
    rename(technician, "BH1")
    bench.sample(location="bh1")
    assert location_names(bench) == ["BH1"]


def test_a_name_that_the_project_has_asks_whether_to_join(bench, technician):
    bench.sample(location="TP2", depth_m=Decimal(1), ref="1")
    bench.sample(location="TP2")
    bench.sample(depth_m=Decimal(1), ref="1")
    asked = rename(technician, "bh1")
    assert "has a BH1 already, with 1 sample" in asked.problem
    assert "1 sample would be there twice" in asked.problem
    assert location_names(bench) == ["BH1", "TP2"]
    assert "Location TP2 joined to BH1" in agree(asked).text
    assert location_names(bench) == ["BH1"]
    assert_sound(bench)


def test_a_name_that_looks_like_another_asks_too(bench, technician):
    bench.sample(location="TP2")
    bench.sample()
    asked = rename(technician, "BH01")
    assert "There is already a location BH1" in asked.problem
    agree(asked)
    assert location_names(bench) == ["BH1"]


def test_a_paper_sheet_may_spell_a_location_with_a_leading_zero(bench):
    bench.sample()
    assert sample_names.find(bench.lab, "BH01 1.0", 1)["id"] == 1


def test_a_void_sample_comes_back_under_the_new_name(bench, technician):
    bench.sample()
    bench.sample()
    void(technician, 2)
    rename(technician, "TP7")
    undo_void(technician, 2)
    assert location_names(bench) == ["TP7"]


def test_a_form_for_a_location_that_has_been_renamed_meanwhile_is_refused(bench, technician):
    bench.sample()
    stale = technician.get("/locations/1/rename")
    rename(technician, "TP7")
    assert "has no samples now" in stale.press("Rename", name="TP8", reason="Misread").problem


def test_a_schedule_under_the_old_name_adds_only_what_is_new_and_says_so(bench, technician):
    import_sheet(bench, SCHEDULE)
    rename(technician, "TP6")
    rename(technician, "TP7", location_id=2)
    longer = SCHEDULE + "BH01,3.0,3,D,x\n"
    parsed = any_file.parse_file(longer.encode(), Choices(), bench.folder.profiles)
    summary = into_lab.plan(bench.lab, 1, parsed).summary()
    assert summary[0] == "Samples: 1 new, 2 known already"
    assert summary[1].startswith("BH01 is now called TP7")
    import_sheet(bench, longer)
    assert titles(bench) == ["TP7 · 1.00 m · D1", "TP7 · 2.00 m · D2", "TP7 · 3.00 m · D3"]
    assert bench.db.value("SELECT count(*) FROM requests") == 3
    assert location_names(bench) == ["TP7"]


def test_an_old_name_that_has_samples_again_means_itself(bench, technician):
    import_sheet(bench, SCHEDULE)
    rename(technician, "TP7")
    bench.sample(location="BH01", depth_m=Decimal(1), ref="1")
    import_sheet(bench, SCHEDULE)
    assert titles(bench)[2:] == ["BH01 · 1.00 m · D1", "BH01 · 2.00 m · D2"]


def test_a_list_in_the_wrong_project_is_moved_with_its_tests(bench, technician):
    test = bench.filled()
    bench.sample(location="TP2")
    right = bench.project("astm")
    form = technician.get("/projects/1/changes").follow("Move samples")
    assert "They are there already" in form.press("Move", sample="1", reason="Wrong job").problem
    page = form.press("Move", sample=every_box(form, "sample"), project=str(right), reason="Wrong job")
    assert "2 samples moved to ASTM" in page.text
    assert titles(bench, right) == ["BH1 · 1.00 m · D1", "TP2 · 2.00 m · D2"]
    assert location_names(bench) == []
    assert bench.lab.get("determinations", test)["project_id"] == right
    assert_sound(bench)


def test_moving_an_issued_result_is_said_first_and_puts_its_report_under_correction(bench, reviewer):
    bench.approved()
    issue(reviewer)
    right = bench.project("astm")
    asked = reviewer.get("/projects/1/move-samples").press("Move", sample="1", project=str(right), reason="Wrong job")
    assert "R-00001 will go under correction" in asked.problem
    agree(asked)
    assert public_state(bench, reviewer) == "Under correction"


def test_locations_that_were_joined_can_be_parted_again(bench, technician):
    bench.sample(location="TP2")
    bench.sample()
    agree(rename(technician, "BH1"))
    technician.get("/projects/1/move-samples").press("Move", sample="1", location="TP2", reason="Two holes")
    assert titles(bench) == ["TP2 · 1.00 m · D1", "BH1 · 2.00 m · D2"]
    assert location_names(bench) == ["BH1", "TP2"]


def test_bags_that_were_typed_under_the_wrong_borehole_do_not_take_its_name_with_them(bench):
    bench.sample(location="BH01", depth_m=Decimal(9))
    bench.settle(moving.move_samples, [1], 1, "BH2", "They are from BH2")
    assert location_names(bench) == ["BH2"]
    import_sheet(bench, SCHEDULE)
    assert titles(bench) == ["BH2 · 9.00 m · D1", "BH01 · 1.00 m · D1", "BH01 · 2.00 m · D2"]


def test_an_issued_result_that_was_moved_waits_for_its_old_report_to_be_amended(bench, reviewer):
    moved = bench.approved()
    bench.approved()
    issue(reviewer)
    other_project = bench.project("astm")
    bench.settle(moving.move_samples, [1], other_project, "", "Wrong job", by=REVIEWER)
    bench.approve(moved)

    amending = reviewer.get(f"/projects/{other_project}/issue").follow("Amend R-00001")
    assert "is in another project now" in amending.text
    amending.press("Issue", reason="One was another job's")
    assert "Report R-00003 issued" in issue(reviewer, other_project).text
