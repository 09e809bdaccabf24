"""What someone should see to, for the home page."""

from collections.abc import Iterator
from typing import NamedTuple

from flask import request, url_for

from soilapp.hosting import backups, disks, network
from soilapp.lab.admin import profiles
from soilapp.lab.core.context import Lab
from soilapp.lab.equipment import calibrations, instrument_status
from soilapp.lab.integrity import upgrade_notes
from soilapp.lab.results import reports
from soilapp.store.rows.equipment import EquipmentRow
from soilapp.text.dates import show_date
from soilapp.web.core import access
from soilapp.web.core.wording import plural
from soilapp.web.equipment import cures

MOST_NAMED = 5


class Notice(NamedTuple):
    words: str
    link: str  # to the page where it can be dealt with
    is_alarm: bool = False  # records may be lost, or results untrue


Notices = Iterator[Notice]


def _instrument(lab: Lab, instrument: EquipmentRow, state: instrument_status.State) -> Notices:
    name = instrument["name"]
    home = url_for("home.index")
    if state.out_of_service:
        link = url_for("equipment.show", equipment_id=instrument["id"], next=home)
        yield Notice(f"{name} is out of service.", link, is_alarm=True)
    elif state.needs_daily_check:
        daily_check = url_for("checks.daily", equipment_id=instrument["id"], next=home)
        yield Notice(f"{name} has been used today, and still needs its daily check.", daily_check)
    for check in state.due:
        if check.on:
            verb = "was" if check.overdue(lab.today) else "is"
            cure = cures.for_a_check(instrument, check.key, home)
            yield Notice(f"{name}: {check.name.lower()} {verb} due on {show_date(check.on)}.", cure.link)


def _uncalibrated(instruments: list[EquipmentRow]) -> Notice:
    """One notice for them all. It leads to the first, and then comes back for the next."""
    named = ", ".join(instrument["name"] for instrument in instruments[:MOST_NAMED])
    more = ", and more" if len(instruments) > MOST_NAMED else ""
    link = url_for("checks.calibrate", equipment_id=instruments[0]["id"], next=url_for("home.index"))
    return Notice(f"No calibration is on record for {named}{more}. {calibrations.CONSEQUENCE}", link)


def _equipment(lab: Lab) -> Notices:
    uncalibrated = []
    for instrument, state in instrument_status.needing_attention(lab):
        yield from _instrument(lab, instrument, state)
        if any(not check.on for check in state.due):
            uncalibrated.append(instrument)
    if uncalibrated:
        yield _uncalibrated(uncalibrated)


def _backups(lab: Lab, first_steps_shown: bool) -> Notices:
    status = backups.status(lab)
    link = url_for("hosting.index", next=url_for("home.index"))
    is_a_first_step = first_steps_shown and not lab.settings["backup_folder"]
    if status.failure:
        yield Notice(f"The last backup failed. {status.failure}", link, is_alarm=True)
    elif status.copies and lab.now - status.copies[0].made_at > backups.OVERDUE:
        yield Notice(f"There has been no backup since {lab.show_time(status.copies[0].made_at)}.", link, is_alarm=True)
    elif status.copies and status.shares_disk and not is_a_first_step:
        yield Notice("Backups are on the same disk as the data. Choose a safer folder for them.", link)
    if warning := disks.warning_about(lab.folder.path):
        yield Notice(warning, link, is_alarm=True)
    if lab.settings["confirm_report_number"]:
        yield Notice(
            "This lab was restored from a backup. Confirm the last report number before another is issued.",
            url_for("hosting.report_number"),
            is_alarm=True,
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
            f"The upgrade found {' and '.join(touched)} that may not be true. Look at each.",
            url_for("upgrade.found"),
            is_alarm=True,
        )


def _for_managers(lab: Lab, first_steps_shown: bool) -> Notices:
    yield from _backups(lab, first_steps_shown)
    yield from _upgrade(lab)
    address = lab.settings["label_address"]
    if address and (doubt := network.doubt_about(address, request.host)):
        yield Notice(doubt, url_for("settings.address", next=url_for("home.index")))
    for entry in profiles.own(lab):
        if entry.problem:
            yield Notice(f"The profile {entry.id}.toml is not in use. {entry.problem}", url_for("profiles.index"))


def gather(lab: Lab, first_steps_shown: bool = False) -> Notices:
    """Every notice for the person who is signed in, but for what the first steps already say."""
    if access.may("manager"):
        yield from _for_managers(lab, first_steps_shown)
    yield from _equipment(lab)
    for report in reports.outdated(lab):
        words = f"Report {reports.reference(report['number'])} is under correction: it must be amended or withdrawn."
        yield Notice(words, url_for("reports.show", report_id=report["id"]), is_alarm=True)
