"""What a new lab has done so far, of the things that it should do in its first hour."""

from typing import NamedTuple

from soilapp.lab.core.context import Lab
from soilapp.methods.equipment import EquipmentKind


class Progress(NamedTuple):
    """Each stays true when what was added is later retired or deactivated, so that the list does not come back."""

    has_colleague: bool
    has_balance: bool
    has_oven: bool
    has_tins: bool


def _has_instrument(lab: Lab, kind: EquipmentKind) -> bool:
    return bool(lab.db.value("SELECT 1 FROM equipment WHERE kind = ? LIMIT 1", kind))


def progress(lab: Lab) -> Progress:
    return Progress(
        has_colleague=bool(lab.db.value("SELECT 1 FROM users LIMIT 1 OFFSET 1")),
        has_balance=_has_instrument(lab, "balance"),
        has_oven=_has_instrument(lab, "oven"),
        has_tins=bool(lab.db.value("SELECT 1 FROM containers LIMIT 1")),
    )


def has_samples(lab: Lab) -> bool:
    return bool(lab.db.value("SELECT 1 FROM samples WHERE status != 'void' LIMIT 1"))
