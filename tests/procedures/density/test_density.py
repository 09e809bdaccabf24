from decimal import Decimal

from soilapp.lab.determinations import determinations
from soilapp.lab.results import corrections
from tests.support.pdf import text_of


def readings(text):
    return {f"mm{n}": word for n, word in enumerate(text.split(), 1)}


def weighed(technician, sample_id):
    return technician.get(f"/samples/{sample_id}/density/cylinder").press("It is prepared").press("Save", mass="171.42")


def measured(technician, sample_id):
    return (
        weighed(technician, sample_id)
        .press("Next", **readings("38.0 38.1 37.9 38.0 38.1 38.0"))
        .press("Next", **readings("76.1 76.0 76.2"))
    )


def test_a_stray_caliper_reading_is_questioned_and_a_whole_step_can_be_undone(bench, technician):
    asked = weighed(technician, bench.sample()).press("Next", **readings("38.0 38.1 83.0 38.0 38.1 38.0"))
    assert ("83.0 mm is far from" in asked.problem, asked.value("mm3")) == (True, "83.0")
    assert asked.html.xpath("//input[@autofocus][@aria-invalid]/@name") == ["mm3"]
    assert "Six diameters" in asked.press("It is right").press("Undo last step").text


def test_the_working_keeps_the_digits_that_the_balance_showed(bench, technician):
    page = technician.get(f"/samples/{bench.sample()}/density/cylinder").press("It is prepared")
    page = page.press("Save", mass="171.00").press("Next", **readings("38.0 38.1 37.9 38.0 38.1 38.0"))
    assert "Mass of the specimen m 171.00 g" in page.press("Next", **readings("76.1 76.0 76.2")).text


def test_dry_density_follows_its_water_content(bench, technician):
    def dry():
        return bench.lab.get("determinations", 2)["dry_density"]

    water = bench.finished()
    measured(technician, 1).press("Link a water content").press("Save")
    assert dry() == "1.59"
    bench.do(
        corrections.correct_reading, bench.reading(water, "moist")["id"], "Typo", value=Decimal("147.50"), raw="147.50"
    )
    assert dry() == "1.56"
    assert "1.98 1.56" in text_of(technician.get("/projects/1/report.pdf").data)
    bench.do(determinations.abandon, water, "Spilt", retest=False)
    assert dry() is None


def test_a_specimen_that_floats_and_an_impossible_mass(bench, technician):
    page = technician.get(f"/samples/{bench.sample()}/density/immersion")
    assert "from 10 to 30 °C" in page.press("It is prepared", wax_density="0.90", water_c="35").problem
    page = page.press("It is prepared", wax_density="0.90", water_c="20").press("Save", mass="98.0")
    assert "weighs less than the bare one" in page.press("Save", mass="97.0").problem
    assert "100.15 cm³" in page.press("Save", mass="112.0").press("Save", mass="-3.5").text


def test_a_rapid_value_is_compared_and_never_reported(bench, technician):
    bench.finished()
    technician.get("/samples/1/rapid").press("Save", method="microwave", value="23,7")
    assert "Microwave 23.7 -1.3 25.0" in technician.get("/projects/1").text
    assert "23.7" not in text_of(technician.get("/projects/1/report.pdf").data)


def test_depth_goes_downward_and_deviations_are_marked(bench, technician):
    bench.finished()
    bench.finished(left_out="a pebble")
    chart = technician.get("/projects/1").html.xpath("//svg[@class='chart']")[0]
    (shallow,), (deep,) = chart.xpath("circle/@cy"), chart.xpath("path[@class='odd']/@d")
    assert float(shallow) < float(deep.split()[1].partition("m")[0])


def test_fluid_content_stands_beside_the_water_content(bench, technician):
    test = bench.finished(moist="215.00", salinity="35", salinity_measured=True)
    report = text_of(technician.get(f"/determinations/{test}/report.pdf").data)
    assert "Fluid content, measured salinity 95.0 % 102 %" in report
