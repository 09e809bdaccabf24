"""From an understood file to the lab: first the plan, and then the doing of it."""

from soilapp.exchange.incoming.parsed_file import ParsedFile
from soilapp.lab import imports
from soilapp.lab.core.context import Action, Lab
from soilapp.lab.samples import projects


def plan(lab: Lab, project_id: int | None, found: ParsedFile) -> imports.Plan:
    planned = imports.plan(lab, project_id, found.samples, found.results)
    planned.refused = sorted([*found.refused, *planned.refused])
    return planned


def carry_out(act: Action, ref: str, found: ParsedFile, source: str, standard: str, progress: imports.Progress) -> int:
    """Planned afresh inside the transaction, so that two imports of one file add it once. Returns the project."""
    project = projects.by_ref(act, ref)
    details = {name: found.project.get(name, "") for name in ("name", "client")}
    project_id = project["id"] if project else projects.add(act, ref, profile=standard, **details)
    planned = plan(act, project_id, found)
    imports.carry_out(act, project_id, planned, source, found.locations, found.sample_types, progress)
    act.said.append(". ".join(planned.summary()) + ".")
    return project_id
