"""Writing and unpacking a backup: one zip file that holds a whole lab, and none of its keys."""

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
_CHUNK_BYTES = 1024 * 1024

# The only names that a backup may hold: `soilapp.db`, or a file directly in one of these folders, such as
# `photos/3f2a.jpg`. A name cannot end in a dot or hold a further slash, so `photos/..` cannot lead out of the lab.
_ALLOWED_NAME = re.compile(r"soilapp\.db|(certificates|logos|photos|reports|profiles|fonts)/[^/\\:]+(?<!\.)")


def _copy_with_checksum(source: IO[bytes], target: IO[bytes]) -> str:
    digest = hashlib.sha256()
    while chunk := source.read(_CHUNK_BYTES):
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


def _files_to_back_up(folder: Folder, scratch: Path) -> dict[str, Path]:
    """Each name for the backup, and where its file should be. The database is a copy, made in `scratch`."""
    names = _snapshot(folder, scratch / DATABASE)
    for subfolder in (folder.profiles, folder.fonts):
        for path in subfolder.glob("*"):
            if path.is_file():
                names.append(f"{subfolder.name}/{path.name}")
    sources = {DATABASE: scratch / DATABASE}
    for name in names:
        if _ALLOWED_NAME.fullmatch(name):
            sources[name] = folder.path / name
    return sources


def _write_zip(file: IO[bytes], sources: dict[str, Path], now: datetime) -> list[str]:
    """Write the files and their manifest, and return the names of those that were missing."""
    checksums = {}
    missing = []
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, path in sources.items():
            if not path.is_file():
                missing.append(name)
                continue
            with path.open("rb") as source, archive.open(name, "w", force_zip64=True) as member:
                checksums[name] = _copy_with_checksum(source, member)
        manifest = {"version": __version__, "made_at": now.isoformat(), "files": checksums}
        archive.writestr(MANIFEST, json.dumps(manifest))
    return missing


def _may_be_overwritten(target: Path) -> bool:
    if not target.exists():
        return True
    if target.is_dir():
        return False
    return target.stat().st_size == 0 or zipfile.is_zipfile(target)


def write(folder: Folder, target: Path, now: datetime) -> list[str]:
    """Back the lab up, even while it is working, and return the names of stored files that were missing."""
    try:
        if not _may_be_overwritten(target):
            raise Refusal(f"{target} is already something other than a backup: give a new file's name.")
        with tempfile.TemporaryDirectory(dir=target.parent, prefix=".soilapp-partial-") as scratch:
            sources = _files_to_back_up(folder, Path(scratch))
            partial = Path(scratch, "backup")
            with open(partial, "wb") as file:
                missing = _write_zip(file, sources, now)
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
    return missing


def _unpack(source: Path, into: Path) -> None:
    with zipfile.ZipFile(source) as archive:
        checksums: dict[str, str] = json.loads(archive.read(MANIFEST))["files"]
        if DATABASE not in checksums or not all(_ALLOWED_NAME.fullmatch(name) for name in checksums):
            raise ValueError("it does not list a lab's files")
        needed_bytes = sum(archive.getinfo(name).file_size for name in checksums)
        if needed_bytes > shutil.disk_usage(into).free:
            raise Refusal(
                f"There is not enough room in {into.parent} for this backup: free some, or choose another folder."
            )
        for name, checksum in checksums.items():
            (into / name).parent.mkdir(exist_ok=True)
            with archive.open(name) as member, open(into / name, "wb") as file:
                if _copy_with_checksum(member, file) != checksum:
                    raise ValueError(f"{name} does not match its checksum")
                file.flush()
                fsync(file.fileno())


def unpack(source: Path, into: Path) -> None:
    """Put a backup's files in a folder, checking each against the backup's own list."""
    if not source.is_file():
        raise Refusal(f"There is no file {source}: check its name.")
    try:
        _unpack(source, into)
    except (zipfile.BadZipFile, zlib.error, EOFError, KeyError, ValueError, TypeError, RuntimeError, OSError) as error:
        raise Refusal(f"{source} is damaged, or is not a soilapp backup ({error}): use another backup.") from None
