"""Retakes the README's pictures from the demo: python -m tools.pictures"""

import io
from pathlib import Path

from PIL import Image, ImageOps
from playwright.sync_api import sync_playwright

from tests.support.browsers.chromium import PHONE, TABLET, Tab, launch_options
from tests.support.pdf import picture_of
from tests.support.servers.process import serving

PICTURES = Path(__file__).parent.parent / "docs" / "pictures"
HEIGHT = 768
WIDEST = 2000
GAP = 24
BORDER = 1
BORDER_COLOUR = "#9aa5a3"


def framed(picture: Image.Image) -> Image.Image:
    scaled = ImageOps.contain(picture, (WIDEST, HEIGHT), Image.Resampling.LANCZOS)
    return ImageOps.expand(scaled, BORDER, BORDER_COLOUR)


def save_side_by_side(name: str, left: Image.Image, right: Image.Image) -> None:
    left = framed(left)
    right = framed(right)
    sheet = Image.new("RGB", (left.width + GAP + right.width, HEIGHT + 2 * BORDER), "white")
    sheet.paste(left, (0, 0))
    sheet.paste(right, (left.width + GAP, 0))
    sheet.save(PICTURES / name, optimize=True)


def screenshot(tab: Tab) -> Image.Image:
    return Image.open(io.BytesIO(tab.page.screenshot()))


def main() -> None:
    with serving("demo", "--no-https") as server, sync_playwright() as playwright:
        sign_in_link = server.links[0]
        address = server.links[-1]
        browser = playwright.chromium.launch(**launch_options())
        tablet = Tab(browser.new_context(viewport=TABLET, base_url=address), address, None).go(sign_in_link)
        phone = Tab(browser.new_context(viewport=PHONE, base_url=address), address, None).go(sign_in_link)

        tablet.go("/scan?code=2").key_in("55.24")
        tablet.sees("Water content", "#preview")
        save_side_by_side("bench.png", screenshot(tablet), screenshot(phone.go("/")))

        project = screenshot(tablet.go("/projects/1"))
        report = picture_of(tablet.fetch("/reports/2.pdf"), 150)
        save_side_by_side("project-and-report.png", project, report)


if __name__ == "__main__":
    main()
