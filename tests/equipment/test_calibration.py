"""A calibration is recorded with who did it or with its certificate."""

import io

import pytest

from tests.support.bench import BALANCE


@pytest.mark.parametrize(
    ("entry", "findings"),
    [({}, {"equipment": "advice"}), ({"done_by": "A service"}, {}), ({"certificate": b"%PDF-1.4"}, {})],
)
def test_a_calibration_needs_a_name_or_a_certificate(bench, entry, findings):
    bench.keep_equipment_records()
    bench.check(BALANCE, "calibration", **entry)
    assert bench.findings(bench.filled()) == findings


def test_a_certificate_is_checked_and_served_only_as_a_download(technician):
    page = technician.get("/equipment/1/calibration")
    assert "must be a PDF, JPEG or PNG" in page.press("Record", certificate=(io.BytesIO(b"<script>"), "c.pdf")).problem
    served = page.press("Record", certificate=(io.BytesIO(b"%PDF-1.4 x"), "c.html")).follow("Certificate")
    assert served.data == b"%PDF-1.4 x"
    assert served.response.headers["Content-Disposition"] == "attachment; filename=Balance-1-2026-03-10.pdf"
