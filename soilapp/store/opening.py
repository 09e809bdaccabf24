"""Making a data folder ready for use, or saying in one sentence why it cannot be."""

import sqlite3
import tempfile
from contextlib import closing
from itertools import islice
from pathlib import Path

from soilapp.methods.errors import Refusal
from soilapp.store import audit, verify
from soilapp.store.database import Database
from soilapp.store.folder import Folder
from soilapp.store.migrations import SCRIPTS, migrations

MOST_PROBLEMS = 200
OLDEST_SQLITE = (3, 37)


def _require_lab(folder: Folder) -> None:
    if not folder.database.is_file():
        raise Refusal(f"There is no lab in {folder.path}: give its folder with --data.")


def _refuse_if_newer(folder: Folder, db: Database) -> None:
    applied = {migration.name for migration in migrations().applied(db)}
    if applied - {script.stem for script in SCRIPTS.glob("*.sql")}:
        raise Refusal(f"The lab in {folder.path} was last opened by a newer soilapp: install that version or a later one.")


def _migrate(folder: Folder, db: Database) -> None:
    _refuse_if_newer(folder, db)
    if (known := migrations()).pending(db):
        with db.writing():
            known.apply(db)


def open_folder(path: Path, create: bool = True) -> Folder:
    if sqlite3.sqlite_version_info < OLDEST_SQLITE:
        raise Refusal(f"This Python has SQLite {sqlite3.sqlite_version}, and soilapp needs 3.37: install a newer Python.")
    folder = Folder(path)
    if not create:
        _require_lab(folder)
    try:
        folder.path.mkdir(mode=0o700, parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder.path).close()
    except OSError as error:
        raise Refusal(
            f"Cannot write in {folder.path} ({error.strerror}): give this account access, or choose a folder with --data."
        ) from None
    try:
        with closing(Database(folder.database)) as db:
            _migrate(folder, db)
    except sqlite3.DatabaseError as error:
        raise Refusal(f"Cannot open {folder.database} ({error}): check the disk, or restore a backup.") from None
    return folder


def examine_folder(path: Path) -> tuple[list[str], tuple[int, str]]:
    """The first problems found, and the head of the audit chain. Nothing is migrated or mended."""
    folder = Folder(path)
    _require_lab(folder)
    try:
        with closing(Database(folder.database)) as db:
            _refuse_if_newer(folder, db)
            return list(islice(verify.problems(db, folder.path), MOST_PROBLEMS)), audit.head(db)
    except sqlite3.DatabaseError as error:
        return [f"The database cannot be read: {error}."], (0, "")
