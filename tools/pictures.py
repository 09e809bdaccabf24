"""Retakes the README's pictures from the demo: python -m tools.pictures"""

import io
from pathlib import Path

from PIL import Image, ImageOps
from playwright.sync_api import sync_playwright

from tests.support.browsers.chromium import PHONE, TABLET, Tab, launch_options
from tests.support.pdf import picture_of
from tests.support.servers.process import serving

PICTURES = Path(__file__).parent.parent / "docs" / "pictures"
HEIGHT, GAP = 768, 24


def side_by_side(name, *pictures):
    framed = [
        ImageOps.expand(ImageOps.contain(picture, (2000, HEIGHT), Image.LANCZOS), 1, "#9aa5a3") for picture in pictures
    ]
    sheet, x = Image.new("RGB", (sum(picture.width + GAP for picture in framed) - GAP, HEIGHT + 2), "white"), 0
    for picture in framed:
        sheet.paste(picture, (x, 0))
        x += picture.width + GAP
    sheet.save(PICTURES / name, optimize=True)


def shot(tab):
    return Image.open(io.BytesIO(tab.page.screenshot()))


with serving("demo", "--no-https") as server, sync_playwright() as playwright:
    browser, address = playwright.chromium.launch(**launch_options()), server.links[-1]
    tablet, phone = (
        Tab(browser.new_context(viewport=size, base_url=address), address, None).go(server.links[0])
        for size in (TABLET, PHONE)
    )
    tablet.go("/scan?code=2").key_in("55.24")
    tablet.sees("Water content", "#preview")
    side_by_side("bench.png", shot(tablet), shot(phone.go("/scan?code=1")))
    side_by_side("board-and-report.png", shot(tablet.go("/ovens")), picture_of(tablet.fetch("/reports/2.pdf"), 150))
