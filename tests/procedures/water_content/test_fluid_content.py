"""A saline soil's fluid content is reported beside its water content (ISO 17892-1, annex C)."""

from tests.support.pdf import text_of


def test_fluid_content_stands_beside_the_water_content(bench, technician):
    test = bench.finished(moist="215.00", salinity="35", salinity_measured=True)
    report = text_of(technician.get(f"/determinations/{test}/report.pdf").data)
    assert "Fluid content, measured salinity 95.0 % 102 %" in report
