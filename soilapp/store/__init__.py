"""The database file: connections, transactions, migrations and the audit chain."""

import sys
from importlib import import_module
from typing import Any


def _import_sqlite_utils_alone() -> None:
    """sqlite-utils loads pandas and numpy if they happen to be installed, at a cost of half a second and 80 MB."""
    modules: dict[str, Any] = sys.modules
    hidden = [name for name in ("pandas", "numpy") if name not in modules]
    for name in hidden:
        modules[name] = None  # importing it now raises ImportError
    try:
        import_module("sqlite_utils")
    finally:
        for name in hidden:
            del modules[name]


_import_sqlite_utils_alone()
