"""Worked cases, computed apart from this code in exact fractions, and what the installed code makes of them."""

import csv
import json
from dataclasses import dataclass
from datetime import UTC, datetime
from decimal import Decimal
from pathlib import Path
from typing import Any

from soilapp.methods.density import assessment as density
from soilapp.methods.findings import Finding
from soilapp.methods.profile_file import built_in, built_in_text, parse_density
from soilapp.methods.water_content.assessment import Step, assess
from soilapp.methods.water_content.profile import LabOptions
from soilapp.methods.water_content.record import Record, Salinity, Specimen, Stay, Weighing
from soilapp.text.rounding import hours

CASES = Path(__file__).parent / "cases"


@dataclass(frozen=True)
class Outcome:
    id: str
    about: str
    expected: str
    got: str

    @property
    def passed(self) -> bool:
        return self.expected == self.got


def _rows(name: str) -> list[dict[str, str]]:
    with open(CASES / name, newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def _optional(text: str | None) -> Decimal | None:
    return Decimal(text) if text else None


def _line(*parts: str | None) -> str:
    return "; ".join(filter(None, parts))


def _codes(findings: tuple[Finding, ...]) -> list[str]:
    return sorted(finding.code for finding in findings if finding.weight != "advice")


def _water_content(row: dict[str, str]) -> Outcome:
    salinity = _optional(row["salinity_mg_g"])
    record = Record(
        specimen=Specimen(
            soil=row["material"] or "unknown",
            max_particle_mm=_optional(row["max_particle_mm"]),
            salinity=None if salinity is None else Salinity(amount=salinity),
        ),
        container=Weighing(Decimal(row["container_g"])),
        moist=Weighing(Decimal(row["wet_g"])),
        untimed_dry=Weighing(Decimal(row["dry_g"])),
        untimed_oven_c=_optional(row["oven_c"]),
    )
    found = assess(built_in(row["standard"]), LabOptions(), record)
    expected = _line(row["expect_w"], row["expect_w_fl"], *sorted(row["expect_codes"].split()))
    return Outcome(
        row["id"],
        f"{row['standard']}: {row['why']}",
        expected,
        _line(found.reported, found.fluid_content, *_codes(found.findings)),
    )


def _drying(row: dict[str, str]) -> Outcome:
    start, stays, spent = datetime(2026, 1, 1, tzinfo=UTC), [], Decimal(0)
    for weighing in row["oven_hours:mass_g"].split():
        total, mass_g = map(Decimal, weighing.split(":"))
        stays.append(
            Stay(
                temperature_c=Decimal(row["oven_c"]), forced_draught=row["forced_draught"] == "yes",
                entered=start + hours(spent), left=start + hours(total), weighing=Weighing(mass_g),
            )
        )  # fmt: skip
        spent = total
    record = Record(
        specimen=Specimen(soil=row["soil"]),
        container=Weighing(Decimal(row["container_g"])),
        moist=Weighing(Decimal(row["wet_g"])),
        stays=tuple(stays),
    )
    is_dry = assess(built_in(row["standard"]), LabOptions(), record).next_step is Step.FINISH
    words = {True: "dry", False: "not dry"}
    return Outcome(row["id"], f"{row['standard']}: {row['why']}", words[row["expect_dry"] == "yes"], words[is_dry])


def _density(case: dict[str, Any]) -> Outcome:
    kinds = {"gaps_mm": "gap", "fluid_density": "fluid_density", "wax_density": "wax_density"}
    values = {
        kinds.get(key, key.rpartition("_")[0]): [
            Decimal(text) for text in ([given] if isinstance(given, str) else given)
        ]
        for key, given in case.items()
        if "_" in key
    }
    record = density.DensityRecord(
        route=case["method"],
        values=values,
        filler="filled" in values,
        wax="waxed" in values,
        water_content=_optional(case.get("w")),
    )
    found, names = density.assess(parse_density(built_in_text("density")), record), ("volume_cm3", "bulk", "dry")
    expected = _line(*map(case["expect"].get, names), *case["expect"]["codes"])
    return Outcome(
        case["id"],
        f"density: {case['method']}",
        expected,
        _line(*map(found.reported.get, names), *_codes(found.findings)),
    )


def run_all() -> list[Outcome]:
    densities = map(json.loads, (CASES / "density.jsonl").read_text(encoding="utf-8").splitlines())
    return [
        *map(_water_content, _rows("water_content.csv")),
        *map(_drying, _rows("drying.csv")),
        *map(_density, densities),
    ]
