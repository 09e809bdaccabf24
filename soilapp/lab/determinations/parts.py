"""A test that needs tins has parts. Each is an ordinary water content test, with a role in the whole.

So a tin still holds one specimen, and ovens, trays, scans and corrections treat it like any other.
`core/result_rule.py` says whether it is also a result in its own right.
"""

from typing import NamedTuple

from soilapp.lab.core.context import Action, Lab
from soilapp.lab.core.result_rule import is_result
from soilapp.methods.catalogue import METHODS
from soilapp.methods.method import Role
from soilapp.store import tables
from soilapp.store.rows.determinations import DeterminationRow, PartRow


class Part(NamedTuple):
    link_id: int
    role: Role
    idx: int
    test: DeterminationRow
    in_use: bool  # it has been neither abandoned nor moved to another sample


def linked_to(lab: Lab, whole: DeterminationRow) -> list[Part]:
    """Every part of a test, dry yet or not, in the order that they were added."""
    method = METHODS[whole["method"]]
    if not method.roles:
        return []
    sql = "SELECT * FROM parts WHERE whole_id = ? AND NOT withdrawn ORDER BY id"
    linked = []
    for link in lab.db.all_as(PartRow, sql, whole["id"]):
        test = lab.get(tables.DETERMINATIONS, link["part_id"])
        in_use = test["state"] != "abandoned" and test["sample_id"] == whole["sample_id"]
        linked.append(Part(link["id"], method.role(link["role"]), link["idx"], test, in_use))
    return linked


def in_use(lab: Lab, whole: DeterminationRow) -> list[Part]:
    """The test's parts that have been neither abandoned nor moved to another sample."""
    return [part for part in linked_to(lab, whole) if part.in_use]


def links_of(lab: Lab, part_id: int) -> list[PartRow]:
    """The links from this tin's test to each test that uses it. One that stands alone may serve several."""
    return lab.db.all_as(PartRow, "SELECT * FROM parts WHERE part_id = ? AND NOT withdrawn ORDER BY id", part_id)


def wholes_of(lab: Lab, part_id: int) -> list[DeterminationRow]:
    """The tests that this one is a part of."""
    return [lab.get(tables.DETERMINATIONS, link["whole_id"]) for link in links_of(lab, part_id)]


def waived_findings(lab: Lab, tin_test: DeterminationRow) -> frozenset[str]:
    """The codes of the findings that do not apply to this tin, because of its role."""
    if is_result(tin_test):
        return frozenset()
    waived: set[str] = set()
    for link in links_of(lab, tin_test["id"]):
        whole = lab.get(tables.DETERMINATIONS, link["whole_id"])
        waived |= METHODS[whole["method"]].role(link["role"]).waived
    return frozenset(waived)


def attach(act: Action, whole_id: int, part_id: int, role: Role, idx: int = 0) -> None:
    """Make one test a part of another. It writes no audit entry: the caller must."""
    act.insert(tables.PARTS, whole_id=whole_id, part_id=part_id, role=role.key, idx=idx, withdrawn=False)


def detach(act: Action, link_id: int) -> None:
    """Stop a test from using one of its parts. It writes no audit entry: the caller must."""
    act.update(tables.PARTS, link_id, withdrawn=True)
