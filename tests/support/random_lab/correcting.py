"""How the random lab's staff put a test or a sample right."""

from datetime import timedelta
from decimal import Decimal

from soilapp.lab.core.context import day
from soilapp.lab.determinations import determinations, readings, specimens
from soilapp.lab.procedures.density import steps as density_steps
from soilapp.lab.procedures.water_content import steps as water_steps
from soilapp.lab.results import corrections, mixed_up_tins
from soilapp.lab.samples import receiving, sample_corrections, samples
from tests.support.bench import COOL_OVEN, OVEN
from tests.support.random_lab.staff import DESCRIPTIONS


def _any_standing_reading(staff, kind):
    standing = readings.current(staff.lab, staff.any_test_id()).values()
    return staff.any_of([reading for reading in standing if reading["kind"] == kind])


def correct_a_mass(staff):
    kind = staff.random.choice(("container", "container", "moist", "dry"))
    value = staff.any_grams(kind)
    reading = _any_standing_reading(staff, kind)
    staff.do(corrections.correct_reading, reading["id"], "Typo", value=Decimal(value), raw=value)


def correct_a_time(staff):
    kind = staff.random.choice(("container", "moist", "oven_in", "oven_out", "dry", "mass"))
    reading = _any_standing_reading(staff, kind)
    shift = timedelta(minutes=staff.random.choice((-300, -10, 10, 300)))
    at = staff.lab.local(reading["happened_at"]) + shift
    staff.do(corrections.correct_reading, reading["id"], "Misremembered", happened_at=at)


def correct_a_loading(staff):
    change = staff.random.choice(({"equipment_id": OVEN}, {"equipment_id": COOL_OVEN}, {"value": Decimal(107)}))
    loading = _any_standing_reading(staff, "oven_in")
    staff.do(corrections.correct_reading, loading["id"], "Misremembered", **change)


def undo(staff):
    test = staff.lab.get("determinations", staff.any_test_id("state = 'open'"))
    last = corrections.undoable(staff.lab, test)
    if last:
        staff.do(corrections.undo, last["id"])


def swap(staff):
    test = staff.any_test_id()
    other_tin = staff.any_tin_number()
    what_was_swapped = staff.random.choice(list(mixed_up_tins.SWAPS))
    staff.do(mixed_up_tins.swap, test, other_tin, what_was_swapped, "Mixed up")


def refile(staff):
    staff.do(corrections.change_sample, staff.any_test_id(), staff.any_recent_sample_id(), "Wrong bag")


def change_tin(staff):
    staff.do(mixed_up_tins.change_tin, staff.any_test_id(), staff.any_tin_number(), "Misread")


def correct_a_specimen(staff):
    changes = (
        {"left_out": "a pebble"},
        {"gypsum": True},
        {"description": "Loose SAND"},
        {"layering": "layer", "layer": "top"},
    )
    change = staff.random.choice(changes)
    staff.do(specimens.correct, staff.any_test_id("method = 'water_content'"), "Seen later", **change)


def give_a_particle_density(staff):
    test = staff.any_test_id("method = 'density'")
    staff.do(density_steps.amend, test, "Measured", "Firm brown CLAY", "", particle_density=Decimal("2.70"))


def correct_a_sample(staff):
    sample = samples.get(staff.lab, staff.any_recent_sample_id())
    details = {name: sample[name] for name in ("project_id", "location", "ref", "type", "description")}
    details["depth_m"] = Decimal(str(sample["depth_m"]))
    changes = (
        {"description": staff.random.choice(DESCRIPTIONS)},
        {"location": "BH2"},
        {"project_id": staff.bench.project(staff.random.choice(staff.profiles))},
        {},
    )
    details |= staff.random.choice(changes)
    received_on = day(sample["received_on"]) - timedelta(days=staff.random.randrange(2))
    receipt = receiving.Receipt(received_on=received_on)
    staff.do(sample_corrections.correct, sample["id"], receiving.Details(**details), receipt, "Misread")


def abandon(staff):
    staff.do(determinations.abandon, staff.any_test_id(), "Spilt", retest=staff.chance(0.5))


def reopen(staff):
    staff.do(water_steps.reopen, staff.any_test_id("state = 'finished'"), "Too soon")


HOW_OFTEN = {
    correct_a_mass: 5,
    correct_a_time: 3,
    correct_a_loading: 2,
    undo: 1,
    swap: 2,
    refile: 2,
    change_tin: 1,
    correct_a_specimen: 1,
    give_a_particle_density: 1,
    correct_a_sample: 2,
    abandon: 2,
    reopen: 1,
}
