"""A lab describes a method of its own in a profile file, and a bad file does no harm."""

import re
from pathlib import Path

import pytest

from soilapp.methods.profile_file import built_in_text
from tests.support.pdf import text_of

MANUAL = Path(__file__).parent.parent.parent / "docs" / "profiles.md"
OWN = built_in_text("iso").replace("ISO 17892-1:2014", "Our method")


def test_the_manuals_example_and_that_earlier_tests_keep_their_rules(bench, manager):
    page = manager.get("/profiles/astm")
    text = page.value("text")
    for old, new in re.findall(r"^-(\w.*)\n\+(.*)$", MANUAL.read_text(encoding="utf-8"), re.MULTILINE):
        assert old in text
        text = text.replace(old, new)
    page.press("Save", id="client-x", text=text, claim="on")
    first = bench.dried(profile="client-x", hours=13)
    assert bench.status(first) == "further"
    assert "Client X method W1, issue 2 (by the laboratory's own profile of it)" in text_of(
        manager.get(f"/determinations/{first}/report.pdf").data
    )

    manager.get("/profiles/client-x").press("Save", text=text.replace("hours = 15", "hours = 12"), claim="on")
    assert [bench.findings(test) for test in (first, bench.dried(profile="client-x", hours=13))] == [
        {"not_dry": "deviation"},
        {},
    ]


@pytest.mark.parametrize(
    ("old", "new", "says"),
    [
        ("hours = 16", 'hours = "long"', "`oven.hours` must be a number"),
        ("hours = 16", "hours = -1", "`oven.hours` must be a number"),
        ("hours = 16", "hours = nan", "`oven.hours` must be a number"),
        ("hours = 16", "huors = 16", "`oven.huors` is not known"),
        ("hours = 16\n", "", "`oven.hours` is missing"),
        ("hours = 16", "hours = 16,5", "The line is: hours = 16,5"),
        ("set_c = 105", "set_c = 120", "`oven.set_c` must lie from"),
        ("up_to_mm = 2,", "up_to_mm = 20,", "`specimen.least_mass` must go from"),
        ('storage = { weight = "deviation"', 'storage = { weight = "bad"', "`findings.storage.weight` must be one of"),
        ("Our method", "ISO 17892-1:2014", "`name` is that of a built-in"),
    ],
)
def test_a_bad_file_is_named_by_its_key_and_the_lab_keeps_running(bench, folder, manager, old, new, says):
    assert says in manager.get("/profiles/iso").press("Save", id="own", text=OWN.replace(old, new), claim="on").problem
    assert not folder.profiles.exists()
    folder.profiles.mkdir()
    (folder.profiles / "own.toml").write_text(OWN.replace(old, new), encoding="utf-8")
    assert says in manager.get("/").text
    assert bench.result(bench.finished())["result"] == "25.0"


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_file_as_windows_saves_it(bench, folder, encoding):
    folder.profiles.mkdir()
    (folder.profiles / "Own.toml").write_text(OWN.replace("Our method", "Méthode"), encoding=encoding, newline="\r\n")
    assert bench.result(bench.finished(profile="own"))["standard"] == "Méthode"
