"""Weighing and sampling in a browser whose connection may fail."""

import io
import time

from PIL import Image
from playwright.sync_api import expect

from soilapp.lab.procedures.water_content import steps as water_steps
from soilapp.web.core import assets
from tests.support.visitor import PASSWORD

COUNT_ITEMS = """async (url) => {
  const outbox = await import(url);
  const items = await outbox.all();
  return items.length;
}"""
CAN_OPEN_OFFLINE = """async () => {
  if (!navigator.serviceWorker.controller) return false;
  return Boolean(await caches.match("/field"));
}"""
EXIF_ORIENTATION = 0x0112
TURN_CLOCKWISE = 6


def wait_until(tab, condition):
    deadline = time.monotonic() + 240  # 200 readings on a busy machine can take over a minute
    while not condition():
        assert time.monotonic() < deadline
        tab.page.wait_for_timeout(100)


def reconnect(tab, link):
    link.mend()
    tab.page.evaluate("dispatchEvent(new Event('online'))")


def reconnect_until(tab, link, condition):
    """Keeps telling the page that it is online, so that it need not wait for its next retry."""

    def reconnect_and_look():
        reconnect(tab, link)
        return condition()

    wait_until(tab, reconnect_and_look)


def count_unsent(tab):
    return tab.page.evaluate(COUNT_ITEMS, assets.url("js/outbox/items.js"))


def dry_masses(bench):
    return bench.db.column("SELECT value FROM readings WHERE kind = 'dry' ORDER BY determination_id")


def save(tab, digits):
    """Types a mass and presses Save, without waiting for what comes of it."""
    tab.page.locator("[data-mass]").fill(digits)
    tab.page.locator(".save").click()


def is_weighing(request):
    """Whether these bytes begin a request that saves a dry mass."""
    start = request[:60]
    return start.startswith(b"POST") and b"/dry HTTP" in start and b"preview" not in start


def cooled_tray(bench, count):
    """The ids of so many new tests, which have come out of the oven together and wait to be weighed dry."""
    tests = [bench.filled() for _ in range(count)]
    for test in tests:
        bench.load(test)
    bench.clock.skip(hours=17)
    for test in tests:
        bench.do(water_steps.unload, test, desiccator=False)
    return tests


def weigh_offline(tab, number, digits):
    tab.page.keyboard.type(f"{number}\n")
    expect(tab.page.locator("[data-weigh]:visible [data-number]")).to_have_text(str(number))
    tab.page.keyboard.type(f"{digits}\n")
    expect(tab.page.locator("[data-weigh]")).to_be_hidden()


def sideways_photo():
    """A photo as a phone saves it: 2400 by 1800, with a note to turn it."""
    exif = Image.Exif()
    exif[EXIF_ORIENTATION] = TURN_CLOCKWISE
    output = io.BytesIO()
    Image.new("RGB", (2400, 1800), "sienna").save(output, "JPEG", exif=exif)
    return {"name": "IMG.jpg", "mimeType": "image/jpeg", "buffer": output.getvalue()}


def wait_until_kept_for_offline(tab):
    wait_until(tab, lambda: tab.page.evaluate(CAN_OPEN_OFFLINE))


def log_sample(tab, code, photo=None, **fields):
    tab.fill(code=code, **fields)
    if photo:
        tab.page.locator("#photo").set_input_files(photo)
    tab.control("Keep this sample").click()
    tab.sees(code, "[data-said]")


def open_attention_bar(tab, count=1):
    """Opens the bar, once it says that so many need attention."""
    tab.sees(f"Needs your attention: {count}.", "#unsent")
    if not tab.page.locator("#unsent[open]").count():
        tab.page.locator("#unsent summary").click()


def sign_in(tab, login, password=PASSWORD):
    tab.go("/sign-in").fill(login=login, password=password)
    tab.tap("Sign in")
