"""People change their own password by giving the current one. That signs them out on every other device."""

from soilapp.lab.admin import people
from tests.support.accounts import is_signed_in, password_works, pin_works, set_pin
from tests.support.audit import entry_count, last_entry
from tests.support.bench import TECHNICIAN
from tests.support.outbox.device import Device
from tests.support.visitor import PASSWORD, Visitor

NEW_PASSWORD = "wet clay"  # 8 characters, which is the least allowed


def change_password(visitor, current=PASSWORD, new=NEW_PASSWORD):
    return visitor.get("/account/password").press("Change password", current_password=current, password=new)


def test_only_the_new_password_works_and_only_this_device_stays_signed_in(app, technician, reviewer):
    other_device = Visitor(app, "technician")
    assert is_signed_in(other_device)
    change_password(technician)
    assert is_signed_in(technician)
    assert not is_signed_in(other_device)
    assert is_signed_in(reviewer)
    assert not password_works(app, "technician", PASSWORD)
    assert password_works(app, "technician", NEW_PASSWORD)


def test_the_pin_is_cleared(app):
    tablet = Device(app, "technician")
    set_pin(tablet, "2222")
    assert pin_works(tablet, TECHNICIAN, "2222")
    change_password(tablet.visitor)
    assert not pin_works(tablet, TECHNICIAN, "2222")


def test_the_log_says_that_it_changed_and_the_password_is_stored_nowhere(bench, technician):
    change_password(technician)
    entry = last_entry(bench, f"user/{TECHNICIAN}")
    assert entry["text"] == "Password of The Technician changed"
    assert entry["user_id"] == TECHNICIAN
    assert entry["changes"] == []
    assert NEW_PASSWORD not in "\n".join(bench.db.conn.iterdump())


def test_a_wrong_current_password_or_a_short_new_one_changes_nothing(app, bench, technician):
    other_device = Visitor(app, "technician")
    entries = entry_count(bench)
    assert "do not match" in change_password(technician, current="a guess").problem
    assert "at least 8 characters" in change_password(technician, new="wetclay").problem
    assert entry_count(bench) == entries
    assert is_signed_in(other_device)
    assert password_works(app, "technician", PASSWORD)


def test_guessing_the_current_password_is_throttled(technician, monkeypatch):
    monkeypatch.setattr(people, "GUESSES_AT_AN_ACCOUNT", 1)  # each guess is slow to check
    change_password(technician, current="a guess")
    assert change_password(technician).status == 429
