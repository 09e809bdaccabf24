"""Sheets and rolls of QR labels. All lengths are millimetres."""

import io
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from itertools import groupby
from typing import NamedTuple, TypedDict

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
A4 = (210.0, 297.0)
LETTER = (8.5 * INCH, 11 * INCH)

# A module is one small square of a QR code.
QUIET_MODULES = 4  # the blank border that a scanner needs
DOT = 0.125  # one dot of a 203 dpi printer; a module is a whole number of them
SMALLEST_MODULE = 3 * DOT
LARGEST_MODULE = 6 * DOT
BEST_MASK_UP_TO = 200  # choosing the best mask is most of the work, so long runs take a fixed one
_FIXED_MASK = 2
_MOST_OF_WIDTH = 0.55  # the share of a label that its QR code may take, which leaves room for the words
_PAGE_SLACK = 0.5


class QrSymbol(NamedTuple):
    svg: Markup
    modules: int  # its width, with the quiet zone


class _Face(TypedDict):
    """What is printed on one label."""

    qr: str
    side: float
    title: str
    subtitle: str
    lines: Sequence[str]
    code: str


class _Outline(TypedDict):
    """A numbered box in place of a label."""

    qr: None
    title: str


@dataclass(frozen=True)
class Stock:
    """A kind of label sheet or roll. Each pair is across, then down."""

    name: str
    page: tuple[float, float]
    label: tuple[float, float]
    grid: tuple[int, int] = (1, 1)
    corner: tuple[float, float] = (0, 0)  # of the first label
    pitch: tuple[float, float] = (0, 0)  # from one label's edge to the same edge of the next
    unprintable: tuple[float, float] = (0, 0)  # the margin of each label that the printer cannot reach

    @property
    def per_page(self) -> int:
        columns, rows = self.grid
        return columns * rows

    def position(self, index: int) -> tuple[float, float]:
        """The top left corner of a label on its page. They count from 0, along the rows."""
        columns, _ = self.grid
        left, top = self.corner
        pitch_across, pitch_down = self.pitch
        row, column = divmod(index % self.per_page, columns)
        return left + column * pitch_across, top + row * pitch_down

    def check(self) -> None:
        """Refuse a layout whose labels run off the page or overlap."""
        width, height = self.label
        page_width, page_height = self.page
        last_left, last_top = self.position(self.per_page - 1)
        if last_left + width > page_width + _PAGE_SLACK or last_top + height > page_height + _PAGE_SLACK:
            raise Refusal(
                "Those labels run off the page. Check the sizes, the margins and the numbers across and down.", "stock"
            )
        columns, rows = self.grid
        pitch_across, pitch_down = self.pitch
        if (columns > 1 and pitch_across < width) or (rows > 1 and pitch_down < height):
            raise Refusal(
                "Those labels overlap. The pitch runs from one label's edge to the same edge of the next.", "stock"
            )


STOCKS = {
    "L7160": Stock(
        "L7160: A4, 21 of 63.5 × 38.1 mm",
        page=A4,
        label=(63.5, 38.1),
        grid=(3, 7),
        corner=(7.25, 15.15),
        pitch=(66.0, 38.1),
    ),
    "L7651": Stock(
        "L7651: A4, 65 of 38.1 × 21.2 mm",
        page=A4,
        label=(38.1, 21.2),
        grid=(5, 13),
        corner=(4.7, 10.7),
        pitch=(40.6, 21.2),
    ),
    "5160": Stock(
        "5160: Letter, 30 of 2⅝ × 1 in",
        page=LETTER,
        label=(2.625 * INCH, INCH),
        grid=(3, 10),
        corner=(0.1875 * INCH, 0.5 * INCH),
        pitch=(2.75 * INCH, INCH),
    ),
    "62x29": Stock("Roll, 62 × 29 mm", page=(62, 29), label=(62, 29), unprintable=(1.55, 3.05)),
    "89x36": Stock("Roll, 89 × 36 mm", page=(89, 36), label=(89, 36)),
    "2x1": Stock("Roll, 2 × 1 in", page=(2 * INCH, INCH), label=(2 * INCH, INCH)),
}


def _dark_path(matrix: list[list[bool]]) -> str:
    """An SVG path with a rectangle for each run of dark modules in a row."""
    rectangles = []
    for y, row in enumerate(matrix):
        x = 0
        for dark, run in groupby(row):
            length = len(list(run))
            if dark:
                rectangles.append(f"M{x} {y}h{length}v1h-{length}z")
            x += length
    return "".join(rectangles)


def qr_svg(text: str, mask: int | None = None) -> QrSymbol:
    """The text as a QR code, with its quiet zone."""
    symbol = qrcode.QRCode(error_correction=qrcode.ERROR_CORRECT_Q, border=QUIET_MODULES, mask_pattern=mask)
    symbol.add_data(text, optimize=0)
    matrix = symbol.get_matrix()
    size = len(matrix)
    svg = (
        f'<svg xmlns="http://www.w3.org/2000/svg" class="qr" viewBox="0 0 {size} {size}" role="img" '
        'aria-label="QR code">'
        f'<path d="M0 0h{size}v{size}H0z" fill="#fff"/><path d="{_dark_path(matrix)}" fill="#000"/></svg>'
    )
    return QrSymbol(Markup(svg), size)


def _symbol_side(stock: Stock, modules: int) -> float:
    """How large to print a QR code of so many modules on this stock."""
    width, height = stock.label
    margin_across, margin_down = stock.unprintable
    room = min(height - 2 * margin_down, (width - 2 * margin_across) * _MOST_OF_WIDTH)
    dots_a_module = room / modules // DOT
    module = min(LARGEST_MODULE, dots_a_module * DOT)
    if module < SMALLEST_MODULE:
        raise Refusal(
            "The QR code would be too small to scan on this label. Use a larger one, or a shorter address.", "stock"
        )
    return module * modules


def _at_actual_size(pdf: bytes) -> bytes:
    """The PDF, marked so that a viewer does not scale it to fit the paper."""
    writer = pypdf.PdfWriter(io.BytesIO(pdf))
    writer.create_viewer_preferences()[NameObject("/PrintScaling")] = NameObject("/None")
    output = io.BytesIO()
    writer.write(output)
    return output.getvalue()


def _render(
    lab: Lab, stock: Stock, cells: Sequence[_Face | _Outline], first: int, offset: tuple[float, float]
) -> bytes:
    offset_across, offset_down = offset
    pages: list[list[dict[str, object]]] = []
    for index, cell in enumerate(cells, first):
        page_index = index // stock.per_page
        if page_index == len(pages):
            pages.append([])
        x, y = stock.position(index)
        pages[-1].append({**cell, "x": x + offset_across, "y": y + offset_down})
    content = {"stock": asdict(stock), "pages": pages}
    pdf = typeset(SOURCE, content, lab.folder.fonts, int(lab.now.timestamp()), archival=False)
    return _at_actual_size(pdf)


def check_run(lab: Lab, stock: Stock, start: int) -> None:
    """Refuse a run that could not be printed, before any label is made for it."""
    stock.check()
    if start > stock.per_page:
        raise Refusal(f"This stock has {stock.per_page} to a page. Start at {stock.per_page} or earlier.", "start")
    trial = qr_svg(label_address(lab.settings["label_address"], new_code()), mask=0)
    _symbol_side(stock, trial.modules)


def sheet(lab: Lab, labels: list[Label], stock: Stock, start: int = 1, offset: tuple[float, float] = (0, 0)) -> bytes:
    """The labels as a PDF. `start` counts along the rows from 1, for a sheet that is partly used."""
    check_run(lab, stock, start)
    mask = _FIXED_MASK if len(labels) > BEST_MASK_UP_TO else None
    faces = []
    for label in labels:
        symbol = qr_svg(label_address(lab.settings["label_address"], label.code), mask)
        face = _Face(
            qr=str(symbol.svg),
            side=_symbol_side(stock, symbol.modules),
            title=label.title,
            subtitle=label.subtitle,
            lines=label.lines,
            code=show_code(label.code),
        )
        faces.append(face)
    return _render(lab, stock, faces, start - 1, offset)


def alignment_page(lab: Lab, stock: Stock, offset: tuple[float, float]) -> bytes:
    """Every label's outline and number, to hold against the stock."""
    stock.check()
    outlines = [_Outline(qr=None, title=str(number)) for number in range(1, stock.per_page + 1)]
    return _render(lab, stock, outlines, 0, offset)
