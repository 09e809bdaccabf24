"""A result that stands on a lab's equipment records."""

from soilapp.lab.procedures.water_content import steps as water_steps
from tests.support.bench import mass


def approved_with_records(bench, clock, **given):
    bench.keep_equipment_records()
    clock.skip(minutes=5)
    test = bench.cooled(**given)
    bench.daily()
    clock.skip(minutes=30)
    bench.do(water_steps.weigh_dry, test, mass("120.00"))
    bench.do(water_steps.finish, test)
    bench.approve(test)
    clock.skip(hours=1)
    return test
