"""A report's table has a row for each specimen, says once what they share, and leaves the description its room."""

import json
import string
from datetime import date

import pypdfium2
import pytest
import typst

from soilapp.documents import table_layout, text_widths
from soilapp.lab.procedures.density import steps as density_steps
from soilapp.lab.procedures.water_content import steps as water_steps
from soilapp.lab.samples import projects, receiving
from tests.documents.copies import content_of, copies, draft_of
from tests.support.bench import SPECIMEN, mass
from tests.support.office import draft, issue, pdf_text
from tests.support.pdf import text_of

SEALED_JAR = receiving.Receipt(packaging="Jar or tub", condition="Intact and sealed")
LONG_DESCRIPTION = "Stiff brown mottled grey slightly sandy slightly gravelly CLAY. Gravel is fine to medium, of flint"


def report(visitor):
    return text_of(visitor.get("/projects/1/report.pdf").data)


def test_what_every_row_shares_is_said_once(bench, technician):
    for _ in range(3):
        bench.finished(sample_id=bench.sample(receipt=SEALED_JAR, sampled_on=date(2026, 2, 27)), left_out="a root")
    text = report(technician)
    for words in ("Mixed, then subsampled", "105 °C", "Jar or tub, intact and sealed", "27 Feb 2026", "a root"):
        assert text.count(words) == 1, words
    assert text.count("25.0 *") == 3
    assert "Notes" not in text


def test_a_way_of_selection_that_differs_has_a_letter_and_is_spelt_out_once(bench, technician):
    for selection in ("Mixed, then subsampled", "From the middle", "Mixed, then subsampled", ""):
        bench.finished(selection=selection)
    text = report(technician)
    assert "Key Selection A Mixed, then subsampled B From the middle C not recorded" in text
    for test, letter in enumerate("ABAC", 1):
        assert f" {letter} {test} {test} " in text


def test_temperatures_that_differ_are_given_for_each_row(bench):
    hot, cool = copies(bench.result(bench.finished()), 2)
    cool["temperatures_c"] = ["50"]
    text = text_of(draft_of(bench, [hot, cool]))
    assert "D 1 Firm brown CLAY 25.0 105 °C" in text
    assert "D 2 Firm brown CLAY 25.0 50 °C" in text


def test_dates_that_differ_are_given_for_each_sample(bench):
    results = copies(bench.result(bench.finished()), 3)
    for result, day in zip(results, ("2026-03-02", "2026-03-04", None), strict=True):
        result["sampled_on"] = day
    text = text_of(draft_of(bench, results))
    assert "D 1 Firm brown CLAY 25.0 2 Mar 2026" in text
    assert "D 2 Firm brown CLAY 25.0 4 Mar 2026" in text
    assert "D 3 Firm brown CLAY 25.0 not recorded" in text


def test_dates_that_would_crowd_the_description_have_a_letter(bench):
    first, second = copies(bench.result(bench.finished(description=LONG_DESCRIPTION)), 2)
    second |= {"sampled_on": "2025-12-29", "received_on": "2025-12-30", "began_on": "2025-12-31"}
    text = text_of(draft_of(bench, [first, second]))
    assert "25.0 29 Dec 2025 b" in text
    assert "Key Received Tested a 10 Mar 2026 10 Mar to 11 Mar 2026 b 30 Dec 2025 31 Dec 2025 to 11 Mar 2026" in text


def test_after_z_the_letters_are_doubled(bench):
    results = copies(bench.result(bench.finished()), 28)
    for result in results:
        result["selection"] = f"Way {result['id']}"
    assert "Z Way 26 AA Way 27 AB Way 28" in text_of(draft_of(bench, results))


def with_its_own_water_content(bench):
    test = bench.density()
    water = bench.do(density_steps.start_water_content, test, bench.tin(), **SPECIMEN, description="Firm brown CLAY")
    bench.do(water_steps.weigh_moist, water, mass("145.00"))
    return water


def test_a_density_shares_a_row_with_the_water_content_of_its_specimen(bench, technician):
    bench.dry_out(with_its_own_water_content(bench))
    text = report(technician)
    assert text.count("BH1 1.00 m") == 1
    assert "25.0 1.98 1.59" in text


def test_a_density_shares_a_row_with_the_water_content_that_it_uses(bench, technician):
    bench.density(1, bench.finished())
    text = report(technician)
    assert text.count("BH1 1.00 m") == 1
    assert "25.0 1.98 1.59 1, 2 1, 2" in text
    assert "water content of another specimen of the sample, number 1" in text


def test_specimens_of_different_soils_keep_their_own_rows(bench, technician):
    bench.density(1, bench.finished(description="Soft grey SILT"))
    text = report(technician)
    assert "Soft grey SILT 25.0" in text
    assert "Firm brown CLAY 25.0 1.98 1.59" in text


def test_two_densities_on_one_water_content_lose_no_figure(bench, technician):
    water = bench.finished()
    bench.density(1, water)
    bench.density(1, water)
    assert report(technician).count("25.0 1.98 1.59") == 2


def test_a_water_contents_deviation_marks_what_follows_from_it_and_not_the_bulk_density(bench, technician):
    water = with_its_own_water_content(bench)
    bench.dry_out(water, hours=1)
    assert "25.0 * 1.98 1.59 *" in report(technician)
    sheet = draft(technician, 1)
    assert "Bulk unit weight 19.5 kN/m³ Dry unit weight 15.6 kN/m³* Particle density 2.65 Mg/m³, assumed Void" in sheet
    assert "Void ratio 0.669*" in sheet


def test_a_row_says_where_in_the_sample_its_specimen_was(bench, technician):
    bench.finished(layering="layer", layer="top", position="50 mm down")
    assert "Firm brown CLAY. Layer: top. Within the sample: 50 mm down" in report(technician)


@pytest.mark.parametrize("paper", ["a4", "letter"])
def test_the_description_keeps_its_room_in_the_most_crowded_table(bench, paper):
    bench.do(projects.edit, bench.project(), ref="ISO", other_units=True)
    water = bench.finished(salinity="35")
    density = bench.result(bench.density(1, water))
    crowding = {"location": "North abutment, trial pit 14A", "client_id": "W" * 40, "description": LONG_DESCRIPTION}
    results = [bench.result(water) | crowding, density | crowding]
    results += copies(bench.result(water), 5, depth="118.50–120.00 ft", selection="", sampled_on="2026-01-01")[2:]
    results[-1] |= {"id": 1_000_000_001, "tin": "Big tray 104", "notes": list("abcdefgh")}
    layout = table_layout.lay_out(content_of(bench, results)["table"], paper)
    widths = {column["heading"]: column["width"] for column in layout["grids"][0]["columns"]}
    assert round(widths["Description"]) >= 50
    assert layout["on_its_side"]


def test_an_ordinary_table_is_upright_and_a_crowded_one_is_not(bench):
    result = bench.result(bench.density(1, bench.finished())) | {"description": LONG_DESCRIPTION}
    crowded = copies(
        result, 2, location="North abutment, pit 14A", client_id="CLIENT-2026-000001", depth="18.50–20.00 ft"
    )
    for results, is_upright in ((copies(result, 2), True), (crowded, False)):
        width, height = pypdfium2.PdfDocument(draft_of(bench, results))[0].get_size()
        assert (width < height) == is_upright


def test_a_users_text_stays_text_in_every_part_of_the_table(bench):
    markup = '#panic("x") *b* $x$'
    first, second = copies(bench.result(bench.finished()), 2, condition=markup, packaging="")
    second |= {"location": "#h(1)", "description": f"{markup} \U0010fffd", "selection": markup, "notes": [markup]}
    text = text_of(draft_of(bench, [first, second]))
    assert text.count(markup) == 4
    assert "#h(1)" in text
    assert "[U+10FFFD]" in text


def test_plots_of_different_locations_have_the_same_scales(bench):
    for location, dry in (("BH1", "120.00"), ("BH1", "121.00"), ("BH2", "90.00"), ("BH2", "91.00"), ("TP1", "120.00")):
        bench.finished(sample_id=bench.sample(location=location), dry=dry)
    content = content_of(bench, [bench.result(test) for test in range(1, 6)])
    first, second = (plot["chart"].partition("<circle")[0] for plot in content["plots"])
    assert first == second
    assert "only one depth has no plot" in content["plots_legend"]


def test_no_text_is_wider_than_it_was_taken_to_be():
    """A row that is taken for one line has a fixed height, so a second line would run into the next row."""
    letters = [letter for letter in string.printable + "°·‘’³“”µ–—" if text_widths.is_known(letter) and letter != " "]
    texts = [letter * 8 for letter in letters] + ["a a a a a a", LONG_DESCRIPTION, "f) f? ffl (j “A” r.v, V' TT"]
    source = b"""
        #set text(font: "Libertinus Serif", size: 9pt, number-width: "tabular")
        #context [#metadata(json(bytes(sys.inputs.texts)).map(words => measure(words).width.mm())) <widths>]
    """
    compiler = typst.Compiler(source, sys_inputs={"texts": json.dumps(texts)})
    widths = json.loads(compiler.query("<widths>", field="value", one=True))
    assert [text for text, width in zip(texts, widths, strict=True) if width > text_widths.width_mm(text, 9)] == []


def test_a_drying_temperature_is_not_claimed_for_specimens_that_saw_no_oven(bench, technician):
    bench.finished()
    bench.density()
    assert "105 °C, if dried" in text_of(technician.get("/projects/1/report.pdf").data)


def test_densities_that_are_issued_alone_give_the_temperature_of_their_water_contents(bench, reviewer):
    for sample_id in (1, 2):
        bench.approve(bench.density(sample_id, water=bench.approved()))
    densities = bench.db.column("SELECT approval_id FROM determinations WHERE method = 'density'")
    assert "Dried at 105 °C" in pdf_text(issue(reviewer, approval=list(map(str, densities))))
