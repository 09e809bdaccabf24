"""Warning of the places where a live database is not safe."""

import ctypes
import os
import re
import sys
from functools import cache
from pathlib import Path

# How the name of a synced folder begins, such as `OneDrive - Example Ltd` or `Google Drive`.
_SYNCED = re.compile(
    r"(onedrive|dropbox|google ?drive|my drive|icloud ?drive|mobile documents|cloudstorage|nextcloud|"
    r"owncloud|box sync)\b",
    re.IGNORECASE,
)
_SYNC_MARKERS = (".dropbox.cache", ".stfolder")
_NETWORK_SYSTEMS = ("nfs", "cifs", "smb", "fuse.sshfs", "afpfs", "davfs", "fuse.rclone")
_WINDOWS_REMOTE_DRIVE = 4
MOUNTS = Path("/proc/mounts")


def _file_system(path: Path) -> str:
    """The type of the file system that holds the path, such as `ext4`. It is empty where the system does not say."""
    if not MOUNTS.exists():
        return ""
    systems_above = {}
    for line in MOUNTS.read_text(errors="replace").splitlines():
        _device, escaped_point, system, *_options = line.split()
        mount_point = escaped_point.replace("\\040", " ")
        if path.is_relative_to(mount_point):
            systems_above[mount_point] = system
    if not systems_above:
        return ""
    nearest = max(systems_above, key=len)
    return systems_above[nearest]


def _is_remote(path: Path) -> bool:
    if sys.platform == "win32":
        is_share = path.drive.startswith("\\\\")
        return is_share or ctypes.windll.kernel32.GetDriveTypeW(path.anchor) == _WINDOWS_REMOTE_DRIVE
    return _file_system(path).startswith(_NETWORK_SYSTEMS)


def _has_sync_marker(folder: Path) -> bool:
    return any(os.path.exists(folder / marker) for marker in _SYNC_MARKERS)


def _is_synced(path: Path) -> bool:
    if any(_SYNCED.match(part) for part in path.parts):
        return True
    return any(_has_sync_marker(folder) for folder in (path, *path.parents))


@cache
def warning_about(path: Path) -> str | None:
    if _is_synced(path):
        where = "in a synced folder"
    elif _is_remote(path):
        where = "on a network share"
    else:
        return None
    return (
        f"The data folder, {path}, is {where}, which can corrupt a database in use. "
        "Move it to a local disk, and send only the backups there."
    )
