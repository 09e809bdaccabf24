"""A PIN changes who is working at a shared device, and does no more than that."""

from tests.support.visitor import PASSWORD, Visitor


def shared_tablet(app):
    tablet = Visitor(app)
    for login, pin in (("manager", "1111"), ("technician", "2222")):
        tablet.get("/sign-in").press("Sign in", login=login, password=PASSWORD)
        tablet.get("/account/pin").press("Set PIN", pin=pin, current_password=PASSWORD)
    return tablet


def test_a_pin_changes_the_author_but_does_not_manage(app, bench):
    tablet = shared_tablet(app)
    test = bench.started()
    tablet.get("/switch").press("Go", person="1", pin="1111")
    tablet.scan("1").press("Save", mass="145.00")
    assert bench.reading(test, "moist")["user_id"] == 1
    assert tablet.get("/people").press("Sign in", password=PASSWORD).path == "/people"


def test_a_pin_is_throttled_and_useless_on_another_device(app, clock):
    tablet = shared_tablet(app)
    stranger = Visitor(app)
    assert stranger.post("/switch", {"csrf_token": stranger.token(), "person": "1", "pin": "1111"}).path == "/switch"
    for _ in range(5):
        tablet.get("/switch").press("Go", person="1", pin="0000")
    clock.skip(days=1)
    assert tablet.get("/switch").press("Go", person="1", pin="1111").status == 429
