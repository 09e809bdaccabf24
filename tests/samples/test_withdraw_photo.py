"""A withdrawn photo is no longer shown with its sample or test, and stays on record."""

import io

from PIL import Image

from soilapp.lab.samples import photos
from tests.support.audit import entry_count, last_entry
from tests.support.bench import TECHNICIAN


def add_photo(page, caption):
    picture = io.BytesIO()
    Image.new("RGB", (40, 30), "brown").save(picture, "JPEG")
    picture.seek(0)
    return page.follow("Add a photo").press("Add", photo=(picture, "soil.jpg"), caption=caption)


def captions(page):
    return page.html.xpath("//main//img/@alt")


def test_it_leaves_the_sample_and_the_data_sheet_and_the_others_stay(bench, technician):
    sheet = f"/determinations/{bench.finished()}/sheet"
    add_photo(technician.get(sheet), "Blurred")
    add_photo(technician.get(sheet), "Sharp")
    assert captions(technician.get("/samples/1")) == ["Blurred", "Sharp"]
    page = technician.get("/photos/1").press("Withdraw")
    assert page.path == "/samples/1"
    assert captions(page) == ["Sharp"]
    assert captions(technician.get(sheet)) == ["Sharp"]


def test_the_log_says_who_withdrew_it_and_the_picture_is_kept(bench, technician):
    add_photo(technician.get(f"/samples/{bench.sample()}"), "Blurred")
    picture = technician.get("/photos/1.jpg").data
    technician.get("/photos/1").press("Withdraw")
    entry = last_entry(bench, "sample/1")
    assert entry["text"] == "Photo withdrawn"
    assert entry["user_id"] == TECHNICIAN
    assert technician.get("/photos/1.jpg").data == picture


def test_it_makes_room_for_another(bench, technician, monkeypatch):
    monkeypatch.setattr(photos, "MOST_OF_A_SAMPLE", 1)
    sample = technician.get(f"/samples/{bench.sample()}")
    add_photo(sample, "Blurred")
    assert "Withdraw one first" in add_photo(sample, "Sharp").problem
    technician.get("/photos/1").press("Withdraw")
    assert captions(add_photo(sample, "Sharp")) == ["Sharp"]


def test_it_is_withdrawn_only_once(bench, technician, reviewer):
    add_photo(technician.get(f"/samples/{bench.sample()}"), "Blurred")
    opened_earlier = reviewer.get("/photos/1")
    technician.get("/photos/1").press("Withdraw")
    entries = entry_count(bench)
    opened_earlier.press("Withdraw")
    assert entry_count(bench) == entries
    assert "Withdraw" not in reviewer.get("/photos/1").text
