"""The toy is cancelled, and brought back, with its tins."""

from tests.procedures.new_method.story import FIRST_TIN, SECOND_TIN, WHOLE, begin_from_a_scan
from tests.support.mistakes import assert_sound, cancel, undo_cancel, undo_void, void
from tests.support.office import agree


def states(bench):
    return [bench.lab.get("determinations", test)["state"] for test in (WHOLE, FIRST_TIN, SECOND_TIN)]


def test_cancelling_from_a_tin_cancels_the_whole_and_frees_both(bench, technician):
    begin_from_a_scan(bench, technician)
    assert "Empty tin 1, tin 2." in cancel(technician, FIRST_TIN).text
    assert [bench.status(test) for test in (WHOLE, FIRST_TIN, SECOND_TIN)] == 3 * ["cancelled"]
    assert bench.db.column("SELECT state FROM requests") == ["cancelled"]

    asked = undo_cancel(technician, SECOND_TIN)
    assert "still in tins 1, 2" in asked.problem
    agree(asked)
    assert states(bench) == 3 * ["open"]
    assert_sound(bench)


def test_its_tins_go_and_come_back_with_a_void_sample(finished, bench, technician):
    void(technician)
    assert states(bench) == 3 * ["abandoned"]
    undo_void(technician)
    assert states(bench) == 3 * ["finished"]
    assert bench.result(WHOLE)["result"] == "15"
    assert_sound(bench)
