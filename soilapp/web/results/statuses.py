"""The word for where a test stands, in a list or on its own page."""

from soilapp.lab.determinations import determinations
from soilapp.lab.results.progress import standings
from soilapp.lab.results.progress.stages import STAGE_NAMES, Stage
from soilapp.store.rows.determinations import DeterminationRow
from soilapp.web.core import current


def true_status(test: DeterminationRow) -> str:
    """A test's `status` in words. That column does not tell issued from approved, nor cancelled from abandoned."""
    if test["cancelled"]:
        return "Cancelled"
    if standings.stage_of_test(current.lab(), test) is Stage.ISSUED:
        return STAGE_NAMES[Stage.ISSUED]
    return determinations.status_name(test["status"])
