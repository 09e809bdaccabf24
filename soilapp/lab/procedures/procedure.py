"""What the lab needs from each method, besides its entry in the catalogue. Each fills in one `Procedure`."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import datetime
from typing import Generic, TypeVar

from soilapp.lab.core.context import Action, Lab
from soilapp.lab.procedures.statement import Statement
from soilapp.methods.findings import Finding

Case = TypeVar("Case")


@dataclass(frozen=True, kw_only=True)
class Progress:
    """What lists show of a test. It is worked out after every save, so it is kept cheaper than a statement."""

    stage: str  # the key of one of the method's stages
    values: Mapping[str, str | None]  # by quantity. The result and whatever is plotted are enough
    findings: tuple[Finding, ...]
    ready_at: datetime | None = None  # the next step must wait until then
    weigh_by: datetime | None = None
    not_on_result: tuple[str, ...] = ()  # the codes of deviations that bear only on its other figures


def _unchanged(statement: Statement) -> Statement:
    return statement


@dataclass(frozen=True, kw_only=True)
class Procedure(Generic[Case]):
    """A case is whatever the method gathers about one test. Only the method looks inside it."""

    examine: Callable[[Lab, int], Case]  # from the facts alone, and never from a derived column
    progress: Callable[[Case], Progress]
    statement: Callable[[Lab, Case], Statement]

    # Called after a correction, with the test's id and the form's field. A refusal rolls the whole action back.
    refuse_if_impossible: Callable[[Action, int, str], None]

    # Opens a finished test again, given its id and a reason. `determinations.reopen` serves a test with no tin.
    reopen: Callable[[Action, int, str], None] | None = None

    # Makes an approved statement of an earlier format whole, as it is read.
    upgrade_statement: Callable[[Statement], Statement] = _unchanged

    # Tables of its own, in which a row has the id of its test.
    tables: tuple[str, ...] = ()
