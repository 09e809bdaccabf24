"""The procedure of each method in the catalogue. An unknown key raises `KeyError`."""

from typing import Any

from soilapp.lab.procedures.density.procedure import PROCEDURE as DENSITY
from soilapp.lab.procedures.procedure import Procedure
from soilapp.lab.procedures.water_content.procedure import PROCEDURE as WATER_CONTENT

PROCEDURES: dict[str, Procedure[Any]] = {
    "water_content": WATER_CONTENT,
    "density": DENSITY,
}


def is_a_methods_table(table: str) -> bool:
    return any(table in procedure.tables for procedure in PROCEDURES.values())
