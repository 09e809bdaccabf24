"""A photo is turned upright, shrunk and stripped of its metadata before it is kept."""

import io

from PIL import Image

from tests.support.visitor import Visitor


def test_a_photo_is_turned_shrunk_stripped_and_private(app, bench, technician):
    exif = Image.Exif()
    exif[0x0112] = 6  # its orientation
    exif[0x010F] = "Some phone"  # the camera's make
    Image.new("RGB", (3200, 1600)).save(sent := io.BytesIO(), "JPEG", exif=exif)
    page = technician.get(f"/determinations/{bench.finished()}").follow("Add a photo")
    assert (
        "not a picture that soilapp can read"
        in page.press("Add", photo=(io.BytesIO(b"\0\0\0\x18ftypheic"), "a.heic")).problem
    )
    assert page.press("Add", photo=(io.BytesIO(sent.getvalue()), "a.jpg"), stage="After drying").html.xpath(
        "//img/@alt"
    ) == ["After drying"]
    served = technician.get("/photos/1.jpg").data
    assert Image.open(io.BytesIO(served)).size == (800, 1600)
    assert b"Some phone" not in served
    assert Visitor(app).get("/photos/1.jpg").path == "/sign-in"
