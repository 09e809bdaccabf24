"""A sheet of masses can be worked out in the browser without being imported."""

from tests.support.importing import choose, upload


def test_the_page_that_only_calculates(bench, technician):
    page = choose(upload(technician, b"tare,wet,dry\n20,270.46,120", "calc"), standard="astm")
    assert "150.5 %" in page.text
    assert b"2,row 2,150.5" in page.follow("Download").data
