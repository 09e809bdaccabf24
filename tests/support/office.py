"""Importing sheets, and issuing and reading reports."""

from soilapp.exchange.incoming import any_file, into_lab
from soilapp.exchange.incoming.parsed_file import Choices
from tests.support.pdf import text_of


def issue(reviewer, project=1, **fields):
    """The report's page; or the form again, with its problem."""
    return reviewer.get(f"/projects/{project}/issue").press("Issue", **fields)


def amend(reviewer, report=1):
    return reviewer.get(f"/reports/{report}/amend").press("Issue", reason="Corrected")


def pdf_text(page):
    return text_of(page.follow("Open the PDF").data)


def draft(visitor, test):
    return text_of(visitor.get(f"/determinations/{test}/report.pdf").data)


def public_state(bench, visitor, report=1):
    page = visitor.get(f"/R/{bench.lab.get('reports', report)['token']}")
    return page.html.xpath("//*[contains(@class, 'figure')]")[0].text_content()


def agree(page):
    """Give the first answer to each question."""
    while answers := page.html.xpath("//button[@name='answer']"):
        page = page.press(" ".join(answers[0].text_content().split()))
    return page


def import_sheet(bench, text):
    found = any_file.parse_file(text.encode(), Choices(), bench.folder.profiles)
    bench.do(into_lab.carry_out, "ISO", found, "old.csv", "iso", lambda *_: None)
