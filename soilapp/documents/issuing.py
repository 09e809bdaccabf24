"""Setting an issued report in type. It happens before the transaction, so that the bench is never kept waiting."""

import base64
import struct
import threading
from collections.abc import Callable
from typing import TypeVar

from soilapp.documents import glyphs
from soilapp.documents import reports as layout
from soilapp.documents.labels import qr_svg
from soilapp.documents.report_parts import Content
from soilapp.documents.typeset import typeset
from soilapp.errors import Refusal
from soilapp.lab.core import files
from soilapp.lab.core.context import Lab
from soilapp.lab.results import reports
from soilapp.store import tables
from soilapp.text.dates import show_date

T = TypeVar("T")
TRIES = 5
_one_at_a_time = threading.Lock()


def _content(lab: Lab, issue: reports.Issue, user_id: int) -> Content:
    order, public = issue.order, lab.settings["public_address"]
    content = layout.content(
        lab,
        lab.get(tables.PROJECTS, order.project_id),
        issue.statements,
        order.with_sheets or len(issue.statements) == 1,
    )
    replaced = order.replaces and lab.get(tables.REPORTS, order.replaces)
    link = f"{public}/R/{issue.token}"
    content["issue"] = {
        "number": reports.reference(issue.number),
        "date": show_date(lab.today),
        "authorised_by": lab.name_of(tables.USERS, user_id),
        "accreditation": lab.settings["accreditation"],
        "audit": f"entry {issue.audit_head[0]}, {issue.audit_head[1]}",
        "check": {"link": link, "qr": str(qr_svg(link.upper())[0])} if public else None,
        "replaces": {
            "report": f"{reports.reference(replaced['number'])} of {show_date(lab.local(replaced['issued_at']))}",
            "reason": order.reason,
            "changes": issue.changes,
        } if replaced else None,
    }  # fmt: skip
    if logo_id := lab.settings["logo_id"]:
        png = files.read(lab, logo_id)[0]
        width, height = struct.unpack(">II", png[16:24])
        content["logo"] = {"base64": base64.b64encode(png).decode(), "width": width, "height": height}
    return content


def preview(lab: Lab, order: reports.Order, user_id: int) -> bytes:
    content = _content(lab, reports.prepare(lab, order), user_id)
    content["issue"] |= {"number": None, "check": None}
    return layout.as_draft(lab, content)


def _archival(lab: Lab, content: Content) -> bytes:
    if letters := glyphs.missing(content, lab.folder.fonts):
        field, text, letter = next(glyphs.places(content, letters))
        raise Refusal(
            f"Not issued: no font here can print {glyphs.code_point(letter)} in the "
            f"{layout.FIELD_NAMES.get(field, field.replace('_', ' '))} "
            f"“{text[:80]}”. Correct that text, or put a font that has it in the data folder's fonts folder."
        )
    return typeset(layout.SOURCE, content, lab.folder.fonts, int(lab.now.timestamp()))


def issue(lab: Lab, order: reports.Order, user_id: int, keep: Callable[[reports.Issue, bytes], T]) -> T:
    """`keep` commits it through `reports.record`. If another process takes the number meanwhile, it is set again."""
    with _one_at_a_time:
        for tries_left in reversed(range(TRIES)):
            lab.forget()
            with lab.db.reading():
                prepared = reports.prepare(lab, order)
                content = _content(lab, prepared, user_id)
            try:
                return keep(prepared, _archival(lab, content))
            except reports.NumberTaken:
                if not tries_left:
                    raise
    raise AssertionError
