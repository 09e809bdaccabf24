"""Years of finished work, for trying the app at size."""

from collections.abc import Callable
from datetime import timedelta
from functools import partial

from soilapp.demo.bench import REVIEWER, Bench, Soil
from soilapp.lab.core import codes
from soilapp.lab.core.context import Action, Lab
from soilapp.lab.determinations import containers
from soilapp.lab.procedures.water_content import tares
from soilapp.lab.results import review
from soilapp.lab.samples import projects, samples

TRAY = 100
PROJECT = 500
SAMPLES_A_HOLE = 20


def _tins(bench: Bench, act: Action) -> None:
    for number in range(TRAY):
        known = codes.find(act, f"A{number + 1}")
        tares.weigh_empty(
            act,
            (known and known.id) or containers.add(act, f"A{number + 1}", lidded=True),
            bench.mass(19 + number / 50),
        )


def _begin_tray(bench: Bench, ground: list[Soil], numbers: range, act: Action) -> dict[int, float]:
    ref = f"JOB-{numbers[0] // PROJECT + 1:04d}"
    project = projects.by_ref(act, ref)
    project_id = (
        project["id"] if project else projects.add(act, ref, name="Past work", client="Example Client", closed=True)
    )
    tests = {}
    for number in numbers:
        hole, place = divmod(number % PROJECT, SAMPLES_A_HOLE)
        soil = ground[place * len(ground) // SAMPLES_A_HOLE]
        sample_id = bench.receive(act, project_id, f"BH{hole + 1}", 0.5 + place, place + 1, soil, tests=[])
        tests[bench.fill(act, sample_id, f"A{number % TRAY + 1}")] = soil.water_percent * bench.random.uniform(0.9, 1.1)
    bench.load(act, *tests)
    return tests


def _end_tray(bench: Bench, tests: dict[int, float], act: Action) -> None:
    bench.unload(act, *tests)
    for test_id, water in tests.items():
        bench.weigh_dry(act, test_id, water)


def _approve(tests: dict[int, float], act: Action) -> None:
    for test_id in tests:
        review.approve(act, test_id)


def fill(bench: Bench, ground: list[Soil], total: int, progress: Callable[[int], None]) -> None:
    """A tray a day, ending before the demo's own week."""
    present = samples.count(Lab(bench.folder, bench.db, lambda: bench.time))
    wanted = total - present
    if wanted <= 0:
        return
    bench.at(days=10 + wanted // TRAY)
    for first in range(0, wanted, TRAY):
        began, numbers = bench.time, range(first, min(first + TRAY, wanted))
        if first % (TRAY * 150) == 0:
            bench.do(bench.calibrate)
            bench.do(partial(_tins, bench))
        tests = bench.do(partial(_begin_tray, bench, ground, numbers), minutes=17 * 60)
        bench.do(partial(_end_tray, bench, tests))
        bench.do(partial(_approve, tests), by=REVIEWER)
        bench.time = began + timedelta(days=1)
        if numbers.stop % 5000 == 0:
            progress(present + numbers.stop)
