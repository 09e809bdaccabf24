"""The finding that matters most at the bench is shown first."""

from soilapp.lab.admin import settings


def test_a_doubt_about_the_result_comes_before_equipment_deviations(bench, technician):
    bench.do(settings.edit, records_elsewhere=False)
    page = technician.get(f"/determinations/{bench.dried(dry='50.00')}")
    assert 0 < page.text.index("far above") < page.text.index("no calibration")
