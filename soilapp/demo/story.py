"""The demo lab's last few days."""

import secrets
from collections.abc import Callable
from decimal import Decimal
from functools import partial
from pathlib import Path
from typing import Any

from soilapp.demo import archive, office
from soilapp.demo.bench import TECHNICIAN, Bench, Soil
from soilapp.errors import Refusal
from soilapp.lab.admin import people, profiles, settings
from soilapp.lab.core.context import Action
from soilapp.lab.determinations import containers, determinations, readings
from soilapp.lab.equipment import instruments
from soilapp.lab.perform import visit
from soilapp.lab.procedures.density import steps as density_steps
from soilapp.lab.procedures.water_content import tares
from soilapp.lab.results import corrections
from soilapp.lab.samples import projects, rapid_values
from soilapp.methods.profile_file import built_in_text
from soilapp.store import audit, tables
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


def _found(bench: Bench, act: Action) -> None:
    act.update(tables.SETTINGS, 1, demo=True, postal_address="A made-up lab. Its results describe no real ground.")
    settings.set_up(act, "Demo Soil Laboratory", "UTC", "iso", "Demo Manager", "manager", secrets.token_urlsafe())
    for role in ("technician", "reviewer"):
        people.add(act, f"Demo {role.title()}", role, role, secrets.token_urlsafe())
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
    own = (
        built_in_text("iso")
        .replace("ISO 17892-1:2014", "Demo in-house method WC-1")
        .replace("hours = 16", "hours = 18")
    )
    profiles.save(act, "in-house", own)


def _tare_tins(bench: Bench, act: Action) -> None:
    for number in range(1, TINS + 1):
        tares.weigh_empty(
            act, containers.add(act, str(number), lidded=True), bench.mass(19 + 3 * bench.random.random())
        )


def _borehole(bench: Bench, project_id: int, name: str, count: int = len(GROUND)) -> list[tuple[int, float]]:
    """Each sample's id, and the water content that it will turn out to have."""
    return [
        (
            bench.do(
                partial(
                    bench.receive, project_id=project_id, location=name, depth_m=0.5 + 1.25 * n, number=n + 1, soil=soil
                )
            ),
            soil.water_percent * bench.random.uniform(0.93, 1.07),
        )
        for n, soil in enumerate(GROUND[:count])
    ]


def _fill(bench: Bench, ground: list[tuple[int, float]], first_tin: int) -> dict[int, float]:
    return {
        bench.do(partial(bench.fill, sample_id=sample_id, tin=first_tin + n)): water
        for n, (sample_id, water) in enumerate(ground)
    }


def _dry(bench: Bench, tests: dict[int, float], finish: bool = True) -> None:
    bench.do(lambda act: bench.unload(act, *tests), minutes=30)
    for test_id, water in tests.items():
        bench.do(partial(bench.weigh_dry, test_id=test_id, water_percent=water, finish=finish))


def _finished_work(bench: Bench) -> None:
    bench.at(days=5)
    first, second = _borehole(bench, 1, "BH1"), _borehole(bench, 1, "BH2")
    others = [
        sample
        for project_id, name in ((2, "B-1"), (3, "Site 4"), (4, "Group A"))
        for sample in _borehole(bench, project_id, name, 3)
    ]
    tests = _fill(bench, [*first, *second[:-1], *others], 1)
    tests[bench.do(lambda act: bench.fill(act, second[-1][0], 30, share=0.6))] = second[-1][1]
    tests[bench.do(lambda act: bench.fill(act, first[2][0], 31))] = first[2][1] * 1.02
    estuary = bench.do(lambda act: bench.receive(act, 1, "TP2", 0.4, 1, Soil("Very soft black estuarine SILT", 88)))
    tests[bench.do(lambda act: bench.fill(act, estuary, 34, salinity=35))] = 88.0
    spilt = bench.do(lambda act: bench.fill(act, first[0][0], 32))
    bench.do(lambda act: determinations.abandon(act, spilt, "Spilt on the way to the oven", retest=False))
    bench.do(lambda act: bench.load(act, *tests), minutes=25 * 60)
    _dry(bench, tests)

    def mend(act: Action) -> None:
        dry = readings.current(act, 2)["dry", 0]
        value = Decimal(dry["value"]) + Decimal("0.09")
        corrections.correct_reading(act, dry["id"], "Last two digits swapped in typing", value=value, raw=str(value))

    bench.do(mend)


def _densities(bench: Bench) -> None:
    """Each route once, on the tubes of the first two boreholes, with the water contents already found there."""
    lump: dict[str, Any] = {"preparation": "Lump, trimmed", "wax_density": Decimal("0.91"), "water_c": Decimal(20)}
    plans: dict[int, tuple[density_steps.Setup, dict[str, str]]] = {
        2: (
            density_steps.Setup(route="cylinder", preparation="Extruded from its tube"),
            {"mass": "167.42", "diameter": "38.0 38.1 37.9 38.0 38.1 38.0", "length": "76.1 76.0 76.2"},
        ),
        4: (
            density_steps.Setup(route="tube", preparation="Left in its tube"),
            {"full": "1532.40", "bore": "72.0", "length": "150.0", "gap": "18.4 12.1", "empty": "684.15"},
        ),
        7: (
            density_steps.Setup(route="prism", preparation="Cut from a block"),
            {
                "mass": "254.80",
                "length": "50.1 50.0 50.2 50.1",
                "width": "49.9 50.0 50.0 49.9",
                "height": "50.3 50.2 50.2 50.3",
            },
        ),
        10: (
            density_steps.Setup(route="immersion", filler=True, **lump),
            {"mass": "402.6", "filled": "405.1", "waxed": "421.9", "submerged": "193.7"},
        ),
        15: (
            density_steps.Setup(route="displacement", **lump),
            {"mass": "93.0", "waxed": "97.6", "receiver": "250.0", "receiver_and_fluid": "300.8"},
        ),
    }

    def work(act: Action) -> None:
        for sample_id, (setup, taken) in plans.items():
            test_id = bench.density(act, sample_id, setup, **taken)
            density_steps.finish(act, test_id)
            density_steps.link(
                act, test_id, density_steps.linkable(act, act.get(tables.DETERMINATIONS, test_id))[0]["id"]
            )
        for sample_id, method, value in ((1, "microwave", "25.9"), (5, "carbide", "21.5"), (6, "sand_bath", "18.4")):
            rapid_values.note(act, sample_id, method, Decimal(value))

    bench.do(work)


def _constant_mass(bench: Bench) -> None:
    bench.at(days=3)
    peat = Soil("Spongy dark brown fibrous PEAT", 310)
    sample_id = bench.do(lambda act: bench.receive(act, 1, "TP1", 0.8, 1, peat))
    test_id = bench.do(lambda act: bench.fill(act, sample_id, 33, share=3, organic=True))
    for hours, water in ((20, 268.0), (8, 299.0), (14, 309.9), (4, 310.1)):
        bench.do(lambda act: bench.load(act, test_id, oven_id=bench.oven_id + 1), minutes=hours * 60)
        _dry(bench, {test_id: water}, finish=hours == 4)


def _work_in_hand(bench: Bench) -> None:
    bench.at(hours=21)
    overnight = _fill(bench, _borehole(bench, 1, "BH3"), 1)
    bench.do(lambda act: bench.load(act, *overnight))
    ids = list(overnight)
    bench.at(minutes=100)
    _dry(bench, {test_id: overnight[test_id] for test_id in ids[:1]}, finish=False)
    bench.do(lambda act: bench.unload(act, *ids[1:3]))
    today = _borehole(bench, 1, "BH4")
    drying = _fill(bench, today[:3], 11)
    bench.do(lambda act: bench.load(act, *drying, oven_id=bench.oven_id + 2))
    bench.at(minutes=8)
    bench.do(lambda act: bench.unload(act, ids[3]))
    _fill(bench, today[3:5], 14)
    extruded = density_steps.Setup(route="cylinder", preparation="Extruded from its tube")
    bench.do(lambda act: bench.density(act, today[1][0], extruded, mass="169.10"))


def fill(path: Path, samples: int, progress: Callable[[int], None]) -> None:
    """Build the demo in an empty folder. One that holds a demo already is left as it is."""
    if path.is_dir() and any(path.iterdir()) and not (path / "soilapp.db").exists():
        raise Refusal(f"{path} holds other files: give the demo an empty folder, or leave out --data.")
    folder = open_folder(path)
    with visit(folder) as lab:
        if not lab.settings["demo"]:
            if audit.head(lab.db)[0]:
                raise Refusal(f"{folder.path} holds a real lab: give the demo an empty folder, or leave out --data.")
            lab.db.run("PRAGMA synchronous=OFF")  # made-up work can be made again
            bench = Bench(folder, lab.db, lab.now)
            bench.at(days=345)
            bench.do(partial(_found, bench))
            bench.user_id, bench.checks_daily = TECHNICIAN, True
            bench.at(days=60)
            bench.do(partial(bench.calibrate, but="Probe 1"))
            bench.at(days=6)
            bench.do(partial(_tare_tins, bench))
            for chapter in (_finished_work, _densities, _constant_mass, office.review_and_issue, _work_in_hand):
                chapter(bench)
            bench.at(minutes=0)
            bench.do(lambda act: None)  # so that today's balance check is done
            archive.fill(bench, GROUND, samples, progress)
    folder.close()
