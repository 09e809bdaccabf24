"""Setting an issued report in type. It happens before the transaction, so that the bench is never kept waiting."""

import base64
import struct
import threading
from collections.abc import Callable
from contextlib import suppress
from typing import TypeVar

from soilapp.documents import glyphs, report_content
from soilapp.documents.labels import qr_svg
from soilapp.documents.report_content import CheckLink, Content, Logo, Replacement
from soilapp.documents.typeset import Child
from soilapp.errors import Refusal
from soilapp.lab.core import files
from soilapp.lab.core.context import Lab
from soilapp.lab.results import report_orders, reports
from soilapp.store import tables
from soilapp.text.dates import show_date

T = TypeVar("T")
TRIES = 5
_one_at_a_time = threading.Lock()


def _check(lab: Lab, issue: report_orders.Issue) -> CheckLink | None:
    public_address = lab.settings["public_address"]
    if not public_address:
        return None
    link = f"{public_address}/R/{issue.token}"
    return {"link": link, "qr": str(qr_svg(link.upper()).svg)}  # capitals make a smaller QR code


def _replaces(lab: Lab, issue: report_orders.Issue) -> Replacement | None:
    if not issue.order.replaces:
        return None
    replaced = lab.get(tables.REPORTS, issue.order.replaces)
    return {
        "report": f"{reports.reference(replaced['number'])} of {show_date(lab.local(replaced['issued_at']))}",
        "reason": issue.order.reason,
        "changes": issue.changes,
    }


def _logo(lab: Lab, file_id: int) -> Logo:
    png, _ = files.read(lab, file_id)
    width, height = struct.unpack(">II", png[16:24])  # every PNG has its size there, as two 4-byte numbers
    return {"base64": base64.b64encode(png).decode(), "width": width, "height": height}


def _content(lab: Lab, issue: report_orders.Issue, user_id: int) -> Content:
    project = lab.get(tables.PROJECTS, issue.order.project_id)
    with_sheets = issue.order.with_sheets or len(issue.statements) == 1
    content = report_content.content(lab, project, issue.statements, with_sheets)
    audit_number, audit_hash = issue.audit_head
    content["issue"] = {
        "number": reports.reference(issue.number),
        "date": show_date(lab.today),
        "authorised_by": lab.name_of(tables.USERS, user_id),
        "accreditation": lab.settings["accreditation"],
        "audit": f"entry {audit_number}, {audit_hash}",
        "check": _check(lab, issue),
        "replaces": _replaces(lab, issue),
    }
    if logo_id := lab.settings["logo_id"]:
        content["logo"] = _logo(lab, logo_id)
    return content


def preview(lab: Lab, order: report_orders.Order, user_id: int) -> bytes:
    """The report as it would be issued, but marked as a draft and with no number."""
    with report_content.child_for(lab, len(order.approval_ids)) as child:
        content = _content(lab, report_orders.prepare(lab, order), user_id)
        details = content["issue"]
        assert details is not None
        details["number"] = None
        details["check"] = None
        return report_content.as_draft(lab, content, child)


def _archival(lab: Lab, content: Content, child: Child | None) -> bytes:
    """The report as PDF/A, which is refused if it holds a character that no font has."""
    if letters := glyphs.missing(content, lab.folder.fonts):
        place = next(glyphs.places(content, letters))
        field_name = report_content.FIELD_NAMES.get(place.field, place.field.replace("_", " ").lower())
        raise Refusal(
            f"Not issued: no font here can print {glyphs.code_point(place.letter)} in the {field_name} "
            f"“{place.text[:80]}”. Correct that text, or put a font that has it in the data folder's fonts folder."
        )
    return report_content.as_pdf(lab, content, archival=True, child=child)


def _try_to_issue(
    lab: Lab, order: report_orders.Order, user_id: int, keep: Callable[[report_orders.Issue, bytes], T]
) -> T:
    lab.forget()
    with report_content.child_for(lab, len(order.approval_ids)) as child:
        with lab.db.reading():
            prepared = report_orders.prepare(lab, order)
            content = _content(lab, prepared, user_id)
        pdf = _archival(lab, content, child)
    return keep(prepared, pdf)


def issue(lab: Lab, order: report_orders.Order, user_id: int, keep: Callable[[report_orders.Issue, bytes], T]) -> T:
    """Set the report in type and hand it to `keep`, which commits it through `report_orders.record`.

    If another process takes its number meanwhile, it is set again.
    """
    with _one_at_a_time:
        for _ in range(TRIES - 1):
            with suppress(report_orders.NumberTaken):
                return _try_to_issue(lab, order, user_id, keep)
        return _try_to_issue(lab, order, user_id, keep)
