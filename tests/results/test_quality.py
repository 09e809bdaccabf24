import hashlib
import io
import json
from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal

import pypdf
import pytest
from PIL import Image

from soilapp.lab.admin import settings
from soilapp.lab.results import review
from soilapp.lab.samples import projects
from soilapp.methods.water_content import assessment
from tests.support.bench import REVIEWER
from tests.support.pdf import text_of
from tests.support.visitor import Visitor


def issue(reviewer, **fields):
    return reviewer.get("/projects/1/issue").press("Issue", **fields)


def test_the_first_weighing_of_the_day_asks_for_the_check_or_lets_it_wait(bench, clock, technician):
    bench.keep_equipment_records()
    bench.started()
    clock.skip(days=1)
    technician.scan("1").press("Soil is waiting").press("Save", mass="145.00")
    page = technician.get("/").follow("still needs its daily check").press("Next", zero="0.00", shown="2000,01")
    assert ("daily check passed" in page.text, bench.findings(1)) == (True, {})


def test_a_certificate_is_checked_and_served_only_as_a_download(technician):
    page = technician.get("/equipment/1/calibration")
    assert "must be a PDF, JPEG or PNG" in page.press("Record", certificate=(io.BytesIO(b"<script>"), "c.pdf")).problem
    served = page.press("Record", certificate=(io.BytesIO(b"%PDF-1.4 x"), "c.html")).follow("Certificate")
    assert (served.data, served.response.headers["Content-Disposition"]) == (
        b"%PDF-1.4 x",
        "attachment; filename=Balance-1-2026-03-10.pdf",
    )


def test_an_oven_point_out_of_range_fails(technician):
    page = technician.get("/equipment/2/spread").press("Record", readings="105,5 107 110.1")
    assert "FAILED (105.5, 107, 110.1 °C, for 105 to 110 °C)" in page.text


def test_many_are_approved_at_once_but_not_those_with_something_to_note(bench, reviewer):
    tests = [bench.finished(), bench.finished(), bench.finished(left_out="a pebble"), bench.finished()]
    bench.correct(tests[3], "dry", "121.00")
    reviewer.get("/projects/1/review").press("Approve 2 with nothing")
    assert [bench.status(test) for test in tests] == ["approved", "approved", "finished", "finished"]


def test_what_changed_after_the_reviewer_saw_it_is_not_approved(bench, reviewer):
    test = bench.finished()
    queue = reviewer.get("/projects/1/review")
    bench.correct(test, "dry", "110.00")
    assert "has changed since you opened it" in queue.press("Approve").problem


def test_return_and_retest(bench, reviewer, technician):
    test = bench.finished()
    reviewer.get("/projects/1/review").follow("Return").press("Return", comment="Which layer?")
    technician.get("/").follow("BH1").follow("Answer").press("Send", reply="The upper")
    reviewer.get("/projects/1/review").follow("Retest").press("Order a retest", comment="Do both")
    assert (bench.status(test), "Retest: Do both" in technician.get("/").text) == ("abandoned", True)


def test_approving_ones_own_needs_the_managers_leave_and_is_reported(bench, reviewer):
    bench.user_id = REVIEWER
    test = bench.finished()
    seen = f"{test}:{review.fingerprint(bench.result(test))[:16]}"
    assert "your own" in reviewer.post("/projects/1/approve", {"csrf_token": reviewer.token(), "seen": seen}).problem
    bench.do(settings.edit, self_approval=True)
    reviewer.get("/projects/1/review").press("Approve")
    assert "approved by a person who also took readings" in text_of(issue(reviewer).follow("Open the PDF").data)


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
    text, reader = text_of(pdf), pypdf.PdfReader(io.BytesIO(pdf))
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
    assert ("DRAFT" not in text, reader.xmp_metadata.pdfaid_part, len(reader.pages[0].images)) == (True, "2", 1)
    assert hashlib.sha256(pdf).hexdigest() in page.text

    bench.do(settings.edit, name="Renamed Lab")
    monkeypatch.setattr(assessment, "water_content", lambda *_: Decimal(99))
    clock.skip(days=3)
    assert (manager.get("/reports/1.pdf").data, bench.result(test)["result"]) == (pdf, "25.0")


def test_a_mix_of_standards_is_reported_as_such(bench, reviewer):
    bench.approved()
    bench.do(projects.edit, 1, ref="ISO", profile="astm")
    bench.approved(left_out="a pebble")
    text = text_of(issue(reviewer).follow("Open the PDF").data)
    for words in (
        "ISO 17892-1:2014, with no deviations",
        "ASTM D2216-98, except for the deviations stated for 1 of 1",
        "Method: ISO 17892-1:2014.",
        "Method: ASTM D2216-98.",
    ):
        assert words in text


def test_a_character_with_no_font_is_named_and_uses_no_number(bench, reviewer):
    bench.approved(description="CLAY \U0010fffd")
    assert "U+10FFFD in the description “CLAY" in issue(reviewer).problem
    assert bench.db.value("SELECT count(*) FROM reports") == 0


def test_issuing_together_never_repeats_or_skips_a_number(app, bench):
    bench.approved()
    forms = [
        (visitor, *visitor.get("/projects/1/issue").prepare("Issue"))
        for visitor in (Visitor(app, "reviewer") for _ in range(6))
    ]
    with ThreadPoolExecutor(8) as pool:
        list(pool.map(lambda form: form[0].client.post(form[1], data=form[2]), forms + forms[:2]))
    assert bench.db.column("SELECT number FROM reports ORDER BY id") == [1, 2, 3, 4, 5, 6]
    for number in range(1, 7):
        assert f"Report R-0000{number}" in text_of((bench.folder.path / f"reports/R-0000{number}.pdf").read_bytes())


def test_disposal_and_invoicing(bench, manager, clock):
    bench.approved()
    bench.finished()
    clock.skip(days=26)
    assert "Nothing is due" in manager.get("/disposal").text
    clock.skip(days=1)
    page = manager.get("/disposal")
    assert ("1.00 m" in page.text, "2.00 m" in page.text) == (True, False)
    page.press("Dispose", sample="1")
    assert bench.db.column("SELECT status FROM samples") == ["disposed", "received"]
    assert manager.get("/invoicing?csv=1").data.decode("utf-8-sig").splitlines()[1:] == ["2026-03,ISO,A Client,2,0"]


def test_the_log_is_filtered_and_its_export_can_be_checked_elsewhere(bench, reviewer):
    bench.approved()
    page = reviewer.get("/audit?user_id=3&subject=determination&since=2026-03-11&words=APPROVED")
    assert len(page.html.xpath("//main//li")) == 1
    previous = ""
    for line in reviewer.get("/audit.jsonl").data.splitlines():
        row = json.loads(line)
        previous = hashlib.sha256(f"{previous}\n{row['entry']}".encode()).hexdigest()
        assert previous == row["hash"]
    assert previous in reviewer.get("/audit.csv").data.decode()


@pytest.mark.parametrize(("broken", "says"), [(False, "84 of 84"), (True, "FAIL")])
def test_the_self_check_runs_the_installed_calculations(technician, monkeypatch, broken, says):
    if broken:
        monkeypatch.setattr(assessment, "water_content", lambda tin, moist, dry: 100 * (moist - dry) / moist)
    text = text_of(technician.get("/self-check").follow("Print").data)
    assert (says in text, "10 Mar 2026" in text, "soilapp 1." in text) == (True, True, True)
