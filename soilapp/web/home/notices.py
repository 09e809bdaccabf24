"""What someone should see to, for the top of the home page."""

from collections.abc import Iterator
from typing import NamedTuple

from flask import request, url_for

from soilapp.hosting import backups, disks, network
from soilapp.lab.admin import profiles
from soilapp.lab.core.context import Lab
from soilapp.lab.equipment import instrument_status
from soilapp.lab.integrity import upgrade_notes
from soilapp.lab.results import reports
from soilapp.store.rows.equipment import EquipmentRow
from soilapp.text.dates import show_date
from soilapp.web.core import access
from soilapp.web.core.wording import plural

MOST_NAMED = 5


class Notice(NamedTuple):
    words: str
    link: str  # to the page where it can be dealt with


Notices = Iterator[Notice]


def _instrument(lab: Lab, instrument: EquipmentRow, state: instrument_status.State) -> Notices:
    name = instrument["name"]
    link = url_for("equipment.show", equipment_id=instrument["id"])
    if state.out_of_service:
        yield Notice(f"{name} is out of service.", link)
    elif state.needs_daily_check:
        daily_check = url_for("checks.daily", equipment_id=instrument["id"], next=url_for("home.index"))
        yield Notice(f"{name} has been used today, and still needs its daily check.", daily_check)
    for check in state.due:
        if check.on:
            verb = "was" if check.overdue(lab.today) else "is"
            yield Notice(f"{name}: {check.name.lower()} {verb} due on {show_date(check.on)}.", link)


def _equipment(lab: Lab) -> Notices:
    uncalibrated = []
    for instrument, state in instrument_status.needing_attention(lab):
        yield from _instrument(lab, instrument, state)
        if any(not check.on for check in state.due):
            uncalibrated.append(instrument["name"])
    if uncalibrated:
        yield Notice(
            f"No calibration is on record for {', '.join(uncalibrated)}. "
            "You can work, but ISO reports will state that as a deviation. "
            "Enter the calibrations, or declare that you keep them elsewhere.",
            url_for("equipment.index"),
        )


def _backups(lab: Lab) -> Notices:
    status = backups.status(lab)
    link = url_for("hosting.index")
    if status.failure:
        yield Notice(f"The last backup failed. {status.failure}", link)
    elif status.copies and lab.now - status.copies[0].made_at > backups.OVERDUE:
        yield Notice(f"There has been no backup since {lab.show_time(status.copies[0].made_at)}.", link)
    elif status.copies and status.shares_disk:
        yield Notice("Backups are on the same disk as the data. Choose a safer folder for them.", link)
    if warning := disks.warning_about(lab.folder.path):
        yield Notice(warning, link)
    if lab.settings["confirm_report_number"]:
        yield Notice(
            "This lab was restored from a backup. Confirm the last report number before another is issued.",
            url_for("hosting.report_number"),
        )


def _upgrade(lab: Lab) -> Notices:
    numbers, results = upgrade_notes.unseen(lab)
    touched = []
    if numbers:
        named = ", ".join(map(reports.reference, numbers[:MOST_NAMED]))
        more = ", and more" if len(numbers) > MOST_NAMED else ""
        touched.append(f"{plural(len(numbers), 'issued report')} ({named}{more})")
    if results:
        touched.append(plural(results, "approved result"))
    if touched:
        yield Notice(
            f"The upgrade found {' and '.join(touched)} that may not be true. Look at each.", url_for("upgrade.found")
        )


def _for_managers(lab: Lab) -> Notices:
    yield from _upgrade(lab)
    yield from _backups(lab)
    address = lab.settings["label_address"]
    if address and (doubt := network.doubt_about(address, request.host)):
        yield Notice(doubt, url_for("settings.address"))
    for entry in profiles.own(lab):
        if entry.problem:
            yield Notice(f"The profile {entry.id}.toml is not in use. {entry.problem}", url_for("profiles.index"))


def gather(lab: Lab) -> Notices:
    """Every notice for the person who is signed in."""
    yield from _equipment(lab)
    for report in reports.outdated(lab):
        words = f"Report {reports.reference(report['number'])} is under correction: it must be amended or withdrawn."
        yield Notice(words, url_for("reports.show", report_id=report["id"]))
    if access.may("manager"):
        yield from _for_managers(lab)
