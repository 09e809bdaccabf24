"""Correcting a sample's dates, depth or condition agrees with its tests, and makes nothing up."""

from soilapp.lab.samples import receiving
from tests.support.office import import_sheet


def test_a_sample_cannot_be_corrected_to_after_its_test(bench, technician, clock):
    bench.finished()
    page = technician.get("/samples/1/correct").press(
        "Save", sampled_on="2026-03-11", received_on="2026-03-11", reason="x"
    )
    assert "weighed on 10 Mar 2026" in page.problem


def test_a_sample_that_was_not_leaking_after_all(bench, technician):
    test = bench.finished(sample_id=bench.sample(receipt=receiving.Receipt(condition="Leaking")))
    page = technician.get("/samples/1/correct").press("Save", condition="Intact and sealed", reason="The other bag")
    page.press("No: it was airtight")
    assert bench.findings(test) == {}


def test_correcting_an_imported_sample_makes_up_no_receipt(bench, technician):
    import_sheet(bench, "location,depth,container_g,wet_g,dry_g\nBH1,1.0,20,145,120\n")
    technician.get("/samples/1/correct").press("Save", depth="1.5", reason="Misread")
    sample = bench.lab.get("samples", 1)
    assert sample["received_on"] is None
    assert sample["condition"] == ""
