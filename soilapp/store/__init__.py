"""The database file: connections, transactions, migrations and the audit chain."""

import sys
from importlib import import_module

# sqlite-utils loads pandas and numpy if they happen to be installed, at a cost of half a second and 80 MB.
_hidden = [name for name in ("pandas", "numpy") if name not in sys.modules]
sys.modules.update(dict.fromkeys(_hidden))  # type: ignore[arg-type]
try:
    import_module("sqlite_utils")
finally:
    for _name in _hidden:
        del sys.modules[_name]
