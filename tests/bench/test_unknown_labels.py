"""Labels that were printed after the backup of a restored lab."""

import pytest

from soilapp.lab.core import codes

CODE = "AB22222P"
LABEL = f"HTTP://LAB.EXAMPLE/Q/{CODE}"


def owner(bench):
    return codes.resolve(bench.lab, CODE)[:2]


def test_one_on_a_bag_becomes_the_samples_own(bench, technician):
    project = bench.project()
    page = technician.scan(LABEL)
    assert "AB22-222P is not a code of this lab" in page.problem
    page.follow("A bag").press("Receive", project=str(project), location="BH1", depth="1")
    assert bench.code("sample", 1) == CODE


def test_one_on_a_tin_opens_that_tin(bench, technician):
    test = bench.started()
    assert technician.scan(LABEL).press("Put the label", tin="1").path == f"/determinations/{test}"
    assert owner(bench) == ("container", 1)


def test_a_tin_that_the_backup_lacks_is_added_with_it(bench, technician):
    technician.scan(LABEL).press("Put the label", tin="50").press("Add it, with its lid")
    assert bench.lab.get("containers", owner(bench)[1])["number"] == "50"


@pytest.mark.parametrize(("answer", "thing"), [({"shelf": "A"}, ("shelf", 1)), ({"instrument": "2"}, ("equipment", 2))])
def test_one_on_a_shelf_or_an_instrument(bench, technician, answer, thing):
    technician.scan(LABEL).press("Put the label", **answer)
    assert owner(bench) == thing


@pytest.mark.parametrize("answers", [{}, {"tin": "1", "shelf": "A"}])
def test_it_is_on_exactly_one_thing(technician, answers):
    assert "one of the three" in technician.scan(LABEL).press("Put the label", **answers).problem


def test_linked_to_a_sample_it_works_whatever_address_it_has(bench, technician):
    technician.get(f"/barcodes/sample/{bench.sample()}").press("Link", barcode=LABEL)
    assert owner(bench) == ("sample", 1)


def test_it_is_never_taken_unasked_and_a_mistyped_one_not_at_all(bench, technician):
    sample = {"project": str(bench.project()), "location": "BH1", "depth": "1"}
    assert "may be another lab's" in technician.get(f"/samples/new?code={CODE}").press("Receive", **sample).problem
    mistyped = technician.get("/samples/new?code=AB22222Q&adopt=1").press("Receive", **sample)
    assert "not one of this lab's blank labels" in mistyped.problem
    assert bench.db.value("SELECT count(*) FROM samples") == 0
