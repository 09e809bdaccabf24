"""The oven board loads and unloads many tins at once, and says what would harm them."""

import pytest

from soilapp.lab.procedures.water_content import steps as water_steps


def test_the_board_loads_only_what_suits(bench, technician):
    plain = bench.filled()
    gypsum = bench.filled(gypsum=True)
    board = technician.get("/ovens")
    assert "Load 1 into Oven 2" in board.text
    board.press("Load 1 into Oven 1")
    assert [bench.status(test) for test in (plain, gypsum)] == ["drying", "oven"]
    asked = technician.scan("2").press("It is in the oven", oven="2")
    assert "should dry at 50 °C, not 105 °C" in asked.problem
    asked.press("Dry it at 105")
    assert bench.findings(gypsum) == {"heat_sensitive": "advice"}


@pytest.mark.parametrize(
    ("answer", "status", "ready_at"),
    [("I have taken", "dry", "2026-03-11T02:20:00Z"), ("Leave them", "drying", "2026-03-11T18:00:00Z")],
)
def test_moist_tins_do_not_join_dry_ones_unannounced(bench, technician, clock, answer, status, ready_at):
    dry = bench.filled()
    bench.load(dry)
    clock.skip(hours=17)
    moist = bench.filled()
    asked = technician.get("/ovens").press("Load 1 into Oven 1")
    assert "holds dry soil, in tin 1" in asked.problem
    assert bench.status(moist) == "oven"
    asked.press(answer)
    assert bench.status(moist) == "drying"
    assert bench.status(dry) == status
    assert bench.lab.get("determinations", dry)["ready_at"] == ready_at


def test_an_open_tin_on_the_bench_has_a_deadline(bench, technician, clock):
    bench.load(bench.filled(tin=bench.tin(lidded=False)))
    clock.skip(hours=28, minutes=20)
    technician.get("/ovens").press("Take out 1 to the bench")
    assert "weigh by 14:20" in technician.get("/ovens").text


def test_a_stale_board_moves_nothing(bench, technician, clock):
    tests = [bench.filled(), bench.filled()]
    for test in tests:
        bench.load(test)
    clock.skip(hours=17)
    board = technician.get("/ovens")
    bench.do(water_steps.unload, tests[1], True)
    assert "Tin 2: out of Oven 1" in board.press("Take out 2").problem
    assert bench.status(tests[0]) == "drying"


def test_dry_tins_that_make_way_cool_where_the_technician_says(bench, technician, clock):
    dry = bench.filled()
    bench.load(dry)
    clock.skip(hours=17)
    bench.filled()
    technician.get("/ovens").press("Load 1").press("They are out, in a desiccator")
    assert bench.reading(dry, "oven_out")["detail"] == "desiccator"
