"""The hands of the demo: real actions, at times of our choosing."""

import random
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from decimal import Decimal
from typing import Any, TypeVar

from soilapp.lab.core.context import Action, Envelope, Lab
from soilapp.lab.determinations import readings, specimens
from soilapp.lab.determinations.readings import Mass
from soilapp.lab.equipment import checks, instruments
from soilapp.lab.perform import perform
from soilapp.lab.procedures.density import steps as density_steps
from soilapp.lab.procedures.water_content import steps as water_steps
from soilapp.lab.procedures.water_content.facts import examine
from soilapp.lab.samples import receiving, samples
from soilapp.methods.equipment import KINDS
from soilapp.methods.water_content import planning
from soilapp.methods.water_content.built_in import built_in
from soilapp.store import tables
from soilapp.store.database import Database
from soilapp.store.folder import Folder

T = TypeVar("T")
TECHNICIAN, REVIEWER = 2, 3
CENTIGRAM = Decimal("0.01")


@dataclass(frozen=True)
class Soil:
    description: str
    water_percent: float
    type: str = "D"


class Bench:
    def __init__(self, folder: Folder, db: Database, now: datetime) -> None:
        self.folder, self.db, self.now, self.time = folder, db, now, now
        self.random = random.Random(17892)
        self.user_id: int | None = None
        self.balance_id = self.oven_id = 0
        self.checks_daily = False
        self.checked: set[date] = set()

    def at(self, **ago: float) -> None:
        self.time = self.now - timedelta(**ago)

    def do(self, work: Callable[[Action], T], *answers: str, minutes: float = 1, by: int | None = None) -> T:
        """One action, which takes some minutes."""
        envelope = Envelope(user_id=by or self.user_id, device="Demo", answers=frozenset(answers))
        if self.checks_daily and self.time.date() not in self.checked:
            self.checked.add(self.time.date())
            grams = Decimal("2500.00")
            self.do(
                lambda act: checks.daily(act, self.balance_id, Decimal("0.00"), grams + CENTIGRAM, grams), minutes=0
            )
        outcome = perform(Lab(self.folder, self.db, lambda: self.time), envelope, work)
        self.time += timedelta(minutes=minutes)
        return outcome

    def mass(self, grams: Decimal | float) -> Mass:
        value = Decimal(grams).quantize(CENTIGRAM)
        return Mass(grams=value, raw=str(value), balance_id=self.balance_id)

    def receive(
        self, act: Action, project_id: int, location: str, depth_m: float, number: int, soil: Soil, **more: Any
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
        return receiving.receive(act, details, receipt, more.get("tests", ["water_content"]))

    def calibrate(self, act: Action, but: str = "") -> None:
        for instrument in instruments.listing(act):
            for key in KINDS[instrument["kind"]].checks if instrument["name"] != but else ():
                checks.record(
                    act,
                    instrument["id"],
                    checks.Entry(kind=key, passed=True, outside=True, done_by="Example Calibration Service"),
                )

    def fill(self, act: Action, sample_id: int, tin: int | str, share: float = 1.3, **answers: Any) -> int:
        """Select a specimen and weigh in `share` times the least mass."""
        sample = samples.get(act, sample_id)
        offered = specimens.offered(act, sample, built_in(act.get(tables.PROJECTS, sample["project_id"])["profile"]))
        chosen = {
            name: offered[name] for name in ("kind", "selection", "soil", "max_particle_mm", "organic", "description")
        }
        test_id = water_steps.start(act, sample_id, str(tin), **chosen | answers)
        case = examine(act, test_id)
        tare = Decimal(act.get(tables.CONTAINERS, case.determination["container_id"])["tare_g"])
        if not case.record.container:
            water_steps.weigh_container(act, test_id, self.mass(tare))
        least = planning.least_mass(case.profile, case.record.specimen).target_g
        water_steps.weigh_moist(act, test_id, self.mass(tare + least * Decimal(share + self.random.random() / 4)))
        return test_id

    def density(self, act: Action, sample_id: int, setup: density_steps.Setup, **taken: str) -> int:
        """`taken` holds each step's readings, in order, with spaces between."""
        test_id = density_steps.start(act, sample_id, setup, act.get(tables.SAMPLES, sample_id)["description"])
        for kind, text in taken.items():
            if readings.KINDS[kind][1] == "g":
                density_steps.weigh(act, test_id, kind, self.mass(Decimal(text)))
            else:
                density_steps.measure(act, test_id, kind, [(word, Decimal(word)) for word in text.split()])
        return test_id

    def load(self, act: Action, *test_ids: int, oven_id: int = 0) -> None:
        oven = act.get(tables.EQUIPMENT, oven_id or self.oven_id)
        for test_id in test_ids:
            water_steps.load(
                act, test_id, water_steps.Loading(oven_id=oven["id"], temperature_c=Decimal(oven["temperature_c"]))
            )

    def unload(self, act: Action, *test_ids: int) -> None:
        for test_id in test_ids:
            water_steps.unload(act, test_id, desiccator=True)

    def weigh_dry(self, act: Action, test_id: int, water_percent: float, finish: bool = True) -> None:
        record = examine(act, test_id).record
        assert record.container and record.moist_g
        water_steps.weigh_dry(
            act, test_id, self.mass(record.container.mass_g + record.moist_g / Decimal(1 + water_percent / 100))
        )
        if finish:
            water_steps.finish(act, test_id)
