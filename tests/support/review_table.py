"""Reading the tables for reviewing and issuing."""


def _words(element):
    return " ".join(element.text_content().split())


def _test_id(box):
    return int(box.value.partition(":")[0])


def listed(page):
    """The ids of the tests in the review table, in its order."""
    return [int(row_id.removeprefix("test-")) for row_id in page.html.xpath("//tbody/tr/@id")]


def with_a_box(page):
    return [int(value.partition(":")[0]) for value in page.html.xpath("//input[@name='seen']/@value")]


def ticked(page):
    """The ids of the tests that are ticked in the review table."""
    return [_test_id(box) for box in page.html.xpath("//input[@name='seen' and @checked]")]


def topics(page):
    """What the ticks above the table send."""
    return page.html.xpath("//input[@name='topic']/@value")


def marks(page, test):
    return [_words(mark) for mark in page.html.xpath(f"//tr[@id='test-{test}']//*[contains(@class, 'mark')]")]


def figures(page, row):
    """The figures in the row that this XPath finds, by their columns' headings."""
    headings = page.html.xpath("(//thead)[1]//th[@class='number']")
    cells = page.html.xpath(f"{row}/td[@class='number']")
    return {_words(heading): _words(cell) for heading, cell in zip(headings, cells, strict=True) if _words(cell)}


def main_button(page):
    return _words(page.html.xpath("//main//*[contains(@class, 'primary')]")[0])


def approve_everything(reviewer, project=1):
    """Ticks every note, approves, and returns the next page."""
    page = reviewer.get(f"/projects/{project}/review")
    return page.press("Approve", topic=topics(page)) if topics(page) else page.press("Approve")
