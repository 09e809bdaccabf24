"""Issuing gives a complete report with the next number, which never changes afterwards."""

import hashlib
import io
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta
from decimal import Decimal
from functools import partial

import pypdf
from PIL import Image

from soilapp.lab.admin import settings
from soilapp.lab.procedures.water_content import steps as water_steps
from soilapp.methods.water_content import assessment
from tests.support.bench import mass
from tests.support.office import issue
from tests.support.pdf import text_of
from tests.support.visitor import Visitor


def test_an_issued_report_is_archival_complete_and_the_same_bytes_ever_after(bench, manager, clock, monkeypatch):
    Image.new("RGBA", (900, 300), "teal").save(logo := io.BytesIO(), "PNG")
    manager.get("/settings").press("Save", postal_address="1 Quarry Lane")
    manager.get("/settings/reports").press(
        "Save", logo=(io.BytesIO(logo.getvalue()), "logo.png"), accreditation="Our own wording"
    )
    test = bench.approved()
    preview = manager.get("/projects/1/issue").press("Preview")
    assert "DRAFT" in text_of(preview.data)
    page = issue(manager)
    pdf = page.follow("Open the PDF").data
    text = text_of(pdf)
    reader = pypdf.PdfReader(io.BytesIO(pdf))
    head = bench.db.value("SELECT hash FROM audit WHERE id = (SELECT audit_entry FROM reports)")
    for words in (
        "Report R-00001",
        "1 Quarry Lane",
        "A Client",
        "ISO 17892-1:2014, with no deviations",
        "Issued 11 Mar 2026",
        "Approved by The Reviewer",
        "Authorised by The Manager",
        "relate only to the items tested",
        "Page 1 of 1",
        "End of report",
        "Our own wording",
        head,
    ):
        assert words in text
    assert "DRAFT" not in text
    assert reader.xmp_metadata.pdfaid_part == "2"
    assert len(reader.pages[0].images) == 1
    assert hashlib.sha256(pdf).hexdigest() in page.text

    bench.do(settings.edit, name="Renamed Lab")
    monkeypatch.setattr(assessment, "water_content", lambda *_: Decimal(99))
    clock.skip(days=3)
    assert manager.get("/reports/1.pdf").data == pdf
    assert bench.result(test)["result"] == "25.0"


def test_a_character_with_no_font_is_named_and_uses_no_number(bench, reviewer):
    bench.approved(description="CLAY \U0010fffd")
    assert "U+10FFFD in the description “CLAY" in issue(reviewer).problem
    assert bench.db.value("SELECT count(*) FROM reports") == 0


def test_issuing_together_never_repeats_or_skips_a_number(app, bench):
    bench.approved()
    presses = []
    for _ in range(6):
        visitor = Visitor(app, "reviewer")
        address, values = visitor.get("/projects/1/issue").prepare("Issue")
        presses.append(partial(visitor.client.post, address, data=values))
    double_taps = presses[:2]
    with ThreadPoolExecutor(8) as pool:
        list(pool.map(lambda press: press(), presses + double_taps))
    assert bench.db.column("SELECT number FROM reports ORDER BY id") == [1, 2, 3, 4, 5, 6]
    for number in range(1, 7):
        assert f"Report R-0000{number}" in text_of((bench.folder.path / f"reports/R-0000{number}.pdf").read_bytes())


def test_issuing_warns_of_a_test_that_is_dated_before_its_receipt(bench, reviewer, clock):
    bench.approved()
    assert "before receipt" not in reviewer.get("/projects/1/issue").text
    yesterday = clock.now - timedelta(days=1)
    test = bench.started()
    bench.do(water_steps.weigh_moist, test, mass("145.00", at=yesterday))
    bench.load(test, at=yesterday)
    bench.do(water_steps.unload, test, True)
    clock.skip(hours=1)
    bench.do(water_steps.weigh_dry, test, mass("120.00"))
    bench.do(water_steps.finish, test)
    assert "Left out until approved: 1 result." in reviewer.get("/projects/1/export").text
    bench.approve(test)
    assert "Left out" not in reviewer.get("/projects/1/export").text
    assert "before receipt. Correct the date received of BH1 · 2.00 m · D2," in reviewer.get(
        "/projects/1/issue"
    ).text.replace(" ,", ",")
