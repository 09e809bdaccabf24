"""Reading a printed label with the live camera, or from a photo."""

import io

import pytest
from PIL import Image, ImageFilter

from soilapp.lab.admin import settings
from tests.support.browsers.chromium import PHONE, launch_options
from tests.support.pdf import picture_of


@pytest.fixture
def printed_label(bench, technician):
    """A tin's real label, a little askew and soft, lying on a bench."""
    bench.cooled()
    bench.do(settings.edit, label_address="http://old.example:8080")
    label = picture_of(technician.get("/labels/container.pdf?id=1&stock=2x1").data, 260).convert("L")
    scene = Image.new("L", (640, 480), 110)
    scene.paste(label.rotate(7, expand=True, fillcolor=110), (40, 80))
    return scene.filter(ImageFilter.GaussianBlur(0.8))


def write_video(path, picture):
    """Writes two frames of a grey 640 by 480 picture, in the format that Chromium's fake camera plays."""
    no_colour = b"\x80" * (640 * 480 // 2)
    frame = b"FRAME\n" + picture.tobytes() + no_colour
    path.write_bytes(b"YUV4MPEG2 W640 H480 F10:1 Ip A1:1 C420jpeg\n" + frame * 2)


def test_the_live_camera_reads_a_label_once_and_stays_open(playwright, open_tab, printed_label, tmp_path):
    write_video(tmp_path / "camera.y4m", printed_label)
    flags = (
        "--use-fake-device-for-media-stream",
        "--use-fake-ui-for-media-stream",
        f"--use-file-for-fake-video-capture={tmp_path}/camera.y4m",
    )
    with playwright.chromium.launch(**launch_options(*flags)) as with_camera:
        tab = open_tab("technician", PHONE, using=with_camera).go("/")
        requested = []
        tab.page.on("request", lambda request: requested.append(request.url))
        tab.tap("Scan")
        tab.sees("Weigh it with the dry soil")
        tab.check_accessibility()
        tab.weigh("120.00")
        tab.page.wait_for_timeout(3500)
        tab.sees("25.0 %")
        scans = [url for url in requested if url.endswith("/scan")]
        assert len(scans) == 1
        assert tab.page.evaluate("!document.querySelector('video').paused")


def test_on_plain_http_a_photo_of_the_label_does_it(open_tab, printed_label):
    tab = open_tab("technician", PHONE, plain_http=True).go("/")
    assert not tab.page.evaluate("isSecureContext")
    with tab.page.expect_file_chooser() as chooser:
        tab.control("Scan").click()
    tab.sees("The live camera needs HTTPS", "#dock")
    photo = io.BytesIO()
    printed_label.resize((4000, 3000)).save(photo, "JPEG")
    chooser.value.set_files({"name": "label.jpg", "mimeType": "image/jpeg", "buffer": photo.getvalue()})
    tab.sees("Weigh it with the dry soil")
