"""A saline soil's fluid content is reported beside its water content (ISO 17892-1, annex C)."""

from soilapp.lab.determinations import specimens
from tests.support.office import amend, issue, pdf_text
from tests.support.pdf import text_of


def test_fluid_content_stands_beside_the_water_content(bench, technician):
    test = bench.finished(moist="215.00", salinity="35", salinity_measured=True)
    report = text_of(technician.get(f"/determinations/{test}/report.pdf").data)
    assert "Fluid content, measured salinity 95.0 % 102 %" in report


def test_a_withheld_fluid_content_is_explained_and_an_amendment_names_its_basis(bench, reviewer):
    test = bench.approved(moist="520.00", salinity="250")  # 400 g of water and 100 g of dry soil, so 133 g of salt
    assert "No fluid content is given: at an assumed salinity of 250 mg/g" in pdf_text(issue(reviewer))
    bench.do(specimens.correct, test, "It was measured", salinity_measured=True)
    bench.approve(test)
    changes = amend(reviewer).text
    assert "at a measured salinity of 250 mg/g, the salt would outweigh the dry soil.” added" in changes
