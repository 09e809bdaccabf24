"""Sheets and rolls of QR labels. All lengths are millimetres."""

import io
from dataclasses import asdict, dataclass
from itertools import groupby

import pypdf
import qrcode
from markupsafe import Markup
from pypdf.generic import NameObject

from soilapp import resources
from soilapp.documents.typeset import typeset
from soilapp.errors import Refusal
from soilapp.lab.core.context import Lab
from soilapp.lab.samples.labels import Label
from soilapp.text.label_codes import label_address, new_code, show_code

SOURCE = resources.TEMPLATES / "documents" / "labels.typ"
INCH = 25.4
A4, LETTER = (210.0, 297.0), (8.5 * INCH, 11 * INCH)
QUIET_MODULES = 4
DOT = 0.125  # one dot of a 203 dpi printer; a module is a whole number of them
SMALLEST_MODULE, LARGEST_MODULE = 3 * DOT, 6 * DOT
BEST_MASK_UP_TO = 200  # choosing the best mask is most of the work, so long runs take a fixed one


@dataclass(frozen=True)
class Stock:
    name: str
    page: tuple[float, float]
    label: tuple[float, float]
    grid: tuple[int, int] = (1, 1)
    corner: tuple[float, float] = (0, 0)
    pitch: tuple[float, float] = (0, 0)
    unprintable: tuple[float, float] = (0, 0)

    @property
    def per_page(self) -> int:
        return self.grid[0] * self.grid[1]

    def position(self, index: int) -> tuple[float, float]:
        row, column = divmod(index % self.per_page, self.grid[0])
        return self.corner[0] + column * self.pitch[0], self.corner[1] + row * self.pitch[1]

    def check(self) -> None:
        right, bottom = self.position(self.per_page - 1)
        if right + self.label[0] > self.page[0] + 0.5 or bottom + self.label[1] > self.page[1] + 0.5:
            raise Refusal(
                "Those labels run off the page. Check the sizes, the margins and the numbers across and down.", "stock"
            )
        if any(
            count > 1 and pitch < size for count, pitch, size in zip(self.grid, self.pitch, self.label, strict=True)
        ):
            raise Refusal(
                "Those labels overlap. The pitch runs from one label's edge to the same edge of the next.", "stock"
            )


STOCKS = {
    "L7160": Stock("L7160: A4, 21 of 63.5 × 38.1 mm", A4, (63.5, 38.1), (3, 7), (7.25, 15.15), (66.0, 38.1)),
    "L7651": Stock("L7651: A4, 65 of 38.1 × 21.2 mm", A4, (38.1, 21.2), (5, 13), (4.7, 10.7), (40.6, 21.2)),
    "5160": Stock(
        "5160: Letter, 30 of 2⅝ × 1 in",
        LETTER,
        (2.625 * INCH, INCH),
        (3, 10),
        (0.1875 * INCH, 0.5 * INCH),
        (2.75 * INCH, INCH),
    ),
    "62x29": Stock("Roll, 62 × 29 mm", (62, 29), (62, 29), unprintable=(1.55, 3.05)),
    "89x36": Stock("Roll, 89 × 36 mm", (89, 36), (89, 36)),
    "2x1": Stock("Roll, 2 × 1 in", (2 * INCH, INCH), (2 * INCH, INCH)),
}


def qr_svg(text: str, mask: int | None = None) -> tuple[Markup, int]:
    """The symbol with its quiet zone, and its width in modules."""
    symbol = qrcode.QRCode(error_correction=qrcode.ERROR_CORRECT_Q, border=QUIET_MODULES, mask_pattern=mask)
    symbol.add_data(text, optimize=0)
    matrix, runs = symbol.get_matrix(), []
    for y, row in enumerate(matrix):
        x = 0
        for dark, modules in groupby(row):
            length = len(list(modules))
            runs += [f"M{x} {y}h{length}v1h-{length}z"] * bool(dark)
            x += length
    size = len(matrix)
    svg = (
        f'<svg xmlns="http://www.w3.org/2000/svg" class="qr" viewBox="0 0 {size} {size}" role="img" '
        'aria-label="QR code">'
        f'<path d="M0 0h{size}v{size}H0z" fill="#fff"/><path d="{"".join(runs)}" fill="#000"/></svg>'
    )
    return Markup(svg), size


def _symbol_side(stock: Stock, modules: int) -> float:
    width, height = (size - 2 * margin for size, margin in zip(stock.label, stock.unprintable, strict=True))
    module = min(LARGEST_MODULE, min(height, width * 0.55) / modules // DOT * DOT)
    if module < SMALLEST_MODULE:
        raise Refusal(
            "The QR code would be too small to scan on this label. Use a larger one, or a shorter address.", "stock"
        )
    return module * modules


def _render(lab: Lab, stock: Stock, cells: list[dict[str, object]], first: int, offset: tuple[float, float]) -> bytes:
    pages: list[list[dict[str, object]]] = []
    for index, cell in enumerate(cells, first):
        x, y = stock.position(index)
        if index // stock.per_page == len(pages):
            pages.append([])
        pages[-1].append({**cell, "x": x + offset[0], "y": y + offset[1]})
    content = {"stock": asdict(stock), "pages": pages}
    pdf = pypdf.PdfWriter(
        io.BytesIO(typeset(SOURCE, content, lab.folder.fonts, int(lab.now.timestamp()), archival=False))
    )
    pdf.create_viewer_preferences()[NameObject("/PrintScaling")] = NameObject("/None")
    pdf.write(output := io.BytesIO())
    return output.getvalue()


def check_run(lab: Lab, stock: Stock, start: int) -> None:
    stock.check()
    if start > stock.per_page:
        raise Refusal(f"This stock has {stock.per_page} to a page. Start at {stock.per_page} or earlier.", "start")
    _symbol_side(stock, qr_svg(label_address(lab.settings["label_address"], new_code()), mask=0)[1])


def sheet(lab: Lab, labels: list[Label], stock: Stock, start: int = 1, offset: tuple[float, float] = (0, 0)) -> bytes:
    """`start` counts along the rows from 1, for a sheet that is partly used."""
    check_run(lab, stock, start)
    cells: list[dict[str, object]] = []
    for label in labels:
        svg, modules = qr_svg(
            label_address(lab.settings["label_address"], label.code), 2 if len(labels) > BEST_MASK_UP_TO else None
        )
        side = _symbol_side(stock, modules)
        cells.append(
            {"qr": str(svg), "side": side, "title": label.title, "lines": label.lines, "code": show_code(label.code)}
        )
    return _render(lab, stock, cells, start - 1, offset)


def alignment_page(lab: Lab, stock: Stock, offset: tuple[float, float]) -> bytes:
    """Every label's outline and number, to hold against the stock."""
    stock.check()
    return _render(lab, stock, [{"qr": None, "title": str(n + 1)} for n in range(stock.per_page)], 0, offset)
