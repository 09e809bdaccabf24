"""What the random lab's staff do in the office: reviewing results and issuing reports."""

import json
from contextlib import suppress

from soilapp.documents import report_content
from soilapp.errors import Refusal
from soilapp.lab.results import report_orders, reports, review
from soilapp.lab.samples import projects
from tests.support.bench import REVIEWER


def approve(staff):
    for test in staff.bench.db.column("SELECT id FROM determinations WHERE status = 'finished' ORDER BY id DESC"):
        if staff.chance(0.8):
            with suppress(Refusal):
                staff.do(review.approve, test, by=REVIEWER)


def send_back(staff):
    staff.do(review.send_back, staff.any_test_id("state = 'finished'"), "Check it", by=REVIEWER)


def resubmit(staff):
    staff.do(review.resubmit, staff.any_test_id("returned != ''"), "Checked")


def _issue_report(staff, project_id, replaces=None):
    """The report's content is stored as JSON in place of its PDF, so that `truthful` can read it back."""
    lab = staff.lab
    offered = report_orders.candidates(lab, project_id)
    chosen = [row["approval_id"] for row in offered if staff.chance(0.8)]
    order = report_orders.Order(project_id=project_id, approval_ids=chosen, replaces=replaces)
    prepared = report_orders.prepare(lab, order)
    content = report_content.content(lab, lab.get("projects", project_id), prepared.statements, with_sheets=False)
    staff.do(report_orders.record, prepared, json.dumps(content).encode(), by=REVIEWER)


def issue(staff):
    _issue_report(staff, staff.any_value("SELECT project_id FROM determinations WHERE approval_id"))


def amend(staff):
    report = staff.lab.get("reports", staff.any_value("SELECT id FROM reports WHERE outdated"))
    _issue_report(staff, report["project_id"], replaces=report["id"])


def withdraw_a_report(staff):
    staff.do(reports.withdraw, staff.any_value("SELECT id FROM reports"), "Not needed", by=REVIEWER)


def change_the_client(staff):
    project = staff.lab.get("projects", staff.any_value("SELECT id FROM projects"))
    client = staff.random.choice(("A Client", "Another"))
    staff.do(projects.edit, project["id"], ref=project["ref"], client=client)


HOW_OFTEN = {
    approve: 10,
    send_back: 2,
    resubmit: 2,
    issue: 7,
    amend: 7,
    withdraw_a_report: 1,
    change_the_client: 1,
}
