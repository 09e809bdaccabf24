"""Keeps every released import path and name working, with a `DeprecationWarning` that gives the new one.

`moved.toml` is the table, and this module is the import hook that reads it. Nothing else in the project may import
through it: the tests turn the warning into an error.
"""

import sys
import tomllib
import warnings
from collections.abc import Sequence
from functools import partial
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from pathlib import Path
from types import ModuleType
from typing import Any

_TABLE = tomllib.loads(Path(__file__).with_name("moved.toml").read_text(encoding="utf-8"))


def _is_submodule(package: str, name: str) -> bool:
    """Some old modules are now packages, and Python asks a package for a submodule before it imports one."""
    folders = vars(sys.modules[package]).get("__path__")
    return bool(folders and PathFinder.find_spec(f"{package}.{name}", folders))


def _new_place(old_module: str, name: str) -> tuple[str, str] | None:
    """The module that has the thing now, and its name there."""
    section = _TABLE[old_module]
    if _is_submodule(old_module, name):
        return None
    if name in section:
        module, _, new_name = section[name].partition(":")
        return module, new_name
    for module in section.get("_now_in", ()):
        if name in vars(import_module(module)):
            return module, name
    return None


def _fetch(old_module: str, name: str) -> Any:
    """Python calls this for a name that the old module does not have."""
    if name == "__all__":
        return _public_names(old_module)
    place = None if name.startswith("_") else _new_place(old_module, name)
    if not place:
        raise AttributeError(f"module {old_module!r} has no attribute {name!r}")
    module, new_name = place
    now = "kept only for older scripts" if module.startswith(__name__) else f"{module}.{new_name}"
    warnings.warn(f"{old_module}.{name} is now {now}", DeprecationWarning, stacklevel=2)
    thing = getattr(import_module(module), new_name)
    if name in _TABLE[old_module].get("_take_statements", ()):
        return import_module("soilapp.compat.old_statements").accepted_by(thing)
    return thing


def _public_names(old_module: str) -> list[str]:
    """What `from old_module import *` gives. Modules are left out: `requests` could replace the script's own."""
    names = set(_TABLE[old_module])
    for module in [old_module, *_TABLE[old_module].get("_now_in", ())]:
        members = dict(vars(import_module(module)))
        names.update(name for name, thing in members.items() if not isinstance(thing, ModuleType))
    return sorted(name for name in names if not name.startswith("_"))


def _all_names(old_module: str) -> list[str]:
    """What `dir(old_module)` gives."""
    return sorted({*vars(sys.modules[old_module]), *_public_names(old_module)})


def _answer_for_old_names(module: ModuleType) -> None:
    vars(module)["__getattr__"] = partial(_fetch, module.__name__)
    vars(module)["__dir__"] = partial(_all_names, module.__name__)


class _PresentModuleLoader(SourceFileLoader):
    """Loads a module that is still there, and has it answer for the names that it has lost."""

    def exec_module(self, module: ModuleType) -> None:
        super().exec_module(module)
        _answer_for_old_names(module)


class _GoneModuleLoader(Loader):
    """Stands an empty module in the place of one that has gone."""

    def exec_module(self, module: ModuleType) -> None:
        now_in = " and ".join(_TABLE[module.__name__]["_now_in"])
        warnings.warn(f"{module.__name__} is now {now_in}", DeprecationWarning, stacklevel=2)
        _answer_for_old_names(module)


class _Finder(MetaPathFinder):
    def find_spec(
        self, fullname: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if fullname not in _TABLE:
            return None
        spec = PathFinder.find_spec(fullname, path)
        if not spec or not spec.origin:
            return ModuleSpec(fullname, _GoneModuleLoader())
        spec.loader = _PresentModuleLoader(fullname, spec.origin)
        return spec


def install() -> None:
    sys.meta_path.insert(0, _Finder())
    for name in _TABLE:
        if name in sys.modules:  # another thread imported it while `soilapp` itself was still being imported
            _answer_for_old_names(sys.modules[name])
