"""Running the worked cases of water content and of drying."""

import csv
from datetime import UTC, datetime
from decimal import Decimal
from pathlib import Path

from soilapp.methods.soils import as_soil
from soilapp.methods.water_content.assessment import Step, assess
from soilapp.methods.water_content.built_in import built_in
from soilapp.methods.water_content.profile import LabOptions
from soilapp.methods.water_content.record import Record, Salinity, Specimen, Stay, Weighing
from soilapp.methods.worked_cases import Outcome, as_line, codes_that_count, optional_number
from soilapp.text.rounding import hours

CASES = Path(__file__).with_name("cases")
_ANY_MOMENT = datetime(2026, 1, 1, tzinfo=UTC)


def _read(name: str) -> list[dict[str, str]]:
    with open(CASES / name, newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def _water_content_case(case: dict[str, str]) -> Outcome:
    salinity = optional_number(case["salinity_mg_g"])
    record = Record(
        specimen=Specimen(
            soil=as_soil(case["material"] or "unknown"),
            max_particle_mm=optional_number(case["max_particle_mm"]),
            salinity=None if salinity is None else Salinity(amount=salinity),
        ),
        container=Weighing(Decimal(case["container_g"])),
        moist=Weighing(Decimal(case["wet_g"])),
        untimed_dry=Weighing(Decimal(case["dry_g"])),
        untimed_oven_c=optional_number(case["oven_c"]),
    )
    assessment = assess(built_in(case["standard"]), LabOptions(), record)
    return Outcome(
        id=case["id"],
        about=f"{case['standard']}: {case['why']}",
        expected=as_line(case["expect_w"], case["expect_w_fl"], *sorted(case["expect_codes"].split())),
        got=as_line(assessment.reported, assessment.fluid_content, *codes_that_count(assessment.findings)),
    )


def _stays(case: dict[str, str]) -> tuple[Stay, ...]:
    """Each weighing is written as the hours in the oven so far, and the mass: `6:300.20`."""
    stays = []
    hours_before = Decimal(0)
    for weighing in case["oven_hours:mass_g"].split():
        hours_so_far, mass_g = map(Decimal, weighing.split(":"))
        stay = Stay(
            temperature_c=Decimal(case["oven_c"]),
            forced_draught=case["forced_draught"] == "yes",
            entered=_ANY_MOMENT + hours(hours_before),
            left=_ANY_MOMENT + hours(hours_so_far),
            weighing=Weighing(mass_g),
        )
        stays.append(stay)
        hours_before = hours_so_far
    return tuple(stays)


def _drying_case(case: dict[str, str]) -> Outcome:
    record = Record(
        specimen=Specimen(soil=as_soil(case["soil"])),
        container=Weighing(Decimal(case["container_g"])),
        moist=Weighing(Decimal(case["wet_g"])),
        stays=_stays(case),
    )
    assessment = assess(built_in(case["standard"]), LabOptions(), record)
    return Outcome(
        id=case["id"],
        about=f"{case['standard']}: {case['why']}",
        expected="dry" if case["expect_dry"] == "yes" else "not dry",
        got="dry" if assessment.next_step is Step.FINISH else "not dry",
    )


def run() -> list[Outcome]:
    water_contents = [_water_content_case(case) for case in _read("water_content.csv")]
    dryings = [_drying_case(case) for case in _read("drying.csv")]
    return water_contents + dryings
