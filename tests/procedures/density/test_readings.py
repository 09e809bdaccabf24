"""A density's masses and lengths are checked as they are entered, and kept as typed."""

from tests.support.density import caliper_fields, weighed


def test_a_stray_caliper_reading_is_questioned_and_a_whole_step_can_be_undone(bench, technician):
    asked = weighed(technician, bench.sample()).press("Next", **caliper_fields("38.0 38.1 83.0 38.0 38.1 38.0"))
    assert "83.0 mm is far from" in asked.problem
    assert asked.value("mm3") == "83.0"
    assert asked.html.xpath("//input[@autofocus][@aria-invalid]/@name") == ["mm3"]
    assert "Six diameters" in asked.press("It is right").press("Undo last step").text


def test_the_working_keeps_the_digits_that_the_balance_showed(bench, technician):
    page = technician.get(f"/samples/{bench.sample()}/density/cylinder").press("It is prepared")
    page = page.press("Save", mass="171.00").press("Next", **caliper_fields("38.0 38.1 37.9 38.0 38.1 38.0"))
    assert "Mass of the specimen m 171.00 g" in page.press("Next", **caliper_fields("76.1 76.0 76.2")).text


def test_a_specimen_that_floats_and_an_impossible_mass(bench, technician):
    page = technician.get(f"/samples/{bench.sample()}/density/immersion")
    assert "from 10 to 30 °C" in page.press("It is prepared", wax_density="0.90", water_c="35").problem
    page = page.press("It is prepared", wax_density="0.90", water_c="20").press("Save", mass="98.0")
    assert "weighs less than the bare one" in page.press("Save", mass="97.0").problem
    assert "100.15 cm³" in page.press("Save", mass="112.0").press("Save", mass="-3.5").text
