"""Finding things by what people call them, for a kept form whose row ids cannot be trusted."""

from soilapp.lab.core.context import Lab
from soilapp.lab.determinations import containers, determinations
from soilapp.lab.equipment import instruments
from soilapp.lab.samples import projects, samples
from soilapp.store.database import Row

_DETAILS_FOLLOW = " · "  # a list shows "Balance 1 · 0.01 g", and "J2602 · Mill Lane"


def tin(lab: Lab, number: str) -> Row | None:
    return lab.db.one("SELECT * FROM containers WHERE number = ?", number)


def test_in_tin(lab: Lab, number: str) -> Row | None:
    found = tin(lab, number)
    determination_id = containers.holding(lab, found["id"]) if found else None
    return determinations.described(lab, determination_id) if determination_id else None


def tests_with_no_tin(lab: Lab, project_ref: str, sample_title: str) -> list[Row]:
    """Those that are under way on this sample."""
    sql = f"{determinations.SELECT} WHERE p.ref = ? AND d.state = 'open' AND d.container_id IS NULL ORDER BY d.id"
    return [test for test in lab.db.all(sql, project_ref) if samples.title(test) == sample_title]


def project(lab: Lab, listed_as: str) -> Row | None:
    return projects.by_ref(lab, listed_as) or projects.by_ref(lab, listed_as.partition(_DETAILS_FOLLOW)[0])


def instrument(lab: Lab, kinds: tuple[str, ...], listed_as: str) -> Row | None:
    names = (listed_as, listed_as.rpartition(_DETAILS_FOLLOW)[0])
    return next((row for row in instruments.in_use(lab, *kinds) if row["name"] in names), None)
