"""A manager adds and deactivates people, and the lab always keeps one manager."""


def test_deactivating_ends_sign_ins_for_good(manager, technician):
    manager.get("/people/2").press("Save", active=None)
    assert technician.get("/").path == "/sign-in"
    manager.get("/people/2").press("Save", active="on")
    assert technician.get("/").path == "/sign-in"


def test_the_last_manager_stays(manager):
    assert "one active manager" in manager.get("/people/1").press("Save", role="reviewer").problem


def test_no_password_is_stored(bench, manager):
    manager.get("/people/new").press("Add", name="Second Technician", login="second", password="plain secret")
    dump = "\n".join(bench.db.conn.iterdump())
    assert "second" in dump
    assert "plain secret" not in dump
    assert not bench.db.value("SELECT 1 FROM audit WHERE entry LIKE '%scrypt%'")
