"""What a report's PDF shows, and how it prints any text that people have typed."""

import pypdfium2
import pytest

from soilapp.lab.admin import settings
from tests.support.pdf import text_of


def test_a_project_report_marks_and_explains_each_deviation(bench, technician):
    bench.finished(profile="astm")
    bench.finished(profile="astm", left_out="one 30 mm pebble", moist="130.00")
    text = text_of(technician.get("/projects/1/report.pdf").data)
    for words in (
        "25.0",
        "10.0 * 1",
        "1 Deviation. Material was left out: one 30 mm pebble.",
        "for 1 of 2 results",
        "Test Tin",
        "Page 1 of 1",
    ):
        assert words in text


def test_the_teaching_report_claims_nothing_and_shows_its_working(bench, technician):
    bench.finished(profile="teaching")
    text = text_of(technician.get("/projects/1/report.pdf").data)
    assert "in accordance" not in text
    assert "W3 − W1 100.00 g" in text
    assert "Soft organic clay 80 to 130" in text


@pytest.mark.parametrize(("paper", "points"), [("a4", 595), ("letter", 612)])
def test_paper(bench, technician, paper, points):
    bench.do(settings.edit, paper=paper)
    pdf = technician.get(f"/determinations/{bench.finished()}/report.pdf").data
    assert round(pypdfium2.PdfDocument(pdf)[0].get_width()) == points


def test_a_users_text_stays_text_and_what_no_font_has_is_marked(bench, technician):
    test = bench.finished(description='#panic("x") *bold* <b> $x$ Łódź Αθήνα \U0010fffd')
    text = text_of(technician.get(f"/determinations/{test}/report.pdf").data)
    assert '#panic("x") *bold* <b> $x$ Łódź Αθήνα [U+10FFFD]' in text
