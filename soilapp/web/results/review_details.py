"""What opens under a line of the review table: all that an approval of it covers."""

from dataclasses import dataclass

from soilapp.lab.core.context import Lab
from soilapp.lab.procedures.statement import StatedFinding, Statement, value_of
from soilapp.methods.catalogue import METHODS
from soilapp.methods.method import Role
from soilapp.store import tables
from soilapp.web.core.wording import show_figure, show_result


@dataclass(frozen=True, kw_only=True)
class PendingPart:
    """A part that will be approved together with its whole."""

    statement: Statement
    name: str  # "water content", with its tin if the whole has several parts
    figure: str
    leads_to: str  # "a dry density of 1.62 Mg/m³", or nothing
    findings: list[StatedFinding]


def _leads_to(whole: Statement, role: Role) -> str:
    """The whole's figure that a part in this role gives, in words. Nothing, if there is none."""
    if not role.leads_to:
        return ""
    quantity = METHODS[whole["method"]].quantity(role.leads_to)
    value = value_of(whole, quantity.key)
    if not value:
        return ""
    label = quantity.label.lower()
    article = "an" if label[0] in "aeiou" else "a"
    return f"{article} {label} of {show_figure(quantity, value)}"


def _findings_to_add(whole: Statement, part: Statement) -> list[StatedFinding]:
    """The part's findings, but for the deviations that its whole has already stated."""
    to_add = []
    for finding in part["findings"]:
        is_stated = any(finding["message"].lower() in stated["message"].lower() for stated in whole["findings"])
        if finding["weight"] != "deviation" or not is_stated:
            to_add.append(finding)
    return to_add


def pending_parts(lab: Lab, whole: Statement) -> list[PendingPart]:
    pending = []
    for part in whole["parts"]:
        statement = part["statement"]
        if not statement or lab.get(tables.DETERMINATIONS, part["id"])["approval_id"]:
            continue
        role = METHODS[whole["method"]].role(part["role"])
        name = role.name.lower()
        if len(whole["parts"]) > 1 and statement["tin"]:
            name += f" in tin {statement['tin']}"
        pending.append(
            PendingPart(
                statement=statement,
                name=name,
                figure=show_result(statement["method"], statement["result"]),
                leads_to=_leads_to(whole, role),
                findings=_findings_to_add(whole, statement),
            )
        )
    return pending


def particulars(result: Statement) -> list[str]:
    """What was tested, how and by whom, in a few words each."""
    tin = f"tin {result['tin']}" if result["tin"] else ""
    details = [result["description"], tin, result["standard"], result["procedure"], ", ".join(result["tested_by"])]
    return [detail for detail in details if detail]
