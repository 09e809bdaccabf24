import pypdfium2
import zxingcpp


def text_of(pdf):
    words = " ".join(page.get_textpage().get_text_range() for page in pypdfium2.PdfDocument(pdf))
    return " ".join(words.replace("\u200b", "").replace("\ufffe", "-").split())


def picture_of(pdf, dpi=203, page=0):
    return pypdfium2.PdfDocument(pdf)[page].render(scale=dpi / 72).to_pil()


def codes_in(pdf):
    pages = range(len(pypdfium2.PdfDocument(pdf)))
    return [symbol.text for page in pages for symbol in zxingcpp.read_barcodes(picture_of(pdf, page=page))]
