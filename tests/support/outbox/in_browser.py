"""Weighing and sampling in a browser whose connection may fail."""

import io
import time

from PIL import Image
from playwright.sync_api import expect

from soilapp.lab.procedures.water_content import steps as water_steps
from soilapp.web.core import assets
from tests.support.visitor import PASSWORD


def until(tab, condition):
    deadline = time.monotonic() + 240  # 200 readings on a busy machine can take over a minute
    while not condition():
        assert time.monotonic() < deadline
        tab.page.wait_for_timeout(100)


def reconnect(tab, link):
    link.mend()
    tab.page.evaluate("dispatchEvent(new Event('online'))")


def unsent(tab):
    return tab.page.evaluate(
        "async (url) => (await (await import(url)).all()).length", assets.url("js/outbox/items.js")
    )


def dry_masses(bench):
    return bench.db.column("SELECT value FROM readings WHERE kind = 'dry' ORDER BY determination_id")


def save(tab, digits):
    tab.page.locator("[data-mass]").fill(digits)
    tab.page.locator(".save").click()


def is_weighing(request):
    return request.startswith(b"POST") and b"/dry HTTP" in request[:60] and b"preview" not in request[:60]


def tray(bench, count):
    tests = [bench.filled() for _ in range(count)]
    for test in tests:
        bench.load(test)
    bench.clock.skip(hours=17)
    for test in tests:
        bench.do(water_steps.unload, test, False)
    return tests


def weigh_offline(tab, number, digits):
    tab.page.keyboard.type(f"{number}\n")
    expect(tab.page.locator("[data-weigh]:visible [data-number]")).to_have_text(str(number))
    tab.page.keyboard.type(f"{digits}\n")
    expect(tab.page.locator("[data-weigh]")).to_be_hidden()


def sideways_photo():
    """As a phone saves it: 2400 by 1800, with a note to turn it."""
    exif = Image.Exif()
    exif[0x0112] = 6
    Image.new("RGB", (2400, 1800), "sienna").save(output := io.BytesIO(), "JPEG", exif=exif)
    return {"name": "IMG.jpg", "mimeType": "image/jpeg", "buffer": output.getvalue()}


def kept_for_offline(tab):
    until(
        tab,
        lambda: tab.page.evaluate(
            "async () => Boolean(navigator.serviceWorker.controller && await caches.match('/field'))"
        ),
    )


def log_sample(tab, code, photo=None, **fields):
    tab.fill(code=code, **fields)
    if photo:
        tab.page.locator("#photo").set_input_files(photo)
    tab.control("Keep this sample").click()
    tab.sees(code, "[data-said]")


def attention(tab, count=1):
    """Opens the bar, once it says that so many need attention."""
    tab.sees(f"Needs your attention: {count}.", "#unsent")
    if not tab.page.locator("#unsent[open]").count():
        tab.page.locator("#unsent summary").click()


def sign_in(tab, login, password=PASSWORD):
    tab.go("/sign-in").fill(login=login, password=password)
    tab.tap("Sign in")
