"""Bringing a parsed file into the lab: first the plan, and then the doing of it."""

from soilapp.exchange.incoming.parsed_file import ParsedFile
from soilapp.lab import imports
from soilapp.lab.core.context import Action, Lab
from soilapp.lab.samples import projects


def plan(lab: Lab, project_id: int | None, found: ParsedFile) -> imports.Plan:
    """What importing the file would do. The lines that could not be read are among those refused."""
    planned = imports.plan(lab, project_id, found.samples, found.results)
    planned.refused = sorted([*found.refused, *planned.refused])
    return planned


def _find_or_add_project(act: Action, ref: str, parsed: ParsedFile, standard: str) -> int:
    if project := projects.by_ref(act, ref):
        return project["id"]
    name = parsed.project.get("name", "")
    client = parsed.project.get("client", "")
    return projects.add(act, ref, profile=standard, name=name, client=client)


def carry_out(act: Action, ref: str, found: ParsedFile, source: str, standard: str, progress: imports.Progress) -> int:
    """Import the file into the project `ref`, which is made if it is new, and return the project's id.

    It plans afresh inside the transaction, so that two imports of one file add it once.
    """
    project_id = _find_or_add_project(act, ref, found, standard)
    planned = plan(act, project_id, found)
    imports.carry_out(act, project_id, planned, source, found.locations, found.sample_types, progress)
    act.said.append(". ".join(planned.summary()) + ".")
    return project_id
