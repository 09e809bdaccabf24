"""However long a report is, its approval is on a page with results, and its end is marked."""

import pytest

from soilapp.lab.admin import settings
from tests.documents.copies import copies, draft_of
from tests.support.pdf import pages_of

LONG_DESCRIPTION = "Stiff brown mottled grey slightly sandy slightly gravelly CLAY. Gravel is fine to medium, of flint"
HEADINGS = "Location Depth Sample Description"


def page_with_the_approval(pages):
    (page,) = [page for page in pages if "Tested by" in page]
    assert "Made with soilapp" in page, "The approval is split"
    return page


def check_the_end(pages):
    before_the_mark, mark, _footer = pages[-1].partition("End of report")
    assert mark
    assert len(before_the_mark) > len("DRAFT — ")


def check_a_table(pages, count):
    page = page_with_the_approval(pages)
    assert page.index(f"BH1 {count}.00 m") < page.index("Tested by")
    for page in pages:
        assert page.count(HEADINGS) == int(".00 m D" in page)
    check_the_end(pages)


@pytest.mark.parametrize("paper", ["a4", "letter"])
def test_plain_rows_of_every_length_round_the_first_two_breaks(bench, paper):
    bench.do(settings.edit, paper=paper)
    result = bench.result(bench.approved())
    lengths = set()
    for count in [*range(1, 6), *range(22, 40), *range(64, 86)]:
        pages = pages_of(draft_of(bench, copies(result, count)))
        check_a_table(pages, count)
        lengths.add(len(pages))
    assert lengths == {1, 2, 3}


def test_tall_rows_with_notes_and_a_key(bench):
    result = bench.result(bench.approved(description=LONG_DESCRIPTION))
    lengths = set()
    for count in range(2, 46):
        results = copies(result, count)
        results[0] |= {"notes": ["It smelt of diesel."], "selection": "From the middle"}
        pages = pages_of(draft_of(bench, results))
        check_a_table(pages, count)
        assert "It smelt of diesel." in page_with_the_approval(pages)
        lengths.add(len(pages))
    assert lengths >= {1, 2}


def test_pages_of_notes_follow_the_approval(bench):
    results = copies(bench.result(bench.approved()), 80)
    for result in results:
        result["notes"] = [f"Bag {result['id']} was torn."]
    pages = pages_of(draft_of(bench, results))
    check_a_table(pages, 80)
    assert "80 Bag 80 was torn." in pages[-1]


def test_one_result_with_a_data_sheet_of_every_length_round_the_break(bench):
    result = bench.result(bench.approved())
    lengths = set()
    for count in range(8, 32):
        pages = pages_of(draft_of(bench, [result | {"sheet": result["sheet"][:1] * count}], with_sheets=True))
        assert "25.0 %" in page_with_the_approval(pages)
        check_the_end(pages)
        lengths.add(len(pages))
    assert lengths == {1, 2}


def test_an_approval_that_is_taller_than_a_page_loses_nothing(bench):
    bench.do(settings.edit, uncertainty="Within 0.5 %.\n" * 70 + "The last line.")
    pages = pages_of(draft_of(bench, copies(bench.result(bench.approved()), 2)))
    assert "The last line." in pages[-1]
    assert len(pages) > 1
