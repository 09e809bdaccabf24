"""Which profile a project's tests begin under, for each method."""

from typing import Literal

from soilapp.lab.core.context import Action, Lab
from soilapp.methods.catalogue import METHODS
from soilapp.store import tables
from soilapp.store.rows.samples import ProjectProfileRow

# The methods of format 1 keep their choice in the project's own row. Any other keeps it in `project_profiles`.
COLUMNS: dict[str, Literal["profile", "density_profile"]] = {"water_content": "profile", "density": "density_profile"}


def usual(method: str) -> str:
    """The id of the profile that a project has until it chooses one, which is the method's first."""
    profile_ids = list(METHODS[method].profiles)
    return profile_ids[0]


def _stored(lab: Lab, project_id: int, method: str) -> ProjectProfileRow | None:
    sql = "SELECT * FROM project_profiles WHERE project_id = ? AND method = ?"
    return lab.db.one_as(ProjectProfileRow, sql, project_id, method)


def chosen(lab: Lab, project_id: int, method: str) -> str:
    """The id of the profile that the project's new tests of this method begin under."""
    if method in COLUMNS:
        return lab.get(tables.PROJECTS, project_id)[COLUMNS[method]]
    stored = _stored(lab, project_id, method)
    return stored["profile"] if stored else usual(method)


def choose(act: Action, project_id: int, method: str, profile_id: str) -> None:
    """Set the project's profile for a method that is not in `COLUMNS`. `projects.edit` sets the others."""
    if profile_id == chosen(act, project_id, method):
        return
    stored = _stored(act, project_id, method)
    if stored:
        act.update(tables.PROJECT_PROFILES, stored["id"], profile=profile_id)
    else:
        act.insert(tables.PROJECT_PROFILES, project_id=project_id, method=method, profile=profile_id)
    act.log("project", project_id, f"The standard for {METHODS[method].noun} is now {profile_id}")
