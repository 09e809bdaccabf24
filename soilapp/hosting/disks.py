"""Places where a live database is not safe."""

import ctypes
import os
import re
import sys
from functools import cache
from pathlib import Path

_SYNCED = re.compile(
    r"(onedrive|dropbox|google ?drive|my drive|icloud ?drive|mobile documents|cloudstorage|nextcloud|"
    r"owncloud|box sync)\b",
    re.IGNORECASE,
)
_SYNC_MARKERS = (".dropbox.cache", ".stfolder")
_NETWORK_SYSTEMS = ("nfs", "cifs", "smb", "fuse.sshfs", "afpfs", "davfs", "fuse.rclone")
_WINDOWS_REMOTE_DRIVE = 4
MOUNTS = Path("/proc/mounts")


def _is_remote(path: Path) -> bool:
    if sys.platform == "win32":
        return (
            path.drive.startswith("\\\\") or ctypes.windll.kernel32.GetDriveTypeW(path.anchor) == _WINDOWS_REMOTE_DRIVE
        )
    lines = [line.split() for line in MOUNTS.read_text(errors="replace").splitlines()] if MOUNTS.exists() else []
    systems = {
        point: system for _, place, system, *_ in lines if path.is_relative_to(point := place.replace("\\040", " "))
    }
    return bool(systems) and systems[max(systems, key=len)].startswith(_NETWORK_SYSTEMS)


@cache
def warning_about(path: Path) -> str | None:
    if any(map(_SYNCED.match, path.parts)) or any(
        os.path.exists(above / marker) for above in (path, *path.parents) for marker in _SYNC_MARKERS
    ):
        where = "in a synced folder"
    elif _is_remote(path):
        where = "on a network share"
    else:
        return None
    return (
        f"The data folder, {path}, is {where}, which can corrupt a database in use. "
        "Move it to a local disk, and send only the backups there."
    )
