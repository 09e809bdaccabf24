"""What the random lab's staff do at the bench: receiving samples and testing them."""

from datetime import timedelta
from decimal import Decimal

from soilapp.lab.admin import profiles
from soilapp.lab.determinations import specimens
from soilapp.lab.procedures.density import steps as density_steps
from soilapp.lab.procedures.water_content import steps as water_steps
from soilapp.lab.samples import receiving, samples
from tests.support.bench import COOL_OVEN, OVEN, mass
from tests.support.random_lab.staff import DESCRIPTIONS

FREE_TINS = """
    SELECT number FROM containers
    WHERE id NOT IN (SELECT container_id FROM determinations WHERE state = 'open' AND container_id)
"""


def receive(staff):
    received_on = staff.any_time().date()
    shelf = staff.random.choice(("Store", "Fridge", ""))
    profile = staff.random.choice(staff.profiles)
    description = staff.random.choice(DESCRIPTIONS)
    staff.bench.sample(profile, receiving.Receipt(received_on=received_on, shelf=shelf), description=description)


def begin(staff):
    sample = samples.get(staff.lab, staff.any_recent_sample_id())
    profile = staff.lab.get("projects", sample["project_id"])["profile"]
    answers = specimens.offered(staff.lab, sample, profiles.current(staff.lab, profile))
    del answers["carried"]
    return staff.do(water_steps.start, sample["id"], staff.any_value(FREE_TINS), **answers)


def _load(staff, test, at):
    oven = staff.lab.get("equipment", staff.random.choice((OVEN, OVEN, OVEN, COOL_OVEN)))
    mostly_its_setting = [oven["temperature_c"]] * 5 + ["110", "60"]
    temperature_c = Decimal(staff.random.choice(mostly_its_setting))
    staff.do(water_steps.load, test, water_steps.Loading(oven_id=oven["id"], temperature_c=temperature_c, at=at))


def _take_next_step(staff, test, at):
    step = staff.bench.status(test)
    if step == "container":
        staff.do(water_steps.weigh_container, test, mass(staff.any_grams("container"), at=at))
    elif step == "moist":
        staff.do(water_steps.weigh_moist, test, mass(staff.any_grams("moist"), at=at))
    elif step == "oven" or (step == "further" and staff.chance(0.3)):
        _load(staff, test, at)
    elif step == "drying":
        into_a_desiccator = staff.chance(0.5)
        staff.do(water_steps.unload, test, into_a_desiccator, at)
    elif step == "dry":
        staff.do(water_steps.weigh_dry, test, mass(staff.any_grams("dry"), at=at))
    else:
        staff.do(water_steps.finish, test)


def go_on(staff):
    test = staff.any_test_id("state = 'open' AND method = 'water_content'")
    _take_next_step(staff, test, staff.any_time())


def enter_a_whole_test_afterwards(staff):
    test = begin(staff)
    at = staff.any_time() - timedelta(hours=30)
    while staff.lab.get("determinations", test)["state"] == "open":
        drying_hours = staff.random.choice((5, 17, 25))
        if staff.bench.status(test) == "drying":
            at += timedelta(hours=drying_hours)
        else:
            at += timedelta(minutes=15)
        _take_next_step(staff, test, min(at, staff.bench.clock.now))


def measure_a_density(staff):
    water = staff.any_test_id("method = 'water_content' AND state != 'abandoned'")
    staff.bench.density(staff.lab.get("determinations", water)["sample_id"], water)


def link(staff):
    test = staff.any_test_id("method = 'density'")
    linkable = density_steps.linkable(staff.lab, staff.lab.get("determinations", test))
    water_ids = [water["id"] for water in linkable]
    staff.do(density_steps.link, test, staff.random.choice([None, *water_ids]))


HOW_OFTEN = {
    receive: 4,
    begin: 3,
    go_on: 6,
    enter_a_whole_test_afterwards: 10,
    measure_a_density: 4,
    link: 2,
}
