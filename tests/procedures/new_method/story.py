"""The steps that the toy's tests share.

Each tin weighs 20 g, and holds 8 g of dry soil: 4 g of water is 50 %, and 4.4 g is 55 %.
"""

from soilapp.lab.procedures.water_content import steps as water_steps
from tests.support.bench import mass

# The ids of the three tests.
WHOLE = 1
FIRST_TIN = 2
SECOND_TIN = 3


def begin_from_a_scan(bench, technician):
    sample_id = bench.sample(tests=["shrinkage"])
    tins = f"{bench.tin()} {bench.tin()}"
    return technician.scan(bench.code("sample", sample_id)).press("Begin", tins=tins)


def dry_the_paste(bench, first_test=FIRST_TIN):
    for test, moist in ((first_test, "32.00"), (first_test + 1, "32.40")):
        if bench.status(test) == "container":
            bench.do(water_steps.weigh_container, test, mass("20.00"))
        bench.do(water_steps.weigh_moist, test, mass(moist))
        bench.dry_out(test, dry="28.00")
