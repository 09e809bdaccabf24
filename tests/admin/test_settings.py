"""A change of settings is confirmed in plain words, on the page that the person came from."""

import pytest

from soilapp.lab.core import edit_words


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"self_approval": "on"}, "people may now approve their own work"),
        ({"records_elsewhere": None}, "calibrations are now kept in soilapp"),
        ({"holding_days": "3"}, "time to test samples within from 7 days to 3 days"),
        ({"profile": "astm"}, "standard from “ISO 17892-1:2014” to “ASTM D2216-98”"),
        ({"paper": "letter"}, "paper from “A4” to “Letter”"),
    ],
)
def test_a_change_is_said_plainly_where_the_person_came_from(manager, fields, words):
    page = manager.get("/settings?next=/equipment").press("Save", **fields)
    assert page.path == "/equipment"
    assert f"Settings changed: {words}" in page.text


def test_an_address_on_another_site_is_not_followed(manager):
    assert manager.get("/settings?next=//example.invalid").press("Save").path == "/more"


def test_self_approval_is_allowed_in_one_tap_by_a_manager_alone(bench, manager, reviewer):
    address = "/settings/self-approval?next=/equipment"
    assert reviewer.post(address, {"csrf_token": reviewer.token()}).status == 403
    assert not bench.lab.settings["self_approval"]
    page = manager.post(address, {"csrf_token": manager.token()})
    assert page.path == "/equipment"
    assert "People may now approve their own work" in page.text
    assert bench.lab.settings["self_approval"]


@pytest.mark.parametrize(
    ("path", "fields", "words"),
    [
        ("/people/2", {"active": None}, "changed: can no longer sign in"),
        ("/equipment/2/edit", {"forced_draught": None}, "Oven 1 changed: it has no fan"),
        ("/equipment/1/edit", {"first_used_on": "2025-12-01"}, "date first used from 5 Jan 2026 to 1 Dec 2025"),
    ],
)
def test_other_records_are_said_plainly_too(manager, path, fields, words):
    assert words in manager.get(path).press("Save", **fields).text


@pytest.mark.parametrize(
    ("old", "new", "words"), [(None, 7, "logo added"), (7, 8, "another logo"), (7, None, "logo removed")]
)
def test_an_id_is_never_shown(old, new, words):
    assert edit_words.describe({"logo_id": (old, new)}) == words


def test_a_clients_id_is_text_and_is_shown():
    assert edit_words.describe({"client_id": ("", "A7")}) == "client's ID from nothing to “A7”"
