"""One file that holds a whole lab, and none of its keys."""

import hashlib
import json
import re
import shutil
import sqlite3
import tempfile
import zipfile
import zlib
from contextlib import closing
from datetime import datetime
from os import fsync
from pathlib import Path
from typing import IO

from soilapp import __version__
from soilapp.errors import Refusal
from soilapp.store.folder import DATABASE, Folder

MANIFEST = "soilapp-backup.json"
_KEPT = re.compile(r"soilapp\.db|(certificates|logos|photos|reports|profiles|fonts)/[^/\\:]+(?<!\.)")


def _copy(source: IO[bytes], target: IO[bytes]) -> str:
    digest = hashlib.sha256()
    while chunk := source.read(1 << 20):
        digest.update(chunk)
        target.write(chunk)
    return digest.hexdigest()


def _snapshot(folder: Folder, path: Path) -> list[str]:
    """Copy the database as at one moment, and name the files that it refers to. Those never change."""
    with closing(sqlite3.connect(folder.database, timeout=30)) as live, closing(sqlite3.connect(path)) as copy:
        live.backup(copy)
        copy.execute("PRAGMA journal_mode=DELETE")
        if copy.execute("PRAGMA quick_check(1)").fetchone() != ("ok",):
            raise sqlite3.DatabaseError("the database is damaged")
        return [name for (name,) in copy.execute("SELECT DISTINCT path FROM files")]


def write(folder: Folder, target: Path, now: datetime) -> list[str]:
    """Safe while the lab is working. Returns the names of stored files that were missing."""
    try:
        if target.exists() and (target.is_dir() or (target.stat().st_size and not zipfile.is_zipfile(target))):
            raise Refusal(f"{target} is already something other than a backup: give a new file's name.")
        with tempfile.TemporaryDirectory(dir=target.parent, prefix=".soilapp-partial-") as scratch:
            names = _snapshot(folder, Path(scratch, DATABASE))
            names += [
                f"{room.name}/{path.name}"
                for room in (folder.profiles, folder.fonts)
                for path in room.glob("*")
                if path.is_file()
            ]
            sources = {
                DATABASE: Path(scratch, DATABASE),
                **{name: folder.path / name for name in names if _KEPT.fullmatch(name)},
            }
            with open(partial := Path(scratch, "backup"), "wb") as file:
                with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
                    checksums = {}
                    for name, path in ((name, path) for name, path in sources.items() if path.is_file()):
                        with path.open("rb") as source, archive.open(name, "w", force_zip64=True) as member:
                            checksums[name] = _copy(source, member)
                    archive.writestr(
                        MANIFEST, json.dumps({"version": __version__, "made_at": now.isoformat(), "files": checksums})
                    )
                file.flush()
                fsync(file.fileno())
            partial.chmod(0o600)
            partial.replace(target)
    except (OSError, sqlite3.DatabaseError) as error:
        why = getattr(error, "strerror", None) or error
        raise Refusal(
            f"Could not write the backup {target} ({why}): "
            "check that its folder is there, can be written to and has room."
        ) from None
    return [name for name in sources if name not in checksums]


def _unpack(source: Path, into: Path) -> None:
    with zipfile.ZipFile(source) as archive:
        checksums = json.loads(archive.read(MANIFEST))["files"]
        if DATABASE not in checksums or not all(map(_KEPT.fullmatch, checksums)):
            raise ValueError("it does not list a lab's files")
        if sum(archive.getinfo(name).file_size for name in checksums) > shutil.disk_usage(into).free:
            raise Refusal(
                f"There is not enough room in {into.parent} for this backup: free some, or choose another folder."
            )
        for name, checksum in checksums.items():
            (into / name).parent.mkdir(exist_ok=True)
            with archive.open(name) as member, open(into / name, "wb") as file:
                if _copy(member, file) != checksum:
                    raise ValueError(f"{name} does not match its checksum")
                file.flush()
                fsync(file.fileno())


def unpack(source: Path, into: Path) -> None:
    """Every file is checked against the backup's own list."""
    if not source.is_file():
        raise Refusal(f"There is no file {source}: check its name.")
    try:
        _unpack(source, into)
    except (zipfile.BadZipFile, zlib.error, EOFError, KeyError, ValueError, TypeError, RuntimeError, OSError) as error:
        raise Refusal(f"{source} is damaged, or is not a soilapp backup ({error}): use another backup.") from None
