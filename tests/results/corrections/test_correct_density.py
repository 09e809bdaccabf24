"""When a density's set-up or one of its readings is corrected, all that follows from it is worked out again.

`bench.density` is a cylinder of 171.42 g, 38.017 mm across and 76.1 mm long. That is 86.382 cm3 and 1.9844 Mg/m3,
and with a water content of 25 % its dry density is 1.5876 Mg/m3.
"""

from tests.support.audit import entry_count, last_entry
from tests.support.bench import TECHNICIAN
from tests.support.office import issue, public_state

WATER_CONTENT = 1  # the test that `approved_cylinder` makes first


def approved_cylinder(bench):
    test = bench.density(1, bench.approved())
    bench.approve(test)
    return test


def waxed_lump(bench, technician):
    """98.0 g bare, 112.0 g waxed and -3.5 g under water at 20 °C. With its wax, it takes up 115.707 cm3."""
    page = technician.get(f"/samples/{bench.sample()}/density/immersion")
    page = page.press("It is prepared", wax_density="0.90", water_c="20")
    for grams in ("98.0", "112.0", "-3.5"):
        page = page.press("Save", mass=grams)
    return bench.db.value("SELECT max(id) FROM determinations")


def setup_form(visitor, test):
    return visitor.get(f"/determinations/{test}/sheet").follow("Specimen details")


def correct(visitor, reading, value, reason="Misread"):
    return visitor.get(f"/readings/{reading['id']}/correct").press("Correct", value=value, reason=reason)


def test_a_particle_density_changes_the_void_ratio_and_ends_the_approval(bench, technician):
    test = approved_cylinder(bench)
    assert "Void ratio 0.669" in technician.get(f"/determinations/{test}/sheet").text  # 2.65 / 1.5876 - 1
    page = setup_form(technician, test).press("Save", particle_density="2.70", reason="Measured")
    assert "Void ratio 0.701" in page.text  # 2.70 / 1.5876 - 1
    assert "Saturation 96 %" in page.text  # 25 % x 2.70 / 0.701
    assert bench.result(test)["result"] == "1.98"
    assert bench.status(test) == "finished"
    assert bench.status(WATER_CONTENT) == "approved"


def test_a_particle_density_that_leaves_too_little_room_for_the_water_is_queried(bench, technician):
    test = bench.density(1, bench.finished())
    setup_form(technician, test).press("Save", particle_density="2.50", reason="Measured")
    assert bench.findings(test) == {"oversaturated": "advice"}  # 25 % x 2.50 / 0.575 is 109 %


def test_the_log_keeps_the_old_set_up_and_says_who_changed_it_and_why(bench, technician):
    test = bench.density()
    setup_form(technician, test).press("Save", description="Stiff brown CLAY", reason="Misread")
    entry = last_entry(bench, f"determination/{test}")
    assert entry["text"] == "Specimen changed: description from “Firm brown CLAY” to “Stiff brown CLAY”"
    assert entry["reason"] == "Misread"
    assert entry["user_id"] == TECHNICIAN


def test_a_set_up_that_is_incomplete_impossible_or_unchanged_is_refused(bench, technician):
    test = approved_cylinder(bench)
    entries = entry_count(bench)
    form = setup_form(technician, test)
    assert form.press("Save", particle_density="2.70", reason="").status == 422
    assert form.press("Save", description="", reason="Misread").status == 422
    assert form.press("Save", particle_density="27", reason="Measured").status == 422
    assert "Nothing has been changed" in form.press("Save", reason="Misread").problem
    assert entry_count(bench) == entries
    assert bench.status(test) == "approved"


def test_a_corrected_mass_changes_both_densities_and_ends_the_approval(bench, technician, reviewer):
    test = approved_cylinder(bench)
    issue(reviewer)
    correct(technician, bench.reading(test, "mass"), "175.42")
    listed = bench.lab.get("determinations", test)
    assert listed["result"] == "2.03"  # 175.42 / 86.382
    assert listed["dry_density"] == "1.62"  # 2.0308 / 1.25
    assert bench.status(test) == "finished"
    assert bench.status(WATER_CONTENT) == "approved"
    assert public_state(bench, reviewer) == "Under correction"


def test_a_corrected_diameter_changes_the_volume_and_the_old_one_stays_on_record(bench, technician):
    test = bench.density()
    page = correct(technician, bench.reading(test, "diameter", 2), "38.5")
    assert "86.84 cm³" in page.text  # the mean diameter is now 38.117 mm
    assert bench.result(test)["result"] == "1.97"
    assert "37.9 mm replaced" in page.text
    entry = last_entry(bench, f"determination/{test}")
    assert "corrected from 37.9 mm to 38.5 mm" in entry["text"]
    assert entry["reason"] == "Misread"
    assert entry["user_id"] == TECHNICIAN


def test_a_corrected_length_can_show_that_the_ends_are_not_parallel(bench, technician):
    test = bench.density()
    correct(technician, bench.reading(test, "length", 0), "76.7")
    assert bench.findings(test) == {"out_of_shape": "deviation"}  # 76.7, 76.0 and 76.2 mm on 38 mm give 1.25°


def test_a_corrected_wax_density_changes_the_volume(bench, technician):
    test = waxed_lump(bench, technician)
    page = correct(technician, bench.reading(test, "wax_density"), "0.80")
    assert "98.21 cm³" in page.text  # 115.707 - 14.0 / 0.80
    assert bench.result(test)["result"] == "1.00"


def test_a_reading_that_cannot_be_true_is_refused(bench, technician):
    test = waxed_lump(bench, technician)
    entries = entry_count(bench)
    assert "weighs less than the bare one" in correct(technician, bench.reading(test, "waxed"), "97.0").problem
    assert "volume" in correct(technician, bench.reading(test, "submerged"), "100.0").problem  # 12.0 - 15.6 cm3
    assert entry_count(bench) == entries
    assert bench.result(test)["result"] == "0.98"  # 98.0 / (115.707 - 14.0 / 0.90)


def test_a_reading_that_has_been_replaced_cannot_be_corrected_again(bench, technician):
    test = bench.density()
    first_mass = bench.reading(test, "mass")
    correct(technician, first_mass, "175.42")
    assert "already been replaced" in correct(technician, first_mass, "160.00").problem
    assert bench.result(test)["result"] == "2.03"
