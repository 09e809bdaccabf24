"""A manager sets a new password for someone who has lost theirs. That signs them out everywhere."""

from soilapp.lab.admin import people
from tests.support.accounts import is_signed_in, password_works
from tests.support.audit import entry_count, last_entry
from tests.support.bench import MANAGER, TECHNICIAN
from tests.support.visitor import PASSWORD

NEW_PASSWORD = "wet clay"
ACCOUNT = f"/people/{TECHNICIAN}"


def test_only_the_new_password_works_and_their_sign_in_ends(app, manager, technician):
    assert is_signed_in(technician)
    manager.get(ACCOUNT).press("Save", password=NEW_PASSWORD)
    assert not is_signed_in(technician)
    assert is_signed_in(manager)
    assert not password_works(app, "technician", PASSWORD)
    assert password_works(app, "technician", NEW_PASSWORD)


def test_the_log_names_the_manager(bench, manager):
    manager.get(ACCOUNT).press("Save", password=NEW_PASSWORD)
    entry = last_entry(bench, f"user/{TECHNICIAN}")
    assert entry["text"] == "Password of The Technician changed"
    assert entry["user_id"] == MANAGER


def test_it_lets_in_someone_who_was_locked_out_by_wrong_tries(app, manager, monkeypatch):
    monkeypatch.setattr(people, "GUESSES_AT_AN_ACCOUNT", 1)  # each guess is slow to check
    assert not password_works(app, "technician", "a guess")
    assert not password_works(app, "technician", PASSWORD)
    manager.get(ACCOUNT).press("Save", password=NEW_PASSWORD)
    assert password_works(app, "technician", NEW_PASSWORD)


def test_an_empty_box_leaves_the_password_and_the_sign_in_alone(app, bench, manager, technician):
    manager.get(ACCOUNT).press("Save", name="A Technician")
    assert bench.lab.get("users", TECHNICIAN)["name"] == "A Technician"
    assert is_signed_in(technician)
    assert password_works(app, "technician", PASSWORD)


def test_a_short_password_saves_no_part_of_the_form(bench, manager, technician):
    entries = entry_count(bench)
    assert "at least 8 characters" in manager.get(ACCOUNT).press("Save", name="Renamed", password="wetclay").problem
    assert entry_count(bench) == entries
    assert is_signed_in(technician)


def test_a_reviewer_cannot_do_it(manager, reviewer, technician):
    address, values = manager.get(ACCOUNT).prepare("Save", password=NEW_PASSWORD)
    values["csrf_token"] = reviewer.token()
    assert reviewer.post(address, values).status == 403
    assert is_signed_in(technician)
