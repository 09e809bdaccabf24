"""What the random lab's staff do with tins, equipment, stores and settings."""

from decimal import Decimal

from soilapp.lab.admin import settings
from soilapp.lab.determinations import containers
from soilapp.lab.equipment import checks, doubts, instruments, storage_temperatures
from soilapp.lab.procedures.water_content import tares
from soilapp.lab.samples import custody
from tests.support.bench import BALANCE, OVEN, REVIEWER, mass

CHECKS = (
    (BALANCE, "daily"),
    (BALANCE, "daily"),
    (BALANCE, "daily"),
    (BALANCE, "daily"),
    (BALANCE, "calibration"),
    (BALANCE, "repair"),
    (OVEN, "temperature"),
    (OVEN, "spread"),
)


def weigh_a_tin(staff):
    tin_id = staff.any_value("SELECT id FROM containers")
    staff.do(tares.weigh_empty, tin_id, mass(staff.any_grams("container")))


def edit_a_tin(staff):
    tin = staff.lab.get("containers", staff.any_value("SELECT id FROM containers"))
    number = tin["number"]
    lidded = bool(tin["lidded"])
    if staff.random.choice(("number", "lid")) == "number":
        number = f"T{len(staff.done)}"
    else:
        lidded = not lidded
    staff.do(containers.edit, tin["id"], number, lidded, dirty=False, retired=False)


def check(staff):
    instrument, kind = staff.random.choice(CHECKS)
    passed = kind == "repair" or staff.chance(0.6)
    staff.bench.check(instrument, kind, passed, at=staff.any_time(), done_by="A service")


def withdraw_a_check(staff):
    event_id = staff.any_value("SELECT id FROM equipment_events WHERE NOT withdrawn")
    staff.do(checks.withdraw, event_id, "A slip", by=REVIEWER)


def clear_a_doubt(staff):
    failure = staff.lab.get("equipment_events", staff.any_value("SELECT id FROM equipment_events WHERE NOT passed"))
    tests = [test["id"] for test in doubts.uncleared(staff.lab, failure) if staff.chance(0.7)]
    staff.do(doubts.clear, failure["id"], tests, "Knocked afterwards", by=REVIEWER)


def set_an_oven(staff):
    temperature_c = Decimal(staff.random.choice((105, 105, 110, 50)))
    staff.do(instruments.edit, OVEN, name="Oven 1", temperature_c=temperature_c, set_at=staff.any_time())


def correct_an_instrument(staff):
    if staff.chance(0.5):
        staff.do(instruments.edit, OVEN, name="Oven 1", forced_draught=staff.chance(0.7))
    else:
        readability = staff.random.choice(("0.01", "0.01", "0.1"))
        staff.do(instruments.edit, BALANCE, name="Balance 1", readability=readability)


def log_a_store(staff):
    value_c = Decimal(staff.random.choice((41, 41, 20)))
    shelf_id = staff.any_value("SELECT id FROM shelves")
    staff.do(storage_temperatures.record, shelf_id, value_c, staff.any_time())


def withdraw_a_stores_temperature(staff):
    staff.do(storage_temperatures.withdraw, staff.any_value("SELECT id FROM storage_temperatures"), "A slip")


def move_or_dispose(staff):
    if staff.chance(0.8):
        sample_id = staff.any_recent_sample_id()
        shelf = staff.random.choice(("Store", "Fridge"))
        staff.do(custody.move, sample_id, shelf, staff.any_time())
    else:
        staff.do(custody.dispose, staff.any_recent_sample_id(), "Skip")


def change_a_setting(staff):
    changes = (
        {"holding_days": staff.random.randrange(1, 9)},
        {"records_elsewhere": staff.chance(0.5)},
        {"time_zone": staff.random.choice(("Europe/London", "Pacific/Auckland"))},
    )
    staff.do(settings.edit, **staff.random.choice(changes))


HOW_OFTEN = {
    weigh_a_tin: 1,
    edit_a_tin: 1,
    check: 4,
    withdraw_a_check: 3,
    clear_a_doubt: 1,
    set_an_oven: 1,
    correct_an_instrument: 1,
    log_a_store: 1,
    withdraw_a_stores_temperature: 1,
    move_or_dispose: 1,
    change_a_setting: 1,
}
