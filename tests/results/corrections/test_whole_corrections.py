"""A correction goes all the way."""

import json
from datetime import date
from decimal import Decimal

import pytest

from soilapp.documents import reports as layout
from soilapp.errors import Question, Refusal
from soilapp.lab.determinations import specimens
from soilapp.lab.procedures.density import steps as density_steps
from soilapp.lab.procedures.water_content import steps as water_steps
from soilapp.lab.procedures.water_content import tares
from soilapp.lab.results import corrections, printed
from soilapp.lab.samples import projects, requests, samples
from tests.support.bench import SPECIMEN, mass
from tests.support.office import agree, amend, import_sheet, issue, pdf_text


def begin(bench, technician, description, moist, **answers):
    """With the first answers, as they are offered."""
    page = technician.get(f"/samples/{bench.sample(description=description)}/specimen")
    page.press("Use this tin", tin=bench.tin(), **answers).press("Save", mass=moist)
    return bench.db.value("SELECT max(id) FROM determinations")


def refile(technician, test, sample_id):
    return technician.get(f"/determinations/{test}/sample").press("Correct", sample=str(sample_id), reason="Wrong bag")


def test_a_clay_refiled_to_a_gravel_is_judged_as_gravel(bench, technician):
    test = bench.dry_out(begin(bench, technician, "Firm brown CLAY", "60.00"), dry="55.00")
    refile(technician, test, bench.sample(description="Dense sandy fine to coarse GRAVEL"))
    assert "under the 21000 g" in bench.result(test)["deviations"][0]


def test_a_sand_refiled_to_a_clay_no_longer_passes_on_four_hours(bench, technician):
    test = bench.dry_out(begin(bench, technician, "Loose SAND", "145.00"), hours=4)
    refile(technician, test, bench.sample())
    assert bench.findings(test) == {"not_dry": "deviation"}


def test_swapped_tins_leave_each_soils_answers_with_its_own_sample(bench, technician):
    sand = bench.dry_out(begin(bench, technician, "Loose SAND", "145.00"), hours=4)
    clay = bench.dry_out(begin(bench, technician, "Firm CLAY", "60.00", salts="on"), dry="55.00")
    bench.settle(corrections.swap, sand, "2", "sample", "Mixed up")
    assert bench.findings(sand) == {"not_dry": "deviation"}
    assert bench.findings(clay) == {"below_minimum_mass": "deviation"}
    assert [bool(bench.result(test)["notes"]) for test in (sand, clay)] == [True, False]


@pytest.mark.parametrize(("answer", "kept"), [("Change to", False), ("Keep", True)])
def test_a_persons_own_answers_are_asked_about_when_the_sample_changes(bench, technician, answer, kept):
    test = bench.dry_out(begin(bench, technician, "Firm CLAY", "145.00", gypsum="on", salinity="35"))
    asked = refile(technician, test, bench.sample())
    assert "gypsum · salinity 35" in asked.problem
    asked.press(answer)
    assert ("gypsum" in " ".join(bench.result(test)["notes"])) == kept
    assert bool(bench.result(test)["fluid_content"]) == kept


def with_its_water(bench, sample_id):
    test = bench.density(sample_id)
    water = bench.do(density_steps.start_water_content, test, bench.tin(), **SPECIMEN, description="Firm brown CLAY")
    bench.do(water_steps.weigh_moist, water, mass("145.00"))
    return test, bench.dry_out(water)


def test_a_sample_that_loses_a_density_and_its_water_content_waits_for_both_again(bench):
    both = ("water_content", "density")
    _, water = with_its_water(bench, bench.sample(tests=both))
    bench.settle(corrections.change_sample, water, bench.sample(tests=both), "Wrong tube")
    assert [request["method"] for request in requests.open_for(bench.lab, 1)] == ["density", "water_content"]
    assert requests.open_for(bench.lab, 2) == []


def test_a_density_stays_with_its_sample_when_tins_were_swapped(bench):
    test, water = with_its_water(bench, bench.sample())
    bench.finished(dry="100.00")
    bench.settle(corrections.swap, water, "2", "sample", "Mixed up")
    result = bench.result(test)
    assert result["sample_id"] == 1
    assert result["water_content"] == "56.3"


def test_a_density_lets_go_of_a_water_content_that_was_another_samples(bench):
    water = bench.finished()
    test = bench.density(1, water)
    bench.settle(corrections.change_sample, water, bench.sample(), "Wrong bag")
    assert bench.result(test)["water_id"] is None


def two_from_one_weighing(bench):
    """Both copy a tin's stored mass of 2.00 g, which should have been 20.00 g."""
    tin = bench.tin("2.00")
    return bench.approved(tin=tin), bench.approved(tin=tin)


def test_a_mistyped_stored_mass_is_corrected_wherever_it_was_used(bench, technician):
    first, second = two_from_one_weighing(bench)
    page = technician.get(f"/readings/{bench.reading(first, 'container')['id']}/correct")
    agree(page.press("Correct", value="20.00", reason="Typo"))
    assert bench.result(second)["result"] == "25.0"
    assert bench.status(second) == "finished"
    assert bench.lab.get("containers", 1)["tare_g"] == "20.00"


def test_weighing_the_tin_again_can_show_the_stored_mass_to_be_wrong(bench, technician):
    tests = two_from_one_weighing(bench)
    technician.get("/tins/1/weigh").press("Save", mass="20.00").press("The old mass was wrong: correct it in 2")
    assert [bench.result(test)["result"] for test in tests] == ["25.0", "25.0"]


def test_withdrawing_a_stored_mass_returns_the_tests_that_used_it(bench):
    tests = two_from_one_weighing(bench)
    bench.do(tares.forget_tare, 1)
    assert [bench.status(test) for test in tests] == ["returned", "returned"]


def test_a_mass_that_was_another_tins_returns_the_tests_that_copied_it(bench):
    tin = bench.tin(tare=None)
    weighed, copied = bench.finished(tin=tin), bench.approved(tin=tin)
    bench.do(corrections.change_tin, weighed, bench.tin(), "Misread")
    assert bench.status(copied) == "returned"


def test_a_right_tin_with_no_stored_mass_can_be_named_once_its_mass_is_given(bench):
    test, right = bench.finished(), bench.tin(tare=None)
    bench.correct(test, "container", "40.00")
    bench.do(corrections.change_tin, test, right, "Misread")
    assert bench.result(test)["tin"] == right


@pytest.mark.parametrize(("answer", "tin", "status"), [("Yes", "41", "finished"), ("No", "1", "approved")])
def test_a_tins_new_number_asks_whether_its_tests_had_it(bench, technician, answer, tin, status):
    test = bench.approved()
    technician.get("/tins/1/edit").press("Save", number="41").press(answer)
    assert bench.result(test)["tin"] == tin
    assert bench.status(test) == status


def test_a_tin_that_never_had_a_lid(bench, technician):
    test = bench.approved(profile="teaching")
    technician.get("/tins/1/edit").press("Save", lidded=None).press("Yes: correct 1 test")
    assert bench.findings(test) == {"no_lid": "deviation"}


def test_a_corrected_description_reaches_the_report_and_the_exports(bench, technician, reviewer):
    test = bench.approved()
    issue(reviewer)
    technician.get("/samples/1/correct").press("Save", description="Stiff grey CLAY with selenite", reason="Wrong bag")
    bench.approve(test)
    report = pdf_text(amend(reviewer))
    assert "description was “Firm brown CLAY”, and is now “Stiff grey CLAY with selenite”" in report
    assert report.count("Firm brown CLAY") == 1
    assert "The soil contains gypsum" in report
    assert b"Firm brown" not in reviewer.get("/projects/1/export.ags").data


def test_a_description_that_contradicts_the_technician_asks(bench, technician):
    test = bench.finished(max_particle_mm="2")
    asked = technician.get("/samples/1/correct").press("Save", description="Firm gravelly CLAY", reason="Misread")
    assert "Clay or silt · up to 2 mm" in asked.problem
    asked.press("Change to")
    assert "under the 500 g" in bench.result(test)["deviations"][0]


def test_a_specimens_own_description_brings_its_answers_along(bench, technician):
    test = begin(bench, technician, "Loose SAND", "145.00")
    technician.get(f"/determinations/{test}/specimen").press("Save", description="Soft organic CLAY", reason="Misread")
    assert "Into the oven at 50 °C" in technician.scan("1").text


def test_a_sample_cannot_be_corrected_to_after_its_test(bench, technician, clock):
    bench.finished()
    page = technician.get("/samples/1/correct").press(
        "Save", sampled_on="2026-03-11", received_on="2026-03-11", reason="x"
    )
    assert "weighed on 10 Mar 2026" in page.problem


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
FIXED_OR_COMPOSED = {"method", "imported", "conformity", "own_profile", "worksheet", "sample", "approval", "part"}


def altered(value):
    """Each way of changing one text or figure inside a value."""
    if isinstance(value, bool):
        return [not value]
    if isinstance(value, dict):
        return [{**value, key: other} for key, item in value.items() for other in altered(item)]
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
            return json.dumps(layout.content(bench.lab, bench.lab.get("projects", 1), [one], with_sheets=True))

        for key in result.keys() - FIXED_OR_COMPOSED:
            for other in altered(result[key]):
                changed = result | {key: other}
                is_whole = key != "density" or other["bulk"] == result["result"]  # it is in there twice
                if is_whole and shown(changed) != shown(result):
                    tried += 1
                    assert printed.of_result(changed) != printed.of_result(result), key
    assert tried > 30


def test_swapping_empty_masses_asks_about_the_other_tests_that_used_them(bench):
    earlier = bench.finished(tin=bench.tin("20.00"))
    first, _ = bench.finished(tin="1"), bench.finished(tin=bench.tin("30.00"))
    with pytest.raises(Question) as asked:
        bench.do(corrections.swap, first, "2", "container", "Mixed up")
    with pytest.raises(Question, match="used in 1 other test"):
        bench.do(corrections.swap, first, "2", "container", "Mixed up", answers=asked.value.answers)
    bench.settle(corrections.swap, first, "2", "container", "Mixed up")
    assert Decimal(bench.result(earlier)["container_g"]) == 30


def test_a_tin_cannot_be_swapped_with_itself(bench):
    first, _ = two_from_one_weighing(bench)
    with pytest.raises(Refusal, match="the other tin"):
        bench.settle(corrections.swap, first, "1", "container", "Mixed up")


def redescribe(technician, description):
    return technician.get("/samples/1/correct").press("Save", description=description, reason="Misread")


def test_a_description_is_the_samples_though_a_form_has_tidied_its_spaces(bench, technician):
    test = begin(bench, technician, "Stiff grey CLAY.  Some selenite.", "145.00")
    assert not redescribe(technician, "Loose brown SAND").problem
    assert bench.result(test)["description"] == "Loose brown SAND"
    assert not bench.lab.get("specimens", 1)["gypsum"]


@pytest.mark.parametrize(("answer", "description"), [("Change to", "Loose SAND"), ("Keep", "Very firm brown CLAY")])
def test_a_specimen_with_its_own_description_is_asked_about(bench, technician, answer, description):
    test = bench.finished(description="Very firm brown CLAY")
    redescribe(technician, "Loose SAND").press(answer)
    assert bench.result(test)["description"] == description


@pytest.mark.parametrize("how", ["redescribed", "refiled"])
def test_an_imported_results_soil_is_asked_about_too(bench, technician, how):
    import_sheet(bench, "id,material,max_particle_mm,container_g,wet_g,dry_g\nA,CLAY with gypsum,0.063,20,60,55\n")
    if how == "redescribed":
        agree(redescribe(technician, "Loose SAND"))
    else:
        agree(refile(technician, 1, bench.sample(description="Loose SAND")))
    assert bench.findings(1) == {"below_minimum_mass": "deviation"}
    assert not bench.lab.get("specimens", 1)["gypsum"]


def test_a_correction_cannot_take_away_the_description_that_iso_asks_for(bench, technician):
    test = bench.finished()
    assert "no description" in refile(technician, test, bench.sample(description="")).problem
    assert "no description" in redescribe(technician, "").problem


def test_a_density_cannot_move_to_a_sample_that_was_taken_after_it(bench, technician, clock):
    test = bench.density()
    clock.skip(days=3)
    assert "before the sample was taken" in refile(technician, test, bench.sample(sampled_on=date(2026, 3, 12))).problem


def test_an_amendment_lists_a_soil_that_turns_out_to_be_rock(bench, reviewer):
    test = bench.approved()
    issue(reviewer)
    bench.do(specimens.correct, test, "Seen later", soil="rock")
    bench.approve(test)
    assert "material was “soil”, and is now “rock”" in amend(reviewer).text


def side_by_side(bench):
    second = bench.filled(tin=bench.tin())
    first = bench.dry_out(bench.filled(tin=bench.tin()))
    return first, bench.dry_out(second, dry="110.00")


def test_a_tin_that_held_another_specimen_at_the_time_is_asked_about(bench):
    first, _ = side_by_side(bench)
    with pytest.raises(Question, match="Tin 1 held BH1"):
        bench.do(corrections.change_tin, first, "1", "Misread")


def test_a_swap_is_with_the_test_that_was_in_the_other_tin_then(bench):
    first, second = side_by_side(bench)
    later = bench.finished(tin="1", dry="130.00")
    bench.settle(corrections.swap, first, "1", "dry", "Mixed up")
    assert [bench.result(test)["dry_g"] for test in (first, second, later)] == ["110.00", "120.00", "130.00"]


def test_an_imported_result_has_no_tin_to_swap(bench):
    import_sheet(bench, "id,container_g,wet_g,dry_g\nA,20,145,120\n")
    bench.finished()
    with pytest.raises(Refusal, match="no tin to swap"):
        bench.settle(corrections.swap, 1, "1", "dry", "Mixed up")


def test_a_sample_that_was_not_leaking_after_all(bench, technician):
    test = bench.finished(sample_id=bench.sample(receipt=samples.Receipt(condition="Leaking")))
    page = technician.get("/samples/1/correct").press("Save", condition="Intact and sealed", reason="The other bag")
    page.press("No: it was airtight")
    assert bench.findings(test) == {}
