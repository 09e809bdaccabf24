"""The list of reports, the newest first."""

from soilapp.lab.core import paging, search
from soilapp.lab.core.context import Lab
from soilapp.lab.core.search import Sql
from soilapp.lab.results.report_states import IN_FORCE, ReportState
from soilapp.lab.results.reports import ListedReport

# What the list can be narrowed to, by the word for it in an address.
STATES: dict[str, ReportState] = {
    "current": ReportState.CURRENT,
    "correction": ReportState.UNDER_CORRECTION,
    "superseded": ReportState.SUPERSEDED,
    "withdrawn": ReportState.WITHDRAWN,
}
_IS_REPLACED = "EXISTS (SELECT 1 FROM reports later WHERE later.replaces = r.id)"
_IN_STATE = {
    "": "true",
    "current": f"NOT r.outdated AND {IN_FORCE}",
    "correction": f"r.outdated AND {IN_FORCE}",
    "superseded": f"r.withdrawn_at IS NULL AND {_IS_REPLACED}",
    "withdrawn": "r.withdrawn_at IS NOT NULL",
}


class Line(ListedReport):
    project_name: str
    client: str
    results: int


def page(
    lab: Lab, words: str = "", project_id: int | None = None, state: str = "", before: int | None = None
) -> paging.Page[Line]:
    """Each argument that is not empty narrows the list. A state that is not one of `STATES` matches nothing."""
    conditions = [Sql(_IN_STATE.get(state, "false"))]
    if project_id:
        conditions.append(Sql("r.project_id = ?", (project_id,)))
    if search.has_words(words):
        conditions.append(search.narrowing("report", "r.id", words))
    where = search.all_of(conditions)
    select = f"""
        SELECT r.*, p.ref AS project, p.name AS project_name, p.client, {_IS_REPLACED} AS superseded,
            (SELECT count(*) FROM reported WHERE report_id = r.id) AS results
        FROM reports r JOIN projects p ON p.id = r.project_id WHERE {where.text}
    """
    return paging.page_of(lab, Line, select, "r.id", before, *where.values)
