"""Finding things by what people call them, for a kept form whose row ids cannot be trusted."""

from soilapp.lab.core.context import Lab
from soilapp.lab.determinations import containers, determinations
from soilapp.lab.determinations.determinations import Test
from soilapp.lab.equipment import instruments
from soilapp.lab.samples import projects, samples
from soilapp.store.rows.determinations import (
    ContainerRow,
)
from soilapp.store.rows.equipment import EquipmentKind, EquipmentRow
from soilapp.store.rows.samples import ProjectRow

_DETAILS_FOLLOW = " · "  # a list shows "Balance 1 · 0.01 g", and "J2602 · Mill Lane"


def tin(lab: Lab, number: str) -> ContainerRow | None:
    return lab.db.one_as(ContainerRow, "SELECT * FROM containers WHERE number = ?", number)


def test_in_tin(lab: Lab, number: str) -> Test | None:
    container = tin(lab, number)
    if not container:
        return None
    determination_id = containers.holding(lab, container["id"])
    return determinations.described(lab, determination_id) if determination_id else None


def tests_with_no_tin(lab: Lab, project_ref: str, sample_title: str) -> list[Test]:
    """The tests under way on this sample that use no tin."""
    sql = f"{determinations.SELECT} WHERE p.ref = ? AND d.state = 'open' AND d.container_id IS NULL ORDER BY d.id"
    return [test for test in lab.db.all_as(Test, sql, project_ref) if samples.title(test) == sample_title]


def project(lab: Lab, listed_as: str) -> ProjectRow | None:
    """The project that a list showed as these words: its reference, with or without its name."""
    exact = projects.by_ref(lab, listed_as)
    if exact:
        return exact
    ref, _, _ = listed_as.partition(_DETAILS_FOLLOW)
    return projects.by_ref(lab, ref)


def instrument(lab: Lab, kinds: tuple[EquipmentKind, ...], listed_as: str) -> EquipmentRow | None:
    """The instrument in use that a list showed as these words: its name, with or without its details."""
    name, _, _ = listed_as.rpartition(_DETAILS_FOLLOW)
    for candidate in instruments.in_use(lab, *kinds):
        if candidate["name"] in (listed_as, name):
            return candidate
    return None
