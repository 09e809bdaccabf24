"""Reading the text, the picture and the barcodes of a PDF."""

import pypdfium2
import zxingcpp

ZERO_WIDTH_SPACE = "\u200b"
HYPHEN_AT_A_LINE_END = "\ufffe"  # as PDFium gives it
POINTS_AN_INCH = 72


def pages_of(pdf):
    """The text of each page."""
    pages = []
    for page in pypdfium2.PdfDocument(pdf):
        words = page.get_textpage().get_text_range()
        words = words.replace(ZERO_WIDTH_SPACE, "").replace(HYPHEN_AT_A_LINE_END, "-")
        pages.append(" ".join(words.split()))
    return pages


def text_of(pdf):
    return " ".join(filter(None, pages_of(pdf)))


def picture_of(pdf, dpi=203, page=0):
    return pypdfium2.PdfDocument(pdf)[page].render(scale=dpi / POINTS_AN_INCH).to_pil()


def codes_in(pdf):
    codes = []
    for page in range(len(pypdfium2.PdfDocument(pdf))):
        codes += [symbol.text for symbol in zxingcpp.read_barcodes(picture_of(pdf, page=page))]
    return codes
