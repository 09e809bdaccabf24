"""A lab in which ordinary things are done in any order, by anyone, often with a time in the past."""

import json
import random
from contextlib import suppress
from datetime import timedelta
from decimal import Decimal

from soilapp.documents import reports as layout
from soilapp.errors import Refusal
from soilapp.lab.admin import profiles, settings
from soilapp.lab.core.context import day
from soilapp.lab.determinations import containers, determinations, readings, specimens
from soilapp.lab.equipment import checks, doubts, instruments, storage_temperatures
from soilapp.lab.procedures.density import steps as density_steps
from soilapp.lab.procedures.water_content import steps as water_steps
from soilapp.lab.procedures.water_content import tares
from soilapp.lab.results import corrections, mixed_up_tins, report_orders, reports, review
from soilapp.lab.samples import custody, projects, receiving, sample_corrections, samples
from tests.support.bench import BALANCE, COOL_OVEN, MANAGER, OVEN, REVIEWER, TECHNICIAN, mass

DESCRIPTIONS = ("Firm brown CLAY", "Loose SAND", "Stiff CLAY with selenite", "Soft organic SILT", "Sandy GRAVEL")
PROFILES = ("iso", "iso", "astm", "as", "teaching")
TINS = 5


def does(weight):
    """Marks a thing that people do, with how often."""

    def mark(method):
        method.weight = weight
        return method

    return mark


class AnyOrder:
    def __init__(self, bench, seed):
        self.bench = bench
        self.db = bench.db
        self.clock = bench.clock
        self.random = random.Random(seed)
        self.done = []
        self.things = [thing for thing in vars(AnyOrder).values() if hasattr(thing, "weight")]
        self.profiles = self.random.sample(PROFILES, 2)
        if self.random.random() < 0.5:
            bench.keep_equipment_records()
        bench.do(settings.edit, self_approval=True, stored_tares=True)
        for _ in range(TINS):
            bench.tin(self.random.choice(("20.00", "21.50", "2.00")))
        self.receive()

    def step(self):
        """Something that has nothing to work on, or is refused, changes nothing more."""
        (thing,) = self.random.choices(self.things, [thing.weight for thing in self.things])
        self.done.append(thing.__name__)
        self.bench.user_id = self.random.choice((TECHNICIAN, TECHNICIAN, MANAGER))
        self.clock.skip(minutes=self.random.choice((0, 0, 1, 20, 180)))
        with suppress(Refusal):
            thing(self)

    def do(self, function, *arguments, **named):
        return self.bench.settle(function, *arguments, pick=self.answer, **named)

    def answer(self, answers):
        """Any; except that a weighing which is wrong in one test is wrong in all."""
        everywhere = [token for token in answers if token.startswith("correct all")]
        return self.random.choice(everywhere or list(answers))

    def one(self, sql, *values):
        found = self.db.column(sql, *values)
        if not found:
            raise Refusal("There is none.")
        return self.random.choice(found)

    def test(self, where="state != 'abandoned'"):
        return self.one(f"SELECT id FROM determinations WHERE {where}")

    def sample(self):
        return self.one("SELECT id FROM samples ORDER BY id DESC LIMIT 4")

    def tin(self):
        return self.one("SELECT number FROM containers")

    def sometime(self):
        """Now, or up to two days ago."""
        minutes = self.random.choice((0, 0, 5, 90, 600, 1500, self.random.randrange(2880)))
        return self.clock.now - timedelta(minutes=minutes)

    def grams(self, low, high):
        return f"{self.random.uniform(low, high):.2f}"

    # At the bench

    @does(4)
    def receive(self):
        received_on = self.sometime().date()
        receipt = receiving.Receipt(received_on=received_on, shelf=self.random.choice(("Store", "Fridge", "")))
        self.bench.sample(self.random.choice(self.profiles), receipt, description=self.random.choice(DESCRIPTIONS))

    @does(3)
    def begin(self):
        sample = samples.get(self.bench.lab, self.sample())
        profile = self.bench.lab.get("projects", sample["project_id"])["profile"]
        answers = specimens.offered(self.bench.lab, sample, profiles.current(self.bench.lab, profile))
        del answers["carried"]
        free = "SELECT number FROM containers WHERE id NOT IN (SELECT container_id FROM determinations WHERE %s)"
        return self.do(water_steps.start, sample["id"], self.one(free % "state = 'open' AND container_id"), **answers)

    def take_next_step(self, test, at):
        step = self.bench.status(test)
        if step == "container":
            self.do(water_steps.weigh_container, test, mass(self.grams(19, 22), at=at))
        elif step == "moist":
            self.do(water_steps.weigh_moist, test, mass(self.grams(140, 150), at=at))
        elif step == "oven" or (step == "further" and self.random.random() < 0.3):
            oven = self.bench.lab.get("equipment", self.random.choice((OVEN, OVEN, OVEN, COOL_OVEN)))
            temperature_c = Decimal(self.random.choice((*[oven["temperature_c"]] * 5, "110", "60")))
            self.do(water_steps.load, test, water_steps.Loading(oven_id=oven["id"], temperature_c=temperature_c, at=at))
        elif step == "drying":
            self.do(water_steps.unload, test, self.random.random() < 0.5, at)
        elif step == "dry":
            self.do(water_steps.weigh_dry, test, mass(self.grams(110, 125), at=at))
        else:
            self.do(water_steps.finish, test)

    @does(6)
    def go_on(self):
        self.take_next_step(self.test("state = 'open' AND method = 'water_content'"), self.sometime())

    @does(10)
    def enter_a_whole_test_afterwards(self):
        test = self.begin()
        at = self.sometime() - timedelta(hours=30)
        while self.bench.lab.get("determinations", test)["state"] == "open":
            at += {"drying": timedelta(hours=self.random.choice((5, 17, 25)))}.get(
                self.bench.status(test), timedelta(minutes=15)
            )
            self.take_next_step(test, min(at, self.clock.now))

    @does(4)
    def measure_a_density(self):
        water = self.test("method = 'water_content' AND state != 'abandoned'")
        self.bench.density(self.bench.lab.get("determinations", water)["sample_id"], water)

    @does(2)
    def link(self):
        test = self.test("method = 'density'")
        waters = density_steps.linkable(self.bench.lab, self.bench.lab.get("determinations", test))
        self.do(density_steps.link, test, self.random.choice([None, *(water["id"] for water in waters)]))

    # Putting things right

    def standing(self, kind):
        current = readings.current(self.bench.lab, self.test())
        found = [row for (its_kind, _), row in current.items() if its_kind == kind]
        if not found:
            raise Refusal("There is none.")
        return self.random.choice(found)

    @does(5)
    def correct_a_mass(self):
        kind, low, high = self.random.choice((("container", 19, 22),) * 2 + (("moist", 140, 150), ("dry", 110, 125)))
        value = self.grams(low, high)
        self.do(corrections.correct_reading, self.standing(kind)["id"], "Typo", value=Decimal(value), raw=value)

    @does(3)
    def correct_a_time(self):
        reading = self.standing(self.random.choice(("container", "moist", "oven_in", "oven_out", "dry", "mass")))
        at = self.bench.lab.local(reading["happened_at"]) + timedelta(minutes=self.random.choice((-300, -10, 10, 300)))
        self.do(corrections.correct_reading, reading["id"], "Misremembered", happened_at=at)

    @does(2)
    def correct_a_loading(self):
        change = self.random.choice(({"equipment_id": OVEN}, {"equipment_id": COOL_OVEN}, {"value": Decimal(107)}))
        self.do(corrections.correct_reading, self.standing("oven_in")["id"], "Misremembered", **change)

    @does(1)
    def undo(self):
        last = corrections.undoable(self.bench.lab, self.bench.lab.get("determinations", self.test("state = 'open'")))
        if last:
            self.do(corrections.undo, last["id"])

    @does(2)
    def swap(self):
        self.do(mixed_up_tins.swap, self.test(), self.tin(), self.random.choice(list(mixed_up_tins.SWAPS)), "Mixed up")

    @does(2)
    def refile(self):
        self.do(corrections.change_sample, self.test(), self.sample(), "Wrong bag")

    @does(1)
    def change_tin(self):
        self.do(mixed_up_tins.change_tin, self.test(), self.tin(), "Misread")

    @does(1)
    def correct_a_specimen(self):
        change = self.random.choice(
            (
                {"left_out": "a pebble"},
                {"gypsum": True},
                {"description": "Loose SAND"},
                {"layering": "layer", "layer": "top"},
            )
        )
        self.do(specimens.correct, self.test("method = 'water_content'"), "Seen later", **change)

    @does(1)
    def give_a_particle_density(self):
        test = self.test("method = 'density'")
        self.do(density_steps.amend, test, "Measured", "Firm brown CLAY", "", particle_density=Decimal("2.70"))

    @does(2)
    def correct_a_sample(self):
        sample = samples.get(self.bench.lab, self.sample())
        details = {name: sample[name] for name in ("project_id", "location", "ref", "type", "description")}
        details["depth_m"] = Decimal(str(sample["depth_m"]))
        details |= self.random.choice(
            (
                {"description": self.random.choice(DESCRIPTIONS)},
                {"location": "BH2"},
                {"project_id": self.bench.project(self.random.choice(self.profiles))},
                {},
            )
        )
        receipt = receiving.Receipt(received_on=day(sample["received_on"]) - timedelta(days=self.random.randrange(2)))
        self.do(sample_corrections.correct, sample["id"], receiving.Details(**details), receipt, "Misread")

    @does(2)
    def abandon(self):
        self.do(determinations.abandon, self.test(), "Spilt", retest=self.random.random() < 0.5)

    @does(1)
    def reopen(self):
        self.do(water_steps.reopen, self.test("state = 'finished'"), "Too soon")

    # Tins, equipment, stores and settings

    @does(1)
    def weigh_a_tin(self):
        self.do(tares.weigh_empty, self.one("SELECT id FROM containers"), mass(self.grams(19, 22)))

    @does(1)
    def edit_a_tin(self):
        tin = self.bench.lab.get("containers", self.one("SELECT id FROM containers"))
        number, lidded = self.random.choice(((f"T{len(self.done)}", tin["lidded"]), (tin["number"], not tin["lidded"])))
        self.do(containers.edit, tin["id"], number, bool(lidded), dirty=False, retired=False)

    @does(4)
    def check(self):
        instrument, kind = self.random.choice(
            (
                *[(BALANCE, "daily")] * 4,
                (BALANCE, "calibration"),
                (BALANCE, "repair"),
                (OVEN, "temperature"),
                (OVEN, "spread"),
            )
        )
        passed = kind == "repair" or self.random.random() < 0.6
        self.bench.check(instrument, kind, passed, at=self.sometime(), done_by="A service")

    @does(3)
    def withdraw_a_check(self):
        self.do(checks.withdraw, self.one("SELECT id FROM equipment_events WHERE NOT withdrawn"), "A slip", by=REVIEWER)

    @does(1)
    def clear_a_doubt(self):
        failure = self.bench.lab.get("equipment_events", self.one("SELECT id FROM equipment_events WHERE NOT passed"))
        tests = [test["id"] for test in doubts.uncleared(self.bench.lab, failure) if self.random.random() < 0.7]
        self.do(doubts.clear, failure["id"], tests, "Knocked afterwards", by=REVIEWER)

    @does(1)
    def set_an_oven(self):
        temperature_c = Decimal(self.random.choice((105, 105, 110, 50)))
        self.do(instruments.edit, OVEN, name="Oven 1", temperature_c=temperature_c, set_at=self.sometime())

    @does(1)
    def correct_an_instrument(self):
        if self.random.random() < 0.5:
            self.do(instruments.edit, OVEN, name="Oven 1", forced_draught=self.random.random() < 0.7)
        else:
            self.do(
                instruments.edit, BALANCE, name="Balance 1", readability=self.random.choice(("0.01", "0.01", "0.1"))
            )

    @does(1)
    def log_a_store(self):
        value_c = Decimal(self.random.choice((41, 41, 20)))
        self.do(storage_temperatures.record, self.one("SELECT id FROM shelves"), value_c, self.sometime())

    @does(1)
    def withdraw_a_stores_temperature(self):
        self.do(storage_temperatures.withdraw, self.one("SELECT id FROM storage_temperatures"), "A slip")

    @does(1)
    def move_or_dispose(self):
        if self.random.random() < 0.8:
            self.do(custody.move, self.sample(), self.random.choice(("Store", "Fridge")), self.sometime())
        else:
            self.do(custody.dispose, self.sample(), "Skip")

    @does(1)
    def change_a_setting(self):
        change = self.random.choice(
            (
                {"holding_days": self.random.randrange(1, 9)},
                {"records_elsewhere": self.random.random() < 0.5},
                {"time_zone": self.random.choice(("Europe/London", "Pacific/Auckland"))},
            )
        )
        self.do(settings.edit, **change)

    # In the office

    @does(10)
    def approve(self):
        for test in self.db.column("SELECT id FROM determinations WHERE status = 'finished' ORDER BY id DESC"):
            if self.random.random() < 0.8:
                with suppress(Refusal):
                    self.do(review.approve, test, by=REVIEWER)

    @does(2)
    def send_back(self):
        self.do(review.send_back, self.test("state = 'finished'"), "Check it", by=REVIEWER)

    @does(2)
    def resubmit(self):
        self.do(review.resubmit, self.test("returned != ''"), "Checked")

    def put_out(self, project_id, replaces=None):
        """What would be set in type is kept in place of the PDF, where it can be read back."""
        lab = self.bench.lab
        offered = report_orders.candidates(lab, project_id)
        chosen = [row["approval_id"] for row in offered if self.random.random() < 0.8]
        issue = report_orders.prepare(
            lab, report_orders.Order(project_id=project_id, approval_ids=chosen, replaces=replaces)
        )
        content = layout.content(lab, lab.get("projects", project_id), issue.statements, with_sheets=False)
        self.do(report_orders.record, issue, json.dumps(content).encode(), by=REVIEWER)

    @does(7)
    def issue(self):
        self.put_out(self.one("SELECT project_id FROM determinations WHERE approval_id"))

    @does(7)
    def amend(self):
        report = self.bench.lab.get("reports", self.one("SELECT id FROM reports WHERE outdated"))
        self.put_out(report["project_id"], report["id"])

    @does(1)
    def withdraw_a_report(self):
        self.do(reports.withdraw, self.one("SELECT id FROM reports"), "Not needed", by=REVIEWER)

    @does(1)
    def change_the_client(self):
        project = self.bench.lab.get("projects", self.one("SELECT id FROM projects"))
        self.do(projects.edit, project["id"], ref=project["ref"], client=self.random.choice(("A Client", "Another")))
