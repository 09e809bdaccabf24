"""A rapid value is compared with the oven's result, and is never reported."""

from tests.support.pdf import text_of


def test_a_rapid_value_is_compared_and_never_reported(bench, technician):
    bench.finished()
    technician.get("/samples/1/rapid").press("Save", method="microwave", value="23,7")
    assert "Microwave 23.7 -1.3 25.0" in technician.get("/projects/1").text
    assert "23.7" not in text_of(technician.get("/projects/1/report.pdf").data)
