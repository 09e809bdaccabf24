"""A warning must be where it is seen in time."""

from datetime import timedelta

from soilapp.lab.admin import settings
from soilapp.lab.procedures.water_content import steps as water_steps
from tests.support.bench import mass


def test_a_doubt_about_the_result_comes_before_equipment_deviations(bench, technician):
    bench.do(settings.edit, records_elsewhere=False)
    page = technician.get(f"/determinations/{bench.dried(dry='50.00')}")
    assert 0 < page.text.index("far above") < page.text.index("no calibration")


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
