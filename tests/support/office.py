"""Importing sheets, and issuing and reading reports."""

from soilapp.exchange.incoming import any_file, into_lab
from soilapp.exchange.incoming.parsed_file import Choices
from tests.support.pdf import text_of


def issue(reviewer, project=1, **fields):
    """Issues a report, and returns its page. If that is refused, returns the form with its problem."""
    return reviewer.get(f"/projects/{project}/issue").press("Issue", **fields)


def amend(reviewer, report=1):
    return reviewer.get(f"/reports/{report}/amend").press("Issue", reason="Corrected")


def pdf_text(page):
    return text_of(page.follow("Open the PDF").data)


def draft(visitor, test):
    """The text of a test's draft report."""
    return text_of(visitor.get(f"/determinations/{test}/report.pdf").data)


def public_state(bench, visitor, report=1):
    """What the report's verification page says of it, such as "Current"."""
    page = visitor.get(f"/R/{bench.lab.get('reports', report)['token']}")
    return page.html.xpath("//*[contains(@class, 'figure')]")[0].text_content()


def agree(page):
    """Give the first answer to each question."""
    while answers := page.html.xpath("//button[@name='answer']"):
        page = page.press(" ".join(answers[0].text_content().split()))
    return page


def import_sheet(bench, text):
    parsed = any_file.parse_file(text.encode(), Choices(), bench.folder.profiles)
    bench.do(into_lab.carry_out, "ISO", parsed, "old.csv", "iso", lambda *_: None)
