"""Setting up a mistake, and correcting it through the forms."""

from soilapp.lab.procedures.density import steps as density_steps
from soilapp.lab.procedures.water_content import steps as water_steps
from tests.support.bench import SPECIMEN, mass


def filled_as_offered(bench, technician, description, moist, **answers):
    """A new sample's test, weighed moist, with the first answers that its description suggests."""
    page = technician.get(f"/samples/{bench.sample(description=description)}/specimen")
    page.press("Use this tin", tin=bench.tin(), **answers).press("Save", mass=moist)
    return bench.db.value("SELECT max(id) FROM determinations")


def refile(technician, test, sample_id):
    return technician.get(f"/determinations/{test}/sample").press("Correct", sample=str(sample_id), reason="Wrong bag")


def density_with_its_water(bench, sample_id):
    """The ids of a finished density, and of a finished water content on the same specimen."""
    test = bench.density(sample_id)
    water = bench.do(density_steps.start_water_content, test, bench.tin(), **SPECIMEN, description="Firm brown CLAY")
    bench.do(water_steps.weigh_moist, water, mass("145.00"))
    return test, bench.dry_out(water)


def two_from_one_weighing(bench):
    """Two approved tests that both copy a tin's stored mass of 2.00 g, which should have been 20.00 g."""
    tin = bench.tin("2.00")
    return bench.approved(tin=tin), bench.approved(tin=tin)


def redescribe(technician, description):
    return technician.get("/samples/1/correct").press("Save", description=description, reason="Misread")


def side_by_side(bench):
    """Two tests whose tins were in use at the same time. The first is in tin 2, and the second in tin 1."""
    second = bench.filled(tin=bench.tin())
    first = bench.dry_out(bench.filled(tin=bench.tin()))
    return first, bench.dry_out(second, dry="110.00")
