"""How the modules in static/js depend on each other. No browser is needed."""

import graphlib
import re
from pathlib import Path

import pytest

from soilapp.resources import STATIC

# Any quoted relative path of a script, so that a module which is fetched only when needed counts too.
IMPORTED_PATH = re.compile(r'"(\.\.?/[\w./-]+\.js)"')


def imports_by_module(folder: Path) -> dict[Path, list[Path]]:
    imports = {}
    for module in folder.rglob("*.js"):
        paths = IMPORTED_PATH.findall(module.read_text(encoding="utf-8"))
        imports[module.resolve()] = [(module.parent / path).resolve() for path in paths]
    return imports


def find_circle(folder: Path) -> list[str]:
    """The names of some modules that import each other in a circle, or an empty list."""
    try:
        graphlib.TopologicalSorter(imports_by_module(folder)).prepare()
    except graphlib.CycleError as error:
        return [module.name for module in error.args[1]]
    return []


def test_no_scripts_import_each_other_in_a_circle():
    assert find_circle(STATIC / "js") == []


@pytest.mark.parametrize("statement", ['import { first } from "../first.js";', 'await import("../first.js");'])
def test_a_circle_is_found_across_folders(tmp_path, statement):
    (tmp_path / "folder").mkdir()
    (tmp_path / "first.js").write_text('import "./folder/second.js";')
    (tmp_path / "folder" / "second.js").write_text(statement)
    assert set(find_circle(tmp_path)) == {"first.js", "second.js"}
