"""The short list of what a new lab has left to do. Each step ticks itself off, and its page comes back to Home."""

from typing import NamedTuple

from flask import url_for

from soilapp.lab.admin import first_steps
from soilapp.lab.core.context import Lab
from soilapp.web.core import access


class FirstStep(NamedTuple):
    words: str
    why: str
    link: str
    is_done: bool


def _steps(lab: Lab) -> list[FirstStep]:
    settings = lab.settings
    progress = first_steps.progress(lab)
    home = url_for("home.index")
    steps = []
    if not settings["postal_address"]:
        link = url_for("settings.edit", next=home)
        steps.append(FirstStep("Give the lab's address", "Reports need it", link, is_done=False))
    if not settings["self_approval"]:
        link = url_for("people.add", role="reviewer", next=home)
        steps.append(FirstStep("Add a person", "Someone else must approve your work", link, progress.has_colleague))
        link = url_for("settings.address", next=home)
        why = "Then everyone can print them"
        steps.append(FirstStep("Confirm the address on labels", why, link, bool(settings["label_address"])))
    with_calibration = "" if settings["records_elsewhere"] else ", and its calibration"
    return [
        *steps,
        FirstStep(
            "Add a balance",
            f"How finely it reads{with_calibration}",
            url_for("equipment.add", kind="balance", next=home),
            progress.has_balance,
        ),
        FirstStep(
            "Add an oven",
            f"Its temperature{with_calibration}",
            url_for("equipment.add", kind="oven", next=home),
            progress.has_oven,
        ),
        FirstStep("Add your tins", "Many numbers at once", url_for("tins.add", next=home), progress.has_tins),
        FirstStep(
            "Choose a folder for backups",
            "On another disk, in case this one fails",
            url_for("hosting.index", next=home),
            bool(settings["backup_folder"]),
        ),
    ]


def to_show(lab: Lab) -> list[FirstStep]:
    """The steps, for a manager, until all are done or the list has been put away."""
    if not lab.settings["first_steps_shown"] or not access.may("manager"):
        return []
    steps = _steps(lab)
    if all(step.is_done for step in steps):
        return []
    return steps
