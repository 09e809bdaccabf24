"""Years of finished work, for trying the app at size."""

from collections.abc import Callable
from datetime import timedelta
from functools import partial

from soilapp.demo.bench import REVIEWER, Bench, Soil
from soilapp.lab.core import codes
from soilapp.lab.core.context import Action
from soilapp.lab.determinations import containers
from soilapp.lab.procedures.water_content import tares
from soilapp.lab.results import review
from soilapp.lab.samples import projects, samples

TRAY = 100  # tins
PROJECT = 500  # samples
SAMPLES_A_HOLE = 20
_TRAYS_A_CALIBRATION = 150
_SAMPLES_A_PROGRESS_REPORT = 5000


def _tare_tins(bench: Bench, act: Action) -> None:
    for index in range(TRAY):
        number = f"A{index + 1}"
        known = codes.find(act, number)
        tin_id = known.id if known and known.id else containers.add(act, number, lidded=True)
        tares.weigh_empty(act, tin_id, bench.mass(19 + index / 50))


def _project_ref(numbers: range) -> str:
    return f"JOB-{numbers.start // PROJECT + 1:04d}"


def _find_or_add_project(act: Action, ref: str) -> int:
    if project := projects.by_ref(act, ref):
        return project["id"]
    return projects.add(act, ref, name="Past work", client="Example Client")


def _begin_tray(bench: Bench, ground: list[Soil], numbers: range, act: Action) -> dict[int, float]:
    """Receive, weigh and load these samples. Return each test's id, with the water content that it is to have."""
    project_id = _find_or_add_project(act, _project_ref(numbers))
    tests = {}
    for number in numbers:
        hole, place = divmod(number % PROJECT, SAMPLES_A_HOLE)
        soil = ground[place * len(ground) // SAMPLES_A_HOLE]
        sample_id = bench.receive(
            act, project_id, f"BH{hole + 1}", depth_m=0.5 + place, number=place + 1, soil=soil, tests=[]
        )
        water_percent = soil.water_percent * bench.random.uniform(0.9, 1.1)
        test_id = bench.fill(act, sample_id, tin=f"A{number % TRAY + 1}")
        tests[test_id] = water_percent
    bench.load(act, *tests)
    return tests


def _end_tray(bench: Bench, tests: dict[int, float], act: Action) -> None:
    bench.unload(act, *tests)
    for test_id, water in tests.items():
        bench.weigh_dry(act, test_id, water)


def _approve(tests: dict[int, float], act: Action) -> None:
    for test_id in tests:
        review.approve(act, test_id)


def _close_project(ref: str, act: Action) -> None:
    projects.edit(act, _find_or_add_project(act, ref), ref=ref, closed=True)


def fill(bench: Bench, ground: list[Soil], total: int, progress: Callable[[int], None]) -> None:
    """Bring the lab up to `total` samples, at a tray a day, ending before the demo's own week."""
    present = samples.count(bench.lab())
    wanted = total - present
    if wanted <= 0:
        return
    bench.at(days=10 + wanted // TRAY)
    for first in range(0, wanted, TRAY):
        began = bench.time
        numbers = range(first, min(first + TRAY, wanted))
        if first % (TRAY * _TRAYS_A_CALIBRATION) == 0:
            bench.do(bench.calibrate)
            bench.do(partial(_tare_tins, bench))
        tests = bench.do(partial(_begin_tray, bench, ground, numbers), minutes=17 * 60)
        bench.do(partial(_end_tray, bench, tests))
        bench.do(partial(_approve, tests), by=REVIEWER)
        if numbers.stop % PROJECT == 0 or numbers.stop == wanted:
            bench.do(partial(_close_project, _project_ref(numbers)))
        bench.time = began + timedelta(days=1)
        if numbers.stop % _SAMPLES_A_PROGRESS_REPORT == 0:
            progress(present + numbers.stop)
