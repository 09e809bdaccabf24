"""Samples with due dates, in a line each."""

from datetime import date
from decimal import Decimal

from soilapp.lab.samples import projects, receiving


def add_project(bench, ref, **details):
    return bench.do(projects.add, ref, **details)


def receive(bench, project_id, count=1, location="BH1", due_on=None, tests=("water_content",)):
    """Receives samples at depths of 1 m, 2 m and so on below any that are there, and returns their ids."""
    first = 1 + bench.db.value("SELECT count(*) FROM samples WHERE project_id = ?", project_id)
    due = date.fromisoformat(due_on) if due_on else None

    def work(act):
        sample_ids = []
        for number in range(first, first + count):
            details = receiving.Details(
                project_id=project_id, location=location, depth_m=Decimal(number), description="Firm brown CLAY"
            )
            sample_ids.append(receiving.receive(act, details, receiving.Receipt(), tests, due))
        return sample_ids

    return bench.do(work)


def words(element):
    return " ".join(" ".join(element.itertext()).split())


def rows(page):
    """The words of each sample's row in the table by location and depth, but for its description."""
    found = page.html.xpath("//*[contains(@class, 'by-depth')]//tr[th[@scope='row']]")
    return [" | ".join(words(cell) for cell in row if "wide-only" not in cell.classes) for row in found]


def main_button(page):
    (button,) = page.html.xpath("//main//*[contains(@class, 'primary')]")
    return words(button)
