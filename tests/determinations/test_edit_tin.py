"""Changing a tin's number or lid asks whether its earlier tests had it that way too."""

import pytest


@pytest.mark.parametrize(("answer", "tin", "status"), [("Yes", "41", "finished"), ("No", "1", "approved")])
def test_a_tins_new_number_asks_whether_its_tests_had_it(bench, technician, answer, tin, status):
    test = bench.approved()
    technician.get("/tins/1/edit").press("Save", number="41").press(answer)
    assert bench.result(test)["tin"] == tin
    assert bench.status(test) == status


def test_a_tin_that_never_had_a_lid(bench, technician):
    test = bench.approved(profile="teaching")
    technician.get("/tins/1/edit").press("Save", lidded=None).press("Yes: correct 1 test")
    assert bench.findings(test) == {"no_lid": "deviation"}
