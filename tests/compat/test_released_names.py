"""A program written against a release keeps working, and is told the new names."""

import importlib
import inspect
import subprocess
import sys
import warnings
from pathlib import Path

import pytest

from soilapp.lab.core.context import Lab

LINES = Path(__file__).with_name("released_names.txt").read_text(encoding="utf-8").splitlines()
RELEASED = [line for line in LINES if not line.startswith("#")]


def look_up(path):
    module, _, name = path.partition(":")
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", DeprecationWarning)
        thing = importlib.import_module(module)
        for part in name.split("."):
            thing = getattr(thing, part)
    return thing


def call_both_ways(thing, arguments):
    """Bind the released arguments by position and by name. Either raises TypeError if such a call would."""
    in_order, _, by_name_only = arguments.partition("*")
    positional = in_order.replace(",", " ").split()
    keywords = dict.fromkeys(by_name_only.replace(",", " ").split())
    signature = inspect.signature(thing)
    by_position = signature.bind(*positional, **keywords)
    by_name = signature.bind(**{name: name for name in positional}, **keywords)
    if by_position.arguments != by_name.arguments:
        raise TypeError("its arguments are in another order")


def test_every_released_name_is_there_and_takes_its_released_arguments():
    broken = []
    for line in RELEASED:
        path, bracket, arguments = line.removesuffix(")").partition("(")
        try:
            thing = look_up(path)
            if inspect.ismodule(thing):
                raise AttributeError("a module has taken its name")
            if bracket:
                call_both_ways(thing, arguments)
        except (ImportError, AttributeError, TypeError) as error:
            broken.append(f"{path}: {error}")
    assert not broken, "\n".join(broken)


def test_an_old_name_gives_the_very_thing_and_warns_of_its_new_place():
    with pytest.warns(DeprecationWarning, match="is now soilapp.lab.core.context"):
        from soilapp.lab.context import Lab as OldLab
    assert OldLab is Lab


def test_an_old_module_that_is_now_a_package_still_has_its_functions():
    from soilapp.lab import samples as package
    from soilapp.lab.samples import samples

    with pytest.warns(DeprecationWarning, match="soilapp.lab.samples.title is now"):
        assert package.title is samples.title


def test_a_name_that_never_was_is_still_an_error():
    with pytest.raises(AttributeError):
        look_up("soilapp.lab.context:Laboratory")


def test_a_star_import_from_an_old_module_gives_its_names():
    names = {}
    with pytest.warns(DeprecationWarning, match="is now"):
        exec("from soilapp.lab.context import *", names)
    assert names["Lab"] is Lab


def test_no_module_of_the_project_imports_an_old_name():
    program = """
import importlib, pkgutil, soilapp, warnings
warnings.filterwarnings("error", "soilapp.* is now ", DeprecationWarning)
for found in pkgutil.walk_packages(soilapp.__path__, "soilapp."):
    if not found.name.endswith("__main__"):
        importlib.import_module(found.name)
"""
    finished = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert finished.returncode == 0, finished.stderr
