"""The steps that the demo's story is made of. Each is a real action, done at a time that the story chooses."""

import random
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from decimal import Decimal
from typing import TypedDict, TypeVar, Unpack

from soilapp.lab.core.context import Action, Envelope, Lab
from soilapp.lab.determinations import specimens
from soilapp.lab.determinations.readings import Mass
from soilapp.lab.equipment import checks, instruments
from soilapp.lab.perform import perform
from soilapp.lab.procedures.density import steps as density_steps
from soilapp.lab.procedures.water_content import steps as water_steps
from soilapp.lab.procedures.water_content.facts import examine
from soilapp.lab.samples import receiving, samples
from soilapp.methods.density.kinds import Kind
from soilapp.methods.density.routes import ROUTES
from soilapp.methods.equipment import KINDS
from soilapp.methods.water_content import planning
from soilapp.methods.water_content.built_in import built_in
from soilapp.store import tables
from soilapp.store.database import Database
from soilapp.store.folder import Folder
from soilapp.store.rows.determinations import SpecimenAnswers

T = TypeVar("T")
# The ids of the demo's people. The manager, who is added first, is 1.
TECHNICIAN = 2
REVIEWER = 3
CENTIGRAM = Decimal("0.01")


@dataclass(frozen=True)
class Soil:
    description: str
    water_percent: float
    type: str = "D"  # the sample's: D is small and disturbed, B is bulk, and U is an undisturbed tube


class _Ago(TypedDict, total=False):
    days: float
    hours: float
    minutes: float


class Bench:
    """`now` is the real time, and `time` is the story's own clock."""

    def __init__(self, folder: Folder, db: Database, now: datetime) -> None:
        self.folder = folder
        self.db = db
        self.now = now
        self.time = now
        self.random = random.Random(17892)  # seeded, so that every demo has the same figures
        self.user_id: int | None = None
        self.balance_id = 0
        self.oven_id = 0
        self.checks_daily = False
        self.checked: set[date] = set()

    def at(self, **ago: Unpack[_Ago]) -> None:
        """Set the story's clock to so long before now."""
        self.time = self.now - timedelta(**ago)

    def lab(self) -> Lab:
        """The lab, on the story's clock."""
        return Lab(self.folder, self.db, lambda: self.time)

    def do(self, work: Callable[[Action], T], *answers: str, minutes: float = 1, by: int | None = None) -> T:
        """Perform one action, which takes some minutes. The first of a day follows the balance's daily check."""
        if self.checks_daily and self.time.date() not in self.checked:
            self.checked.add(self.time.date())
            self.do(self._check_balance, minutes=0)
        envelope = Envelope(user_id=by or self.user_id, device="Demo", answers=frozenset(answers))
        outcome = perform(self.lab(), envelope, work)
        self.time += timedelta(minutes=minutes)
        return outcome

    def _check_balance(self, act: Action) -> None:
        grams = Decimal("2500.00")
        checks.daily(act, self.balance_id, Decimal("0.00"), grams + CENTIGRAM, grams)

    def mass(self, grams: Decimal | float) -> Mass:
        """The mass as the demo's balance would show it."""
        value = Decimal(grams).quantize(CENTIGRAM)
        return Mass(grams=value, raw=str(value), balance_id=self.balance_id)

    def receive(
        self,
        act: Action,
        project_id: int,
        location: str,
        depth_m: float,
        number: int,
        soil: Soil,
        tests: Sequence[str] = ("water_content",),
    ) -> int:
        details = receiving.Details(
            project_id=project_id,
            location=location,
            depth_m=Decimal(f"{depth_m:.2f}"),
            ref=str(number),
            type=soil.type,
            description=soil.description,
            sampled_on=act.today - timedelta(days=1),
        )
        packaging = "Tube" if soil.type == "U" else "Jar or tub"
        receipt = receiving.Receipt(packaging=packaging, condition=samples.CONDITIONS[0], shelf="Cold store A")
        return receiving.receive(act, details, receipt, tests)

    def calibrate(self, act: Action, but: str = "") -> None:
        """Pass every check of every instrument, except the one named."""
        for instrument in instruments.listing(act):
            if instrument["name"] == but:
                continue
            for check in KINDS[instrument["kind"]].checks:
                entry = checks.Entry(kind=check, passed=True, outside=True, done_by="Example Calibration Service")
                checks.record(act, instrument["id"], entry)

    def fill(
        self, act: Action, sample_id: int, tin: int | str, share: float = 1.3, **answers: Unpack[SpecimenAnswers]
    ) -> int:
        """Begin a water content test, weigh in a little over `share` times the least mass, and return its id."""
        chosen = _offered_answers(act, sample_id)
        chosen.update(answers)
        test_id = water_steps.start(act, sample_id, str(tin), **chosen)
        case = examine(act, test_id)
        tare_g = _stored_tare_g(act, case.determination["container_id"])
        if not case.record.container:
            water_steps.weigh_container(act, test_id, self.mass(tare_g))
        least_g = planning.least_mass(case.profile, case.record.specimen).target_g
        soil_g = least_g * Decimal(share + self.random.random() / 4)
        water_steps.weigh_moist(act, test_id, self.mass(tare_g + soil_g))
        return test_id

    def density(self, act: Action, sample_id: int, setup: density_steps.Setup, **taken: str) -> int:
        """Begin a density test, and return its id. `taken` has each step's readings, in order, with spaces between."""
        test_id = density_steps.start(act, sample_id, setup, act.get(tables.SAMPLES, sample_id)["description"])
        units = {measure.kind: measure.unit for measure in ROUTES[setup.route].measures}
        for name, text in taken.items():
            kind = Kind(name)
            if units[kind] == "g":
                density_steps.weigh(act, test_id, kind, self.mass(Decimal(text)))
            else:
                density_steps.measure(act, test_id, kind, [(word, Decimal(word)) for word in text.split()])
        return test_id

    def load(self, act: Action, *test_ids: int, oven_id: int = 0) -> None:
        """Put the tins in an oven, which is the first unless another is given."""
        oven = act.get(tables.EQUIPMENT, oven_id or self.oven_id)
        assert oven["temperature_c"] is not None
        loading = water_steps.Loading(oven_id=oven["id"], temperature_c=Decimal(oven["temperature_c"]))
        for test_id in test_ids:
            water_steps.load(act, test_id, loading)

    def unload(self, act: Action, *test_ids: int) -> None:
        for test_id in test_ids:
            water_steps.unload(act, test_id, desiccator=True)

    def weigh_dry(self, act: Action, test_id: int, water_percent: float, finish: bool = True) -> None:
        """Record the dry mass that gives this water content."""
        record = examine(act, test_id).record
        assert record.container and record.moist_g
        dry_g = record.moist_g / Decimal(1 + water_percent / 100)
        water_steps.weigh_dry(act, test_id, self.mass(record.container.mass_g + dry_g))
        if finish:
            water_steps.finish(act, test_id)


def _offered_answers(act: Action, sample_id: int) -> SpecimenAnswers:
    """What a technician would get by accepting the form for a new specimen as it comes."""
    sample = samples.get(act, sample_id)
    project = act.get(tables.PROJECTS, sample["project_id"])
    offered = specimens.offered(act, sample, built_in(project["profile"]))
    return {
        "kind": offered["kind"],
        "selection": offered["selection"],
        "soil": offered["soil"],
        "max_particle_mm": offered["max_particle_mm"],
        "organic": offered["organic"],
        "description": offered["description"],
    }


def _stored_tare_g(act: Action, container_id: int | None) -> Decimal:
    """The demo weighs every tin empty before it uses it."""
    assert container_id is not None
    tare_g = act.get(tables.CONTAINERS, container_id)["tare_g"]
    assert tare_g is not None
    return Decimal(tare_g)
