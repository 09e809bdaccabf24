"""What the address asks of a list: the words and the project that narrow it."""

from flask import request

from soilapp.lab.core.context import Lab
from soilapp.lab.samples import projects
from soilapp.store import tables
from soilapp.store.rows.samples import ProjectRow
from soilapp.web.core.fields import clean, integer

LONGEST_SEARCH = 200


def words_in_address() -> str:
    return clean(request.args.get("q", "")[:LONGEST_SEARCH])


def project_in_address(lab: Lab) -> ProjectRow | None:
    project_id = integer("project")
    return lab.get(tables.PROJECTS, project_id) if project_id else None


def projects_to_offer(lab: Lab, chosen: ProjectRow | None) -> dict[int, str]:
    """The open projects' titles by their ids, after the chosen one's. A closed project is found by its words."""
    offered = projects.active(lab)
    if chosen and chosen not in offered:
        offered.insert(0, chosen)
    return {project["id"]: projects.title(project) for project in offered}
