"""Lab actions in a line each, for tests that are about something else."""

from decimal import Decimal

from soilapp.errors import Question
from soilapp.lab.admin import settings
from soilapp.lab.core import codes
from soilapp.lab.core.context import Envelope, Lab
from soilapp.lab.determinations import containers, readings
from soilapp.lab.determinations.readings import Mass
from soilapp.lab.equipment import checks
from soilapp.lab.perform import perform
from soilapp.lab.procedures.density import steps as density_steps
from soilapp.lab.procedures.water_content import steps as water_steps
from soilapp.lab.procedures.water_content import tares
from soilapp.lab.results import corrections, results, review
from soilapp.lab.samples import projects, receiving

MANAGER = 1
TECHNICIAN = 2
REVIEWER = 3
BALANCE = 1
OVEN = 2
COOL_OVEN = 3
SPECIMEN = {"kind": "disturbed", "selection": "Mixed, then subsampled", "soil": "fine", "max_particle_mm": "2"}


def mass(text, balance=BALANCE, at=None):
    return Mass(grams=Decimal(text), raw=text, balance_id=balance, at=at)


def _first_answer(answers):
    first, *_ = answers
    return first


class Bench:
    """Acts on a lab as `user_id`, with no pages.

    `started`, `filled`, `cooled`, `dried`, `finished` and `approved` each make a new water content test, take it as
    far as the name says, and return its id. By default its result is 25.0 %.
    """

    def __init__(self, folder, db, clock):
        self.folder = folder
        self.db = db
        self.clock = clock
        self.user_id = TECHNICIAN

    @property
    def lab(self):
        return Lab(self.folder, self.db, self.clock)

    def do(self, function, *arguments, answers=(), by=None, **named):
        """Performs one of the lab's actions in a transaction of its own, and returns what that returns."""
        envelope = Envelope(user_id=by or self.user_id, device="test", answers=frozenset(answers))
        return perform(self.lab, envelope, lambda act: function(act, *arguments, **named))

    def settle(self, function, *arguments, pick=_first_answer, **named):
        """As `do`, answering each question that is asked: by default, with its first answer."""
        given = []
        while True:
            try:
                return self.do(function, *arguments, answers=given, **named)
            except Question as question:
                answer = pick(question.answers)
                assert answer not in given, f"Asked again: {question.message}"
                given.append(answer)

    def project(self, profile="iso"):
        """The id of the project that is named after this profile. It is added on first use."""
        known = projects.by_ref(self.lab, profile.upper())
        if known:
            return known["id"]
        return self.do(projects.add, profile.upper(), profile=profile, client="A Client")

    def sample(self, profile="iso", receipt=None, tests=("water_content",), **given):
        number = 1 + self.db.value("SELECT count(*) FROM samples")
        usual = {
            "project_id": self.project(profile),
            "location": "BH1",
            "depth_m": Decimal(number),
            "ref": str(number),
            "type": "D",
            "description": "Firm brown CLAY",
        }
        details = receiving.Details(**(usual | given))
        return self.do(receiving.receive, details, receipt or receiving.Receipt(), tests)

    def tin(self, tare="20.00", lidded=True):
        """Adds a tin, and returns its number."""
        number = str(1 + self.db.value("SELECT count(*) FROM containers"))
        container_id = self.do(containers.add, number, lidded)
        if tare:
            self.do(tares.weigh_empty, container_id, mass(tare))
        return number

    def code(self, kind, thing_id):
        return codes.code_of(self.lab, kind, int(thing_id))

    def started(self, profile="iso", sample_id=None, tin=None, **answers):
        sample_id = sample_id or self.sample(profile)
        answers = {**SPECIMEN, "description": self.lab.get("samples", sample_id)["description"], **answers}
        return self.do(water_steps.start, sample_id, tin or self.tin(), **answers)

    def filled(self, moist="145.00", **given):
        test = self.started(**given)
        if self.status(test) == "container":
            self.do(water_steps.weigh_container, test, mass("20.00"))
        self.do(water_steps.weigh_moist, test, mass(moist))
        return test

    def load(self, test, oven=OVEN, at=None):
        temperature_c = Decimal(self.lab.get("equipment", oven)["temperature_c"])
        self.do(water_steps.load, test, water_steps.Loading(oven_id=oven, temperature_c=temperature_c, at=at))

    def cooled(self, hours=24, **given):
        test = self.filled(**given)
        self.load(test)
        self.clock.skip(hours=hours)
        self.do(water_steps.unload, test, desiccator=False)
        return test

    def dried(self, dry="120.00", **given):
        test = self.cooled(**given)
        self.clock.skip(minutes=10)  # so that it is not weighed warm
        self.do(water_steps.weigh_dry, test, mass(dry))
        return test

    def finished(self, **given):
        test = self.dried(**given)
        self.do(water_steps.finish, test)
        return test

    def density(self, sample_id=None, water=None, caliper=None):
        """A finished cylinder of 86.38 cm3 and 171.42 g, which is 1.98 Mg/m3."""
        setup = density_steps.Setup(route="cylinder", preparation="Extruded from its tube")
        test = self.do(density_steps.start, sample_id or self.sample(), setup, "Firm brown CLAY")
        self.do(density_steps.weigh, test, "mass", mass("171.42"))
        for kind, typed in (("diameter", "38.0 38.1 37.9 38.0 38.1 38.0"), ("length", "76.1 76.0 76.2")):
            dimensions = [(word, Decimal(word)) for word in typed.split()]
            self.do(density_steps.measure, test, kind, dimensions, caliper)
        self.do(density_steps.finish, test)
        if water:
            self.do(density_steps.link, test, water)
        return test

    def dry_out(self, test, dry="120.00", hours=24, oven=OVEN):
        """Takes a test that has been weighed moist through the oven, and finishes it."""
        self.load(test, oven)
        self.clock.skip(hours=hours)
        self.do(water_steps.unload, test, desiccator=False)
        self.clock.skip(minutes=10)
        self.do(water_steps.weigh_dry, test, mass(dry))
        self.settle(water_steps.finish, test)
        return test

    def check(self, equipment_id, kind, passed=True, **entry):
        return self.do(checks.record, equipment_id, checks.Entry(kind=kind, passed=passed, **entry))

    def daily(self, shown="2000.00"):
        """Checks the balance against a 2000 g weight, and confirms the figures if asked."""
        figures = f"zero 0 g; {shown} g for 2000 g"
        return self.do(checks.daily, BALANCE, Decimal(0), Decimal(shown), Decimal(2000), answers=[figures])

    def keep_equipment_records(self):
        """Turns equipment records on, with everything calibrated and the balance checked today."""
        self.do(settings.edit, records_elsewhere=False)
        self.check(BALANCE, "calibration", done_by="A calibration service")
        for oven in (OVEN, COOL_OVEN):
            self.check(oven, "temperature")
            self.check(oven, "spread")
        self.daily()

    def approved(self, **given):
        test = self.finished(**given)
        self.approve(test)
        return test

    def approve(self, test):
        self.do(review.approve, test, by=REVIEWER)

    def correct(self, test, kind, value):
        self.settle(
            corrections.correct_reading, self.reading(test, kind)["id"], "Typo", value=Decimal(value), raw=value
        )

    def status(self, test):
        return self.lab.get("determinations", test)["status"]

    def result(self, test):
        return results.statement_of(self.lab, test)

    def findings(self, test):
        return {finding["code"]: finding["weight"] for finding in self.result(test)["findings"]}

    def reading(self, test, kind, idx=0):
        return readings.current(self.lab, test)[kind, idx]
