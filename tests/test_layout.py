"""The folders are as docs/architecture.md maps them, and each says what belongs in it."""

import ast
import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
MAP = (ROOT / "docs" / "architecture.md").read_text(encoding="utf-8")
MOST_MODULES = 16
NOT_AN_AREA = {"__pycache__", "documents"}


def folders_with_python():
    folders = set()
    for top in ("soilapp", "tests"):
        folders.update(path.parent for path in (ROOT / top).rglob("*.py"))
    return sorted(folders)


def areas_of(folder):
    return {path.name for path in (ROOT / folder).iterdir() if path.is_dir()} - NOT_AN_AREA


def test_each_folder_of_modules_opens_with_what_belongs_in_it_and_is_small():
    for folder in folders_with_python():
        opening = ast.get_docstring(ast.parse((folder / "__init__.py").read_text(encoding="utf-8")))
        assert opening, folder
        assert len(list(folder.glob("[!_]*.py"))) <= MOST_MODULES, folder


def test_lab_web_templates_and_tests_have_the_same_areas():
    areas = areas_of("soilapp/web")
    assert areas_of("templates") == areas
    assert areas_of("soilapp/lab") == areas - {"home", "exchange"}
    assert areas_of("tests") >= areas
    for area in areas:
        assert (ROOT / "templates" / area / "README.md").read_text(encoding="utf-8").strip()


@pytest.mark.parametrize("folder", sorted(areas_of("soilapp") | areas_of("soilapp/web") - {"bench"}))
def test_the_map_has_a_row_for_each_folder(folder):
    first_cells = re.findall(r"^\| (.*?) \|", MAP, re.MULTILINE)
    assert any(f"`{folder}`" in cell for cell in first_cells)


def test_every_path_that_the_map_gives_is_there():
    paths = re.findall(r"`([a-z_]+/[a-z_/.-]+)`", MAP)
    assert len(paths) > 40
    for path in paths:
        places = [ROOT / path, ROOT / "soilapp" / path, ROOT / "static" / path]
        assert any(place.exists() for place in places), path
