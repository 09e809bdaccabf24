"""The daily backup, its series, and restoring."""

import json
import re
import shutil
import tempfile
import threading
from contextlib import closing, suppress
from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import NamedTuple

from soilapp.errors import Refusal
from soilapp.lab.admin import people, settings
from soilapp.lab.core.context import Envelope, Lab
from soilapp.lab.perform import perform, visit
from soilapp.store import backup
from soilapp.store.folder import DATABASE, write_whole
from soilapp.store.opening import open_folder

EVERY = timedelta(hours=23, minutes=30)  # looked at hourly, so this keeps to about the same time each day
OVERDUE = timedelta(hours=48)
# The latest of each of this many days, weeks, months and years is kept.
SERIES = {"%Y-%m-%d": 7, "%G-%V": 5, "%Y-%m": 12, "%Y": 100}
_TIME_IN_NAME = "%Y-%m-%d-%H%M%S"
# A name such as `soilapp-3f2a9c-2026-03-01-174500.zip`, with the lab's tag and the time in UTC. The group is the time.
_NAME = re.compile(r"soilapp-\w+-(\d{4}-\d\d-\d\d-\d{6})\.zip")
_FAILURE_NOTE = "backup-failure.json"  # in the data folder, while the last attempt has failed
_one_at_a_time = threading.Lock()


class Copy(NamedTuple):
    made_at: datetime
    path: Path

    @property
    def size_bytes(self) -> int:
        return self.path.stat().st_size


class Status(NamedTuple):
    folder: Path
    copies: list[Copy]  # the latest first
    failure: str
    shares_disk: bool


def _backup_folder(lab: Lab) -> Path:
    if chosen := lab.settings["backup_folder"]:
        return Path(chosen)
    return lab.folder.path / "backups"


def _copies(lab: Lab) -> list[Copy]:
    """This lab's backups, the latest first. Another lab may share the folder."""
    copies = []
    for path in _backup_folder(lab).glob(f"soilapp-{settings.lab_tag(lab)}-*.zip"):
        if name := _NAME.fullmatch(path.name):
            made_at = datetime.strptime(name[1], _TIME_IN_NAME).replace(tzinfo=UTC)
            copies.append(Copy(made_at, path))
    return sorted(copies, reverse=True)


def _last_failure(lab: Lab) -> str:
    try:
        message: str = json.loads((lab.folder.path / _FAILURE_NOTE).read_bytes())
    except (OSError, ValueError):
        return ""
    return message


def status(lab: Lab) -> Status:
    folder = _backup_folder(lab)
    failure = _last_failure(lab)
    try:
        shares_disk = folder.stat().st_dev == lab.folder.path.stat().st_dev
        copies = _copies(lab)
    except OSError:  # the folder is not made yet, or its drive is unplugged
        shares_disk = not lab.settings["backup_folder"]
        copies = []
    return Status(folder, copies, failure, shares_disk)


def worth_keeping(times: list[datetime]) -> set[datetime]:
    """Which of the backups made at these times belong to one of the `SERIES`."""
    kept: set[datetime] = set()
    for period_format, count in SERIES.items():
        latest_in_period = {}
        for made_at in sorted(times):
            latest_in_period[made_at.strftime(period_format)] = made_at
        oldest_first = list(latest_in_period.values())
        kept.update(oldest_first[-count:])
    return kept


def _write_copy(lab: Lab) -> None:
    """A chosen folder is never created: if its drive is unplugged, that must show as a failure."""
    folder = _backup_folder(lab)
    if not lab.settings["backup_folder"]:
        folder.mkdir(exist_ok=True)
    made_at = lab.now.astimezone(UTC).strftime(_TIME_IN_NAME)
    missing = backup.write(lab.folder, folder / f"soilapp-{settings.lab_tag(lab)}-{made_at}.zip", lab.now)
    if missing:  # and the older backups, which may have them, are not thinned
        raise Refusal(f"The backup lacks {missing[0]}, which is missing from the data folder: run soilapp verify.")


def _thin_copies(lab: Lab) -> None:
    copies = _copies(lab)
    kept = worth_keeping([copy.made_at for copy in copies])
    for copy in copies:
        if copy.made_at not in kept:
            copy.path.unlink()


def make(lab: Lab) -> None:
    """Back up now, and thin the older backups. A failure is noted for `status` to show, as well as raised."""
    failure_note = lab.folder.path / _FAILURE_NOTE
    with _one_at_a_time:
        try:
            _write_copy(lab)
        except Refusal as refusal:
            with suppress(OSError):
                write_whole(failure_note, json.dumps(refusal.message).encode())
            raise
        failure_note.unlink(missing_ok=True)
        _thin_copies(lab)


def make_if_due(lab: Lab) -> None:
    if not people.anyone(lab) or lab.settings["demo"]:
        return
    for copy in status(lab).copies:
        age = lab.now - copy.made_at
        if timedelta() <= age < EVERY:
            return
    make(lab)


def check_folder(text: str) -> None:
    """Refuse a folder for backups unless it is a full path that can be written in."""
    try:
        if not Path(text).is_absolute():
            raise OSError(0, "it is not a full path")
        tempfile.TemporaryFile(dir=text).close()
    except (OSError, ValueError) as error:
        why = getattr(error, "strerror", error)
        raise Refusal(
            f"Backups cannot go there ({why}). Give the full path of a folder that exists on the server.",
            "backup_folder",
        ) from None


def _is_in_use(data: Path) -> bool:
    if not data.exists():
        return False
    if not data.is_dir():
        return True
    return any(path.name != "lost+found" for path in data.iterdir())  # even an empty disk has that one


def restore(source: Path, data: Path) -> None:
    """Restore a backup into an empty folder.

    The lab is made ready beside its place, and its database goes in last, so a failure leaves no half of one.
    """
    if _is_in_use(data):
        raise Refusal(f"{data} is in use: restore into an empty folder, or move this one aside first.")
    try:
        data.mkdir(mode=0o700, parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=data, prefix=".restoring-") as scratch:
            backup.unpack(source, Path(scratch))
            with closing(open_folder(Path(scratch), create=False)) as folder, visit(folder) as lab:
                perform(lab, Envelope(), lambda act: settings.note_restore(act, source.name))
            for path in list(Path(scratch).iterdir()):
                if path.name != DATABASE:
                    shutil.move(path, data)
            shutil.move(Path(scratch, DATABASE), data)
    except OSError as error:
        raise Refusal(
            f"Cannot write in {data} ({error.strerror}): give this account access, or choose a folder with --data."
        ) from None
