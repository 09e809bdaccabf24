"""Numbers that a person would take for the same tin are the same tin."""

import pytest

from soilapp.errors import Refusal
from soilapp.lab.core import codes
from soilapp.lab.determinations import containers
from soilapp.store import tables


def numbers(bench):
    return bench.db.column("SELECT number FROM containers ORDER BY id")


def add_as_an_older_release_did(act, number):
    act.log("container", act.insert(tables.CONTAINERS, number=number, lidded=True), "Added")


@pytest.mark.parametrize(
    ("known", "typed"), [("1", "01"), ("007", "7"), ("A1", "a-01"), ("A 1", "A1"), ("1-2", "1/02")]
)
def test_a_number_like_anothers_is_refused_and_finds_that_tin(bench, technician, known, typed):
    tin_id = bench.do(containers.add, known, True)
    page = technician.get("/tins/new").press("Add", number=typed)
    assert f"There is already a tin {known}, and {typed} would be taken for it" in page.text
    assert numbers(bench) == [known]
    assert technician.scan(typed).path == f"/tins/{tin_id}"


@pytest.mark.parametrize(("known", "typed"), [("1", "10"), ("101", "11"), ("1-2", "12"), ("1.05", "1.5"), ("1", "1*")])
def test_other_numbers_are_other_tins(bench, known, typed):
    bench.do(containers.add, known, True)
    bench.do(containers.add, typed, True)
    assert numbers(bench) == [known, typed]


def test_a_run_that_meets_such_a_number_adds_nothing(bench, technician):
    bench.do(containers.add, "3", True)
    assert "already a tin 3" in technician.get("/tins/new").press("Add", number="01", count="5").text
    assert numbers(bench) == ["3"]


def test_a_tin_may_be_renumbered_like_itself_but_not_like_another(bench, technician):
    bench.tin()
    bench.tin()
    assert "already a tin 1" in technician.get("/tins/2/edit").press("Save", number="01").text
    technician.get("/tins/2/edit").press("Save", number="02")
    assert numbers(bench) == ["1", "02"]


def test_a_test_begun_in_tin_01_is_in_tin_1(bench):
    bench.tin()
    assert bench.result(bench.filled(tin="01"))["tin"] == "1"


def test_a_paper_sheet_with_both_spellings_has_one_tin(bench, technician, clock):
    bench.sample()
    bench.sample()
    clock.skip(days=1)
    cells = {"moist_at": "10 Mar 2026 10:00"}
    for row, tin in ((1, "7"), (2, "07")):
        cells |= {f"sample-{row}": f"BH1 {row}", f"tin-{row}": tin, f"container-{row}": "20", f"moist-{row}": "145"}
    page = technician.get("/paper").press("Save the sheet", **cells)
    assert "new to the lab: 7. Are" in page.text
    assert "This tin is in row 1 too" in page.press("Add them, with lids").text


def test_a_lab_that_has_both_keeps_both(bench, technician):
    bench.do(add_as_an_older_release_did, "1")
    bench.do(add_as_an_older_release_did, "01")
    assert codes.find(bench.lab, "1").id == 1
    assert codes.find(bench.lab, "01").id == 2
    bench.do(containers.edit, 2, "01", lidded=True, dirty=False, retired=True)
    assert bench.lab.get(tables.CONTAINERS, 2)["retired"]
    with pytest.raises(Refusal, match="could be tin 01 or tin 1"):
        codes.find(bench.lab, "001")
    assert "could be tin 01 or tin 1" in technician.scan("001").text


def test_a_long_barcode_is_not_taken_for_a_tin(bench):
    bench.tin()
    assert codes.find(bench.lab, "00000001") is None
