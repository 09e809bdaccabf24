"""Running the worked cases of density."""

import json
from decimal import Decimal
from pathlib import Path
from typing import Any

from soilapp.methods import profile_reader
from soilapp.methods.density.assessment import Figure, assess
from soilapp.methods.density.kinds import Kind
from soilapp.methods.density.profile import BUILT_IN_FILE, DensityProfile
from soilapp.methods.density.record import DensityRecord
from soilapp.methods.worked_cases import Outcome, as_line, codes_that_count, optional_number

_CASES = Path(__file__).with_name("cases") / "density.jsonl"
_COMPARED: tuple[Figure, ...] = ("volume_cm3", "bulk", "dry")
# A case names a reading by its kind and unit, such as `mass_g`, except for these.
_OTHER_NAMES = {"gaps_mm": Kind.GAP, "fluid_density": Kind.FLUID_DENSITY, "wax_density": Kind.WAX_DENSITY}


def _readings(case: dict[str, Any]) -> dict[Kind, list[Decimal]]:
    values = {}
    for name, given in case.items():
        if "_" not in name:
            continue
        kind = _OTHER_NAMES.get(name) or name.rpartition("_")[0]
        texts = [given] if isinstance(given, str) else given
        values[Kind(kind)] = [Decimal(text) for text in texts]
    return values


def _run_case(profile: DensityProfile, case: dict[str, Any]) -> Outcome:
    values = _readings(case)
    record = DensityRecord(
        route=case["method"],
        values=values,
        filler=Kind.FILLED in values,
        wax=Kind.WAXED in values,
        water_content=optional_number(case.get("w")),
    )
    assessment = assess(profile, record)
    expected = [case["expect"].get(name) for name in _COMPARED]
    got = [assessment.reported.get(name) for name in _COMPARED]
    return Outcome(
        id=case["id"],
        about=f"density: {case['method']}",
        expected=as_line(*expected, *case["expect"]["codes"]),
        got=as_line(*got, *codes_that_count(assessment.findings)),
    )


def run() -> list[Outcome]:
    profile = profile_reader.read_file(DensityProfile, BUILT_IN_FILE)
    lines = _CASES.read_text(encoding="utf-8").splitlines()
    return [_run_case(profile, json.loads(line)) for line in lines]
