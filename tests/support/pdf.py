"""Reading the text, the picture and the barcodes of a PDF."""

import pypdfium2
import zxingcpp


def text_of(pdf):
    words = " ".join(page.get_textpage().get_text_range() for page in pypdfium2.PdfDocument(pdf))
    return " ".join(words.replace("\u200b", "").replace("\ufffe", "-").split())


def picture_of(pdf, dpi=203, page=0):
    return pypdfium2.PdfDocument(pdf)[page].render(scale=dpi / 72).to_pil()


def codes_in(pdf):
    codes = []
    for page in range(len(pypdfium2.PdfDocument(pdf))):
        codes += [symbol.text for symbol in zxingcpp.read_barcodes(picture_of(pdf, page=page))]
    return codes
