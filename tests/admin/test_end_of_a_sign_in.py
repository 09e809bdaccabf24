"""How long a sign-in lasts, and all that ends with it."""

import time

import pytest

from soilapp.lab.admin import people
from tests.support.accounts import pin_works, set_pin
from tests.support.outbox.device import Device
from tests.support.visitor import PASSWORD, Visitor

DAY = 24 * 3600


@pytest.fixture
def device(app):
    return Device(app, "technician")


@pytest.fixture
def wait(monkeypatch):
    """Cookies go by the computer's own clock."""

    def pass_days(days):
        later = time.time() + days * DAY
        monkeypatch.setattr(time, "time", lambda: later)

    return pass_days


def copy_of(app, device):
    name = app.config["SESSION_COOKIE_NAME"]
    copy = Visitor(app)
    copy.client.set_cookie(name, device.visitor.client.get_cookie(name).value)
    return copy


def test_a_sign_in_ends_after_14_days_without_use_and_not_before(device, wait):
    for _ in range(3):
        wait(13)
        assert device.visitor.get("/samples").path == "/samples"
    wait(15)
    assert device.visitor.get("/samples").path == "/sign-in"


def test_signing_out_ends_that_sign_in_even_if_its_cookie_comes_back(app, device):
    elsewhere = Device(app, "technician")
    copy = copy_of(app, device)
    assert copy.get("/").path == "/"
    device.sign_out()
    assert copy.get("/").path == "/sign-in"
    assert elsewhere.visitor.get("/").path == "/"
    device.sign_in("technician")
    assert copy.get("/").path == "/sign-in"


def test_handing_the_device_over_ends_the_sign_in_before(app, device):
    copy = copy_of(app, device)
    device.sign_in("reviewer")
    assert copy.get("/").path == "/sign-in"


def test_signing_out_ends_ones_own_pin_on_that_device_and_nobody_elses(device):
    set_pin(device, "2222")
    set_pin(device.sign_in("reviewer"), "3333")
    device.sign_out()
    assert not pin_works(device, 3, "3333")
    assert pin_works(device, 2, "2222")


def test_after_signing_out_only_what_was_entered_before_is_sent(device, bench, clock):
    before = device.keep(f"/determinations/{bench.started()}", "Save", mass="145.00")
    left_open = device.visitor.get(f"/determinations/{bench.started()}")
    clock.skip(seconds=1)
    device.sign_out()
    after = device.keep(left_open, "Save", mass="146.00")
    clock.skip(hours=1)
    assert device.send(before).json["saved"]
    assert device.send(after).json["held"]
    assert bench.status(2) == "moist"


def new_password(bench):
    bench.do(people.set_password, 2, PASSWORD)


def deactivation(bench):
    for active in (False, True):
        bench.do(people.edit, 2, name="The Technician", role="technician", active=active)


@pytest.mark.parametrize("event", [new_password, deactivation])
def test_these_end_the_sign_in_the_pin_and_the_token(device, bench, event):
    set_pin(device, "2222")
    item = device.keep(f"/determinations/{bench.started()}", "Save", mass="145.00")
    event(bench)
    assert device.visitor.get("/").path == "/sign-in"
    assert device.send(item).json["held"]
    device.sign_in("technician").sign_in("reviewer")
    assert not pin_works(device, 2, "2222")


def test_the_outbox_never_writes_the_cookie(device, bench):
    item = device.keep(f"/determinations/{bench.started()}", "Save", mass="145.00")
    reply = device.send(item)
    assert reply.json["saved"]
    assert "Set-Cookie" not in reply.headers
