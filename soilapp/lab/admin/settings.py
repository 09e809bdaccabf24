"""The lab's own details and options."""

import re
from collections.abc import Mapping
from typing import Unpack

from soilapp.errors import Refusal
from soilapp.lab.admin import people, profiles
from soilapp.lab.core import files
from soilapp.lab.core.context import Action, Edits, Lab
from soilapp.store import tables
from soilapp.store.rows.admin import Paper, SettingsColumns

_ADDRESS = re.compile(r"https?://([a-z0-9]([a-z0-9.-]{0,80}[a-z0-9])?|\[[0-9a-f:]+\])(:\d{1,5})?", re.ASCII)
LOGO_PIXELS = 600
PAPERS = {"a4": "A4", "letter": "Letter"}
RESTORED = "Restored from the backup"  # how the audit entry of every restore begins
UPGRADED = "Upgrade: from format 1"  # the audit entry that an upgrade begins with
_LETTER_ZONES = ("America/", "US/", "Canada/", "Pacific/Honolulu")


def set_up(
    act: Action,
    lab_name: str,
    time_zone: str,
    profile: str,
    name: str,
    login: str,
    password: str,
    postal_address: str = "",
    self_approval: bool = False,
    records_elsewhere: bool = False,
    first_steps_shown: bool = False,
) -> int:
    """Name a new lab and add its first manager, whose id is returned."""
    if people.anyone(act):
        raise Refusal("This lab has been set up already. Sign in.")
    user_id = people.add(act, name, login, "manager", password)
    paper: Paper = "letter" if time_zone.startswith(_LETTER_ZONES) else "a4"
    act.update(
        tables.SETTINGS,
        1,
        name=lab_name,
        postal_address=postal_address,
        time_zone=time_zone,
        profile=profile,
        paper=paper,
        self_approval=self_approval,
        records_elsewhere=records_elsewhere,
        first_steps_shown=first_steps_shown,
    )
    act.log("settings", 1, f"{lab_name} set up")
    return user_id


def _name_choices(edits: Edits, column: str, names: Mapping[str, str]) -> None:
    """Put the names that the form shows in place of the keys that are stored."""
    old, new = edits[column]
    edits[column] = (names.get(str(old), old), names.get(str(new), new))


def edit(act: Action, **values: Unpack[SettingsColumns]) -> None:
    act.expect("settings", act.settings)
    edits = act.update(tables.SETTINGS, 1, **values)
    if "profile" in edits:
        _name_choices(edits, "profile", dict(profiles.choices(act)))
    if "paper" in edits:
        _name_choices(edits, "paper", PAPERS)
    act.log_edit("settings", 1, "Settings", edits)


def keep_logo(act: Action, picture: bytes) -> int:
    """Store the logo, and return its file's id. It writes no audit entry: the caller must."""
    return files.keep(act, files.redrawn(picture, LOGO_PIXELS, "PNG", "logo"), "logos", "png")


def clean_address(text: str, field: str) -> str:
    """The server's address as `http://host:port`. A label is upper case, and a path would not survive that."""
    address = text.strip().lower().rstrip("/")
    if "://" not in address:
        address = f"http://{address}"
    if not _ADDRESS.fullmatch(address):
        raise Refusal("Give the server's address with nothing after the port, like http://192.168.1.20:8080.", field)
    return address


def lab_tag(lab: Lab) -> str:
    """A few letters that tell this lab from any other, and survive a restore."""
    return str(lab.db.value("SELECT substr(hash, 1, 6) FROM audit WHERE id = 1"))


def note_restore(act: Action, source: str) -> None:
    """Log a restore, stop requiring HTTPS, and have the next report's number confirmed.

    The new machine may have no HTTPS yet, and reports may have been issued since the backup.
    """
    act.update(tables.SETTINGS, 1, confirm_report_number=True, require_https=False)
    act.log("settings", 1, f"{RESTORED} {source}")
