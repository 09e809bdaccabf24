"""Labels are printed in their places on each kind of stock, and their codes can be read back."""

import io
from decimal import Decimal

import pypdf
import pypdfium2
import pytest
import zxingcpp

from soilapp.lab.admin import settings
from tests.support.pdf import codes_in, picture_of, text_of

ADDRESS = "http://192.168.100.200:8080"
MM = 203 / 25.4
# Page, label, grid, the first label's corner, and pitch across: from the makers' figures, in mm.
STOCKS = {
    "L7160": ((210, 297), (63.5, 38.1), (3, 7), (7.25, 15.15), 66.0),
    "L7651": ((210, 297), (38.1, 21.2), (5, 13), (4.7, 10.7), 40.6),
    "5160": ((215.9, 279.4), (66.675, 25.4), (3, 10), (4.7625, 12.7), 69.85),
    "62x29": ((62, 29), (62, 29), (1, 1), (0, 0), 0),
    "89x36": ((89, 36), (89, 36), (1, 1), (0, 0), 0),
    "2x1": ((50.8, 25.4), (50.8, 25.4), (1, 1), (0, 0), 0),
}


@pytest.fixture(autouse=True)
def _address(bench):
    bench.do(settings.edit, label_address=ADDRESS)


def places(pdf):
    """Where each symbol's quiet zone begins, and its middle from the top, in mm."""
    found = []
    for symbol in zxingcpp.read_barcodes(picture_of(pdf)):
        corner = symbol.position.top_left
        opposite = symbol.position.bottom_right
        module = (opposite.x - corner.x) / (17 + 4 * int(symbol.extra["Version"]))
        assert module / MM >= 0.49
        assert symbol.extra["ECLevel"] == "Q"
        found.append(((corner.x - 4 * module) / MM, (corner.y + opposite.y) / 2 / MM))
    return sorted(found, key=lambda place: (round(place[1] / 5), place[0]))


@pytest.mark.parametrize("stock", STOCKS)
def test_every_label_of_a_full_page_decodes_in_its_place(technician, stock):
    page, (_, height), (across, down), (left, top), pitch = STOCKS[stock]
    pdf = technician.get("/labels/blank").press("Make the PDF", stock=stock, count=str(across * down)).data
    margin = 1.55 if stock == "62x29" else 0
    expected = []
    for row in range(down):
        for column in range(across):
            expected.append((left + margin + pitch * column, top + height * (row + 0.5)))
    assert places(pdf) == [pytest.approx(place, abs=0.5) for place in expected]
    assert picture_of(pdf).size == pytest.approx((page[0] * MM, page[1] * MM), abs=2)
    assert pypdf.PdfReader(io.BytesIO(pdf)).root_object["/ViewerPreferences"]["/PrintScaling"] == "/None"


def test_a_part_used_sheet_with_offsets(bench, technician):
    page = technician.get(f"/labels/sample?id={bench.sample()}")
    pdf = page.press("Make the PDF", stock="L7160", start="5", offset_x="-1,5", offset_y="2").data
    assert places(pdf) == [pytest.approx((7.25 + 66 - 1.5, 15.15 + 38.1 * 1.5 + 2), abs=0.5)]
    assert "BH1 1.00 m Type D, Ref 1 ISO" in text_of(pdf)
    assert text_of(page.press("Test page", stock="L7160").data).endswith("20 21")


def test_a_custom_size_is_checked(technician):
    page = technician.get("/labels/blank")
    custom = {"stock": "custom", "width": "50", "height": "30", "count": "2"}
    assert "off the page" in page.press("Make the PDF", **custom, across="5", down="2").problem
    assert places(page.press("Make the PDF", **custom, across="4", down="2", left="5").data) == [
        pytest.approx((x, 15), abs=0.5) for x in (5, 55)
    ]


def test_tin_and_lid_match_and_the_tin_must_be_weighed_again(bench, technician):
    bench.tin()
    pdf = technician.get("/labels/container").press("Make the PDF", tins="all").data
    assert codes_in(pdf) == [f"{ADDRESS.upper()}/Q/{bench.code('container', 1)}"] * 2
    assert bench.status(bench.started(tin="1")) == "container"


def dirty_tins(bench):
    return bench.db.column("SELECT number FROM containers WHERE dirty")


def test_the_default_is_to_label_only_tins_whose_mass_nothing_relies_on(bench, technician):
    bench.tin(tare="20.00")
    bench.filled(tin=bench.tin(tare=None))
    bench.tin(tare=None, lidded=False)
    pdf = technician.get("/labels/container").press("Make the PDF").data
    assert codes_in(pdf) == [f"{ADDRESS.upper()}/Q/{bench.code('container', 3)}"]
    assert dirty_tins(bench) == []


def test_when_every_tin_has_a_stored_mass_the_person_is_asked(bench, technician):
    bench.tin(lidded=False)
    asked = technician.get("/labels/container").press("Make the PDF")
    assert "Choose which tins" in asked.problem
    assert len(codes_in(asked.press("Make the PDF", tins="none").data)) == 1
    assert dirty_tins(bench) == []


@pytest.mark.parametrize(("sent", "dirty"), [({"reweigh": "on"}, ["1"]), ({}, [])])
def test_the_tick_of_an_earlier_release_still_decides(bench, technician, sent, dirty):
    bench.tin(lidded=False)
    pdf = technician.post("/labels/container", {"csrf_token": technician.token(), "stock": "L7651", **sent}).data
    assert len(codes_in(pdf)) == 1
    assert dirty_tins(bench) == dirty


def height_of_first(character, pdf):
    text = pypdfium2.PdfDocument(pdf)[0].get_textpage()
    _left, bottom, _right, top = text.get_charbox(text.get_text_range().index(character))
    return top - bottom


@pytest.mark.parametrize("stock", STOCKS)
def test_a_bag_has_its_depth_large_and_its_reference_named(bench, technician, stock):
    sample_id = bench.sample(depth_m=Decimal("0.5"), ref="7", type="")
    pdf = technician.get(f"/labels/sample.pdf?id={sample_id}&stock={stock}").data
    assert "BH1 0.50 m Ref 7" in text_of(pdf)
    assert height_of_first("5", pdf) > 1.5 * height_of_first("7", pdf)
    assert codes_in(pdf) == [f"{ADDRESS.upper()}/Q/{bench.code('sample', sample_id)}"]


def test_no_label_is_printed_until_a_manager_confirms_the_address(bench, technician, manager):
    bench.do(settings.edit, label_address="")
    assert "A manager must first confirm" in technician.get("/labels/equipment.pdf").text
    asked = manager.get("/labels/equipment").press("Confirm", address="localhost:8080")
    assert len(codes_in(asked.press("Use it all the same").press("Make the PDF").data)) == 3
    bench.do(settings.edit, label_address="http://192.0.2.77:8080")
    assert "not one of this computer's addresses" in manager.get("/").text


def test_a_long_location_takes_two_lines_and_none_of_it_is_cut_off(bench, manager):
    bench.sample(location="STA-1250+00-RT-OFFSET-25-B-101")
    sheet = manager.get("/labels/sample.pdf?id=1&stock=L7160").data
    letters = pypdfium2.PdfDocument(sheet)[0].get_textpage()
    right_edges = [letters.get_charbox(index)[2] for index in range(letters.count_chars())]
    assert "STA-1250+00-RT-OFFSET-25-B-101" in text_of(sheet).replace(" ", "")
    assert max(right_edges) <= (7.25 + 63.5) / 25.4 * 72
