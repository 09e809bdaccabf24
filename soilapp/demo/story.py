"""The demo lab's last few days."""

import secrets
from collections.abc import Callable
from datetime import timedelta
from decimal import Decimal
from functools import partial
from pathlib import Path
from typing import NamedTuple

from soilapp.demo import archive, office
from soilapp.demo.bench import TECHNICIAN, Bench, Soil
from soilapp.demo.office import FOOTBRIDGE
from soilapp.errors import Refusal
from soilapp.lab.admin import people, profiles, settings
from soilapp.lab.core.context import Action, Lab
from soilapp.lab.determinations import containers, determinations, readings
from soilapp.lab.equipment import instruments
from soilapp.lab.perform import visit
from soilapp.lab.procedures.density import steps as density_steps
from soilapp.lab.procedures.water_content import tares
from soilapp.lab.results import corrections
from soilapp.lab.results.mistakes import asking
from soilapp.lab.samples import projects, rapid_values
from soilapp.methods.density.kinds import Kind as DensityKind
from soilapp.methods.profile_file import built_in_text
from soilapp.methods.water_content.kinds import Kind
from soilapp.store import audit, tables
from soilapp.store.folder import DATABASE
from soilapp.store.opening import open_folder

TINS = 60
GROUND = [
    Soil("Firm brown slightly sandy CLAY", 24.1),
    Soil("Firm brown mottled grey CLAY", 27.8, "U"),
    Soil("Soft grey silty CLAY", 41.5),
    Soil("Soft dark grey CLAY", 46.2, "U"),
    Soil("Loose grey silty SAND", 23.4, "B"),
    Soil("Medium dense yellowish brown SAND", 17.9, "B"),
    Soil("Stiff bluish grey CLAY", 21.3, "U"),
    Soil("Very stiff bluish grey CLAY", 18.6),
]

# The ids that these get, from the order in which the story makes them. The first project is `FOOTBRIDGE`.
_DEPOT = 2
_PADDOCK = 3
_PRACTICAL = 4
_MISTYPED_TEST = 2


class _Sample(NamedTuple):
    id: int
    water_percent: float  # what it will turn out to have


class _DensityTest(NamedTuple):
    sample_id: int
    setup: density_steps.Setup
    taken: dict[str, str]


_EXTRUDED = density_steps.Setup(route="cylinder", preparation="Extruded from its tube")

# Each route once, on the tubes of the first two boreholes.
_DENSITY_TESTS = [
    _DensityTest(
        sample_id=2,
        setup=_EXTRUDED,
        taken={
            DensityKind.MASS: "167.42",
            DensityKind.DIAMETER: "38.0 38.1 37.9 38.0 38.1 38.0",
            DensityKind.LENGTH: "76.1 76.0 76.2",
        },
    ),
    _DensityTest(
        sample_id=4,
        setup=density_steps.Setup(route="tube", preparation="Left in its tube"),
        taken={
            DensityKind.FULL: "1532.40",
            DensityKind.BORE: "72.0",
            DensityKind.LENGTH: "150.0",
            DensityKind.GAP: "18.4 12.1",
            DensityKind.EMPTY: "684.15",
        },
    ),
    _DensityTest(
        sample_id=7,
        setup=density_steps.Setup(route="prism", preparation="Cut from a block"),
        taken={
            DensityKind.MASS: "254.80",
            DensityKind.LENGTH: "50.1 50.0 50.2 50.1",
            DensityKind.WIDTH: "49.9 50.0 50.0 49.9",
            DensityKind.HEIGHT: "50.3 50.2 50.2 50.3",
        },
    ),
    _DensityTest(
        sample_id=10,
        setup=density_steps.Setup(
            route="immersion",
            preparation="Lump, trimmed",
            filler=True,
            wax_density=Decimal("0.91"),
            water_c=Decimal(20),
        ),
        taken={
            DensityKind.MASS: "402.6",
            DensityKind.FILLED: "405.1",
            DensityKind.WAXED: "421.9",
            DensityKind.SUBMERGED: "193.7",
        },
    ),
    _DensityTest(
        sample_id=15,
        setup=density_steps.Setup(
            route="displacement", preparation="Lump, trimmed", wax_density=Decimal("0.91"), water_c=Decimal(20)
        ),
        taken={
            DensityKind.MASS: "93.0",
            DensityKind.WAXED: "97.6",
            DensityKind.RECEIVER: "250.0",
            DensityKind.RECEIVER_AND_FLUID: "300.8",
        },
    ),
]


def _set_up_lab(bench: Bench, act: Action) -> None:
    act.update(tables.SETTINGS, 1, demo=True)
    address = "A made-up lab. Its results describe no real ground."
    password = secrets.token_urlsafe()
    settings.set_up(act, "Demo Soil Laboratory", "UTC", "iso", "Demo Manager", "manager", password, address)
    people.add(act, "Demo Technician", "technician", "technician", secrets.token_urlsafe())
    people.add(act, "Demo Reviewer", "reviewer", "reviewer", secrets.token_urlsafe())
    bench.balance_id = instruments.add(act, "balance", name="Balance 1", readability=Decimal("0.01"), range_max=4200)
    bench.oven_id = instruments.add(act, "oven", name="Oven 1", temperature_c=105, forced_draught=True)
    instruments.add(act, "oven", name="Oven 2", temperature_c=50, forced_draught=True)
    instruments.add(act, "oven", name="Oven 3", temperature_c=105, forced_draught=True)
    instruments.add(act, "thermocouple", name="Probe 1", readability="0.1")
    instruments.add(act, "weights", name="Weight set 1", range_max=2500)
    instruments.add(act, "caliper", name="Calipers 1", readability="0.01", range_max=200)
    bench.calibrate(act)
    projects.add(act, "DEMO", name="Riverside footbridge", client="Example Consulting Engineers", other_units=True)
    projects.add(act, "DEMO-ASTM", name="Depot extension", client="Example Rail", profile="astm", depth_unit="ft")
    projects.add(act, "DEMO-AS", name="Paddock survey", client="Example Farms", profile="as")
    projects.add(act, "DEMO-CLASS", name="Soil mechanics practical", client="Example College", profile="teaching")
    in_house = (
        built_in_text("iso")
        .replace("ISO 17892-1:2014", "Demo in-house method WC-1")
        .replace("hours = 16", "hours = 18")
    )
    profiles.save(act, "in-house", in_house)


def _tare_tins(bench: Bench, act: Action) -> None:
    for number in range(1, TINS + 1):
        tin_id = containers.add(act, str(number), lidded=True)
        tares.weigh_empty(act, tin_id, bench.mass(19 + 3 * bench.random.random()))


def _receive_borehole(bench: Bench, project_id: int, name: str, count: int = len(GROUND)) -> list[_Sample]:
    received = []
    for index, soil in enumerate(GROUND[:count]):
        receive = partial(
            bench.receive, project_id=project_id, location=name, depth_m=0.5 + 1.25 * index, number=index + 1, soil=soil
        )
        sample_id = bench.do(receive)
        received.append(_Sample(sample_id, soil.water_percent * bench.random.uniform(0.93, 1.07)))
    return received


def _fill_tins(bench: Bench, samples: list[_Sample], first_tin: int) -> dict[int, float]:
    """Begin a test of each sample. Return each test's id, with the water content that it is to have."""
    tests = {}
    for tin, sample in enumerate(samples, first_tin):
        test_id = bench.do(partial(bench.fill, sample_id=sample.id, tin=tin))
        tests[test_id] = sample.water_percent
    return tests


def _unload_and_weigh(bench: Bench, tests: dict[int, float], finish: bool = True) -> None:
    bench.do(lambda act: bench.unload(act, *tests), minutes=30)
    for test_id, water_percent in tests.items():
        bench.do(partial(bench.weigh_dry, test_id=test_id, water_percent=water_percent, finish=finish))


def _correct_dry_mass(act: Action) -> None:
    dry = readings.current(act, _MISTYPED_TEST)[Kind.DRY, 0]
    value = readings.value_of(dry) + Decimal("0.09")
    corrections.correct_reading(act, dry["id"], "Last two digits swapped in typing", value=value, raw=str(value))


def _finished_work(bench: Bench) -> None:
    """Ordinary tests under each standard, and one each that is too small, repeated, salty, spilt and corrected."""
    bench.at(days=5)
    bh1 = _receive_borehole(bench, FOOTBRIDGE, "BH1")
    bh2 = _receive_borehole(bench, FOOTBRIDGE, "BH2")
    others = _receive_borehole(bench, _DEPOT, "B-1", count=3)
    others += _receive_borehole(bench, _PADDOCK, "Site 4", count=3)
    others += _receive_borehole(bench, _PRACTICAL, "Group A", count=3)
    deepest = bh2.pop()
    tests = _fill_tins(bench, bh1 + bh2 + others, first_tin=1)

    too_small = bench.do(lambda act: bench.fill(act, deepest.id, tin=30, share=0.6))
    tests[too_small] = deepest.water_percent

    repeated = bh1[2]
    replicate = bench.do(lambda act: bench.fill(act, repeated.id, tin=31))
    tests[replicate] = repeated.water_percent * 1.02

    silt = Soil("Very soft black estuarine SILT", 88)
    estuary = bench.do(lambda act: bench.receive(act, FOOTBRIDGE, "TP2", depth_m=0.4, number=1, soil=silt))
    salty = bench.do(lambda act: bench.fill(act, estuary, tin=34, salinity=35))
    tests[salty] = silt.water_percent

    spilt = bench.do(lambda act: bench.fill(act, bh1[0].id, tin=32))
    bench.do(lambda act: determinations.abandon(act, spilt, "Spilt on the way to the oven", retest=False))

    bench.do(lambda act: bench.load(act, *tests), minutes=25 * 60)
    _unload_and_weigh(bench, tests)
    bench.do(_correct_dry_mass)


def _densities_and_rapid_values(bench: Bench, act: Action) -> None:
    """Each density uses the water content already found for its sample."""
    for test in _DENSITY_TESTS:
        test_id = bench.density(act, test.sample_id, test.setup, **test.taken)
        density_steps.finish(act, test_id)
        water_contents = density_steps.linkable(act, act.get(tables.DETERMINATIONS, test_id))
        density_steps.link(act, test_id, water_contents[0]["id"])
    rapid_values.note(act, 1, "microwave", Decimal("25.9"))
    rapid_values.note(act, 5, "carbide", Decimal("21.5"))
    rapid_values.note(act, 6, "sand_bath", Decimal("18.4"))


def _constant_mass(bench: Bench) -> None:
    """A peat, dried in the cool oven until its mass stops changing."""
    bench.at(days=3)
    peat = Soil("Spongy dark brown fibrous PEAT", 310)
    sample_id = bench.do(lambda act: bench.receive(act, FOOTBRIDGE, "TP1", depth_m=0.8, number=1, soil=peat))
    test_id = bench.do(lambda act: bench.fill(act, sample_id, tin=33, share=3, organic=True))
    cool_oven = bench.oven_id + 1

    def dry(hours: int, water_percent: float, finish: bool = False) -> None:
        bench.do(lambda act: bench.load(act, test_id, oven_id=cool_oven), minutes=hours * 60)
        _unload_and_weigh(bench, {test_id: water_percent}, finish)

    dry(hours=20, water_percent=268.0)
    dry(hours=8, water_percent=299.0)
    dry(hours=14, water_percent=309.9)
    dry(hours=4, water_percent=310.1, finish=True)


def _work_in_hand(bench: Bench) -> None:
    """A tin at every step, for the visitor to carry on with."""
    bench.at(hours=21)
    overnight = _fill_tins(bench, _receive_borehole(bench, FOOTBRIDGE, "BH3"), first_tin=1)
    bench.do(lambda act: bench.load(act, *overnight))
    weighed, cool, also_cool, still_warm, *_left_in_the_oven = overnight

    bench.at(minutes=100)
    _unload_and_weigh(bench, {weighed: overnight[weighed]}, finish=False)
    bench.do(lambda act: bench.unload(act, cool, also_cool))
    today = _receive_borehole(bench, FOOTBRIDGE, "BH4")
    drying = _fill_tins(bench, today[:3], first_tin=11)
    third_oven = bench.oven_id + 2
    bench.do(lambda act: bench.load(act, *drying, oven_id=third_oven))

    bench.at(minutes=8)
    bench.do(lambda act: bench.unload(act, still_warm))
    _fill_tins(bench, today[3:5], first_tin=14)
    bench.do(lambda act: bench.density(act, today[1].id, _EXTRUDED, mass="169.10"))


def _give_due_dates(act: Action) -> None:
    """One project is late, and two are due soon."""
    for project_id, days in ((FOOTBRIDGE, 3), (_DEPOT, -1), (_PADDOCK, 10)):
        due_on = act.today + timedelta(days=days)
        for wanted in asking.still_to_issue(act, project_id):
            asking.set_due_date(act, wanted, due_on, "Agreed with the client")


def _build(lab: Lab, samples: int, progress: Callable[[int], None]) -> None:
    lab.db.run("PRAGMA synchronous=OFF")  # made-up work can be made again
    bench = Bench(lab.folder, lab.db, lab.now)
    bench.at(days=345)
    bench.do(partial(_set_up_lab, bench))
    bench.user_id = TECHNICIAN
    bench.checks_daily = True
    bench.at(days=60)
    bench.do(partial(bench.calibrate, but="Probe 1"))
    bench.at(days=6)
    bench.do(partial(_tare_tins, bench))
    _finished_work(bench)
    bench.do(partial(_densities_and_rapid_values, bench))
    _constant_mass(bench)
    office.review_and_issue(bench)
    _work_in_hand(bench)
    bench.at(minutes=0)
    bench.do(_give_due_dates)
    bench.do(lambda act: None)  # so that today's balance check is done
    archive.fill(bench, GROUND, samples, progress)


def fill(path: Path, samples: int, progress: Callable[[int], None]) -> None:
    """Build the demo in an empty folder. One that holds a demo already is left as it is."""
    if path.is_dir() and any(path.iterdir()) and not (path / DATABASE).exists():
        raise Refusal(f"{path} holds other files: give the demo an empty folder, or leave out --data.")
    folder = open_folder(path)
    with visit(folder) as lab:
        if not lab.settings["demo"]:
            if audit.head(lab.db) != audit.NO_ENTRIES:
                raise Refusal(f"{folder.path} holds a real lab: give the demo an empty folder, or leave out --data.")
            _build(lab, samples, progress)
    folder.close()
