"""Backing a lab up, and bringing it back in each of the ways that people do."""

import shutil

from soilapp.hosting import backups
from soilapp.store import backup
from soilapp.store.opening import open_folder


def back_up(bench):
    path = bench.folder.path.with_name("backup.zip")
    backup.write(bench.folder, path, bench.clock())
    return path


def by_command(bench, saved, place):
    backups.restore(saved, place)


def by_hand(bench, saved, place):
    """An older copy of the folder, which still has the lab's key and knows of no restore."""
    place.mkdir()
    backup.unpack(saved, place)
    shutil.copy(bench.folder.path / "secret.key", place)


def restore(bench, saved, how=by_command):
    """Restores a backup into a new folder, and returns that. The bench works on the restored lab from then on."""
    place = bench.folder.path.with_name("restored")
    how(bench, saved, place)
    bench.folder = open_folder(place)
    bench.db = bench.folder.borrow()
    return bench.folder
