"""Work that is done with no connection is saved once, in WebKit."""

import pytest
from PIL import Image

from soilapp.lab.samples import labels
from tests.support.bench import MANAGER, TECHNICIAN
from tests.support.browsers.engines import wait_for
from tests.support.outbox.in_browser import EXIF_ORIENTATION, TURN_CLOCKWISE

pytestmark = pytest.mark.parametrize("engine", ["WebKit"])
on_http_and_https = pytest.mark.parametrize("scheme", ["http", "https"])
SIENNA = (160, 82, 45)
WHITE = (255, 255, 255)


def reconnect(tab, link):
    link.mend()
    tab.run("dispatchEvent(new Event('online'));")


def dry_readings(bench):
    rows = bench.db.all("SELECT value, user_id FROM readings WHERE kind = 'dry' ORDER BY determination_id")
    return [(row["value"], row["user_id"]) for row in rows]


def cooled_tins(bench, count):
    """The manager does this part, so that a reading under the technician's name can only be from the browser."""
    bench.user_id = MANAGER
    tests = [bench.cooled() for _ in range(count)]
    bench.clock.skip(minutes=30)
    return tests


def blank_label(bench):
    (label,) = labels.blanks(bench.lab, bench.do(labels.make_blanks, 1), 1)
    return label.code


def open_field_page(tab):
    """The page is ready for use once it suggests the project's locations."""
    tab.go("/field")
    assert wait_for(lambda: tab.run("return document.querySelector('#locations option') !== null;"))


def field_samples(bench):
    return bench.db.all("SELECT * FROM samples WHERE status = 'expected'")


def sideways_photo(path):
    """Saves a photo as a phone does: 2400 by 1800, with a note to turn it. Upright, it is sienna above white."""
    photo = Image.new("RGB", (2400, 1800), WHITE)
    photo.paste(SIENNA, (0, 0, 1200, 1800))
    exif = Image.Exif()
    exif[EXIF_ORIENTATION] = TURN_CLOCKWISE
    photo.save(path, exif=exif)
    return path


@on_http_and_https
def test_a_mass_saved_with_no_connection_is_recorded_once(tab, bench, link):
    (test,) = cooled_tins(bench, 1)
    tab.sign_in("technician")
    tab.go(f"/determinations/{test}")
    link.cut()
    tab.key_in("120.00")
    tab.press("Save")
    tab.sees("Not yet saved")
    tab.sees("Not yet saved", "#unsent")
    tab.screenshot("not-yet-saved")
    assert dry_readings(bench) == []

    reconnect(tab, link)
    tab.sees("Saved. Tin 1: dry, 120.00 g")
    assert wait_for(lambda: tab.text("#unsent") == "")
    assert dry_readings(bench) == [("120.00", TECHNICIAN)]


@on_http_and_https
def test_a_tray_is_finished_with_no_connection(tab, bench, link):
    cooled_tins(bench, 2)
    tab.sign_in("technician")
    tab.go("/trays/dry")
    tab.fill(code="1")
    tab.tap("Open")
    link.cut()
    tab.key_in("120.00")
    tab.press("Save")
    tab.sees("Not yet saved or checked: 1", "#unsent")

    tab.press("2")
    tab.key_in("121.00")
    tab.screenshot("offline-tray")
    tab.press("Keep")
    tab.sees("Not yet saved or checked: 2", "#unsent")
    assert dry_readings(bench) == []

    reconnect(tab, link)
    tab.sees("All sent: 2 saved")
    assert dry_readings(bench) == [("120.00", TECHNICIAN), ("121.00", TECHNICIAN)]


@on_http_and_https
def test_a_field_sample_and_its_photo_outlast_their_page(tab, bench, link, tmp_path):
    bench.sample(location="BH7")
    code = blank_label(bench)
    tab.sign_in("technician")
    open_field_page(tab)
    link.cut()
    tab.fill(code=code, location="TP9", depth="0,4", type="B", photo=sideways_photo(tmp_path / "IMG.jpg"))
    tab.screenshot("field")
    tab.press("Keep this sample")
    tab.sees(code, "[data-said]")
    tab.sees("Not yet saved")

    tab.open("about:blank")  # so that the photo can only come from the device's storage
    link.mend()
    assert field_samples(bench) == []
    tab.go("/field")
    assert wait_for(lambda: bench.db.value("SELECT count(*) FROM photos")), tab.text()

    (sample,) = field_samples(bench)
    assert bench.code("sample", sample["id"]) == code
    assert sample["depth_m"] == 0.4
    (path,) = bench.db.column("SELECT path FROM photos JOIN files ON files.id = file_id")
    with Image.open(bench.folder.path / path) as photo:
        assert photo.size == (1200, 1600)
        assert photo.getpixel((600, 400)) == pytest.approx(SIENNA, abs=10)
        assert photo.getpixel((600, 1200)) == pytest.approx(WHITE, abs=10)


@pytest.mark.parametrize("scheme", ["https"])
def test_the_field_page_opens_with_no_connection(tab, bench, link):
    bench.sample(location="BH7")
    code = blank_label(bench)
    tab.sign_in("technician")
    assert wait_for(lambda: tab.run("return navigator.serviceWorker.controller !== null;"))
    link.cut()
    open_field_page(tab)
    tab.fill(code=code, location="TP9", depth="0,4")
    tab.press("Keep this sample")
    tab.sees(code, "[data-said]")
    tab.sees("Not yet saved")

    reconnect(tab, link)
    assert wait_for(lambda: field_samples(bench)), tab.text()
    (sample,) = field_samples(bench)
    assert bench.code("sample", sample["id"]) == code


@pytest.mark.parametrize("scheme", ["http"])
def test_back_after_signing_out_brings_up_nobodys_page(tab):
    tab.sign_in("technician")
    tab.go("/samples")
    tab.go("/more")
    tab.tap("Sign out")
    tab.sees("Sign in", "h1")
    tab.run("history.go(-2);")
    wait_for(lambda: tab.run("return location.search;") == "?next=/samples")
    tab.sees("Sign in", "h1")
