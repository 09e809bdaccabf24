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
_NAME = re.compile(r"soilapp-\w+-(\d{4}-\d\d-\d\d-\d{6})\.zip")
_one_at_a_time = threading.Lock()


class Copy(NamedTuple):
    made_at: datetime
    path: Path


class Status(NamedTuple):
    folder: Path
    copies: list[Copy]  # the latest first
    failure: str
    shares_disk: bool


def _folder(lab: Lab) -> Path:
    return Path(lab.settings["backup_folder"] or lab.folder.path / "backups")


def _copies(lab: Lab) -> list[Copy]:
    """This lab's alone, since two labs may share a folder."""
    named = ((_NAME.fullmatch(path.name), path) for path in _folder(lab).glob(f"soilapp-{settings.lab_tag(lab)}-*.zip"))
    return sorted(
        (Copy(datetime.strptime(name[1], "%Y-%m-%d-%H%M%S").replace(tzinfo=UTC), path) for name, path in named if name),
        reverse=True,
    )


def status(lab: Lab) -> Status:
    folder, failure, shares_disk, copies = _folder(lab), "", not lab.settings["backup_folder"], []
    with suppress(OSError, ValueError):
        failure = json.loads((lab.folder.path / "backup-failure.json").read_bytes())
    with suppress(OSError):
        shares_disk, copies = folder.stat().st_dev == lab.folder.path.stat().st_dev, _copies(lab)
    return Status(folder, copies, failure, shares_disk)


def worth_keeping(times: list[datetime]) -> set[datetime]:
    kept: set[datetime] = set()
    for period, count in SERIES.items():
        latest = {at.strftime(period): at for at in sorted(times)}
        kept.update(list(latest.values())[-count:])
    return kept


def make(lab: Lab) -> None:
    """A chosen folder is never created: if its drive is unplugged, that must show as a failure."""
    note, folder = lab.folder.path / "backup-failure.json", _folder(lab)
    with _one_at_a_time:
        try:
            if not lab.settings["backup_folder"]:
                folder.mkdir(exist_ok=True)
            missing = backup.write(
                lab.folder,
                folder / f"soilapp-{settings.lab_tag(lab)}-{lab.now.astimezone(UTC):%Y-%m-%d-%H%M%S}.zip",
                lab.now,
            )
            if missing:  # and the older backups, which may have them, are not thinned
                raise Refusal(
                    f"The backup lacks {missing[0]}, which is missing from the data folder: run soilapp verify."
                )
        except Refusal as refusal:
            with suppress(OSError):
                write_whole(note, json.dumps(refusal.message).encode())
            raise
        note.unlink(missing_ok=True)
        copies = _copies(lab)
        kept = worth_keeping([copy.made_at for copy in copies])
        for copy in copies:
            if copy.made_at not in kept:
                copy.path.unlink()


def make_if_due(lab: Lab) -> None:
    if (
        people.anyone(lab)
        and not lab.settings["demo"]
        and not any(timedelta() <= lab.now - copy.made_at < EVERY for copy in status(lab).copies)
    ):
        make(lab)


def check_folder(text: str) -> None:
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


def restore(source: Path, data: Path) -> None:
    """The lab is made ready beside its place, and its database goes in last, so a failure leaves no half of one."""
    if data.exists() and (not data.is_dir() or any(path.name != "lost+found" for path in data.iterdir())):
        raise Refusal(f"{data} is in use: restore into an empty folder, or move this one aside first.")
    try:
        data.mkdir(mode=0o700, parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=data, prefix=".restoring-") as scratch:
            backup.unpack(source, Path(scratch))
            with closing(open_folder(Path(scratch), create=False)) as folder, visit(folder) as lab:
                perform(lab, Envelope(), lambda act: settings.note_restore(act, source.name))
            for path in sorted(Path(scratch).iterdir(), key=lambda path: path.name == DATABASE):
                shutil.move(path, data)
    except OSError as error:
        raise Refusal(
            f"Cannot write in {data} ({error.strerror}): give this account access, or choose a folder with --data."
        ) from None
