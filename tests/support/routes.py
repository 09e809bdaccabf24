"""Listing the app's routes and pages, for the tests that go through all of them."""

import re
from collections import deque

from tests.support.visitor import Visitor

_FILLERS = {
    "token": "wrong",
    "stage": "waiting",
    "code": "AAAAAAAA",
    "stamp": "0",
    "name": "app.css",
    "profile_id": "iso",
}


def _alternatives(pattern):
    """A route's pattern once for each word of its `<any(...)>`, or just itself if it has none."""
    listed = re.search(r"<any\((.*?)\):\w+>", pattern)
    if not listed:
        return [pattern]
    return [pattern.replace(listed[0], word.strip("'\"")) for word in listed[1].split(", ")]


def every_route(app):
    """Each rule with an address that it matches: every id is 1, and every alternative is tried."""
    for rule in app.url_map.iter_rules():
        for pattern in _alternatives(rule.rule):
            with_ids = re.sub(r"<int:\w+>", "1", pattern)
            path = re.sub(r"<(?:path:)?(\w+)>", lambda argument: _FILLERS[argument[1]], with_ids)
            yield rule, path


def _kind_of_page(bench, path):
    """The address without its ids and values. A test's page is of another kind for each status and method."""
    without_values = re.sub(r"=[^&]*", "", path)
    kind = re.sub(r"\d+", "N", without_values)
    test_page = re.match(r"/determinations/(\d+)$", path)
    if test_page:
        test = bench.lab.get("determinations", int(test_page[1]))
        kind += test["status"] + test["method"]
    return kind


def kinds_of_page(app, bench):
    """One address for each kind of page that the demo's links lead to."""
    visitor = Visitor(app, "manager")
    kinds_seen = set()
    html_paths = []
    queue = deque(["/", "/search?q=BH1", "/scan", "/sign-in"])
    while queue:
        path = queue.popleft()
        kind = _kind_of_page(bench, path)
        if kind in kinds_seen:
            continue
        kinds_seen.add(kind)
        page = visitor.get(path)
        assert page.status == 200, path
        if page.response.mimetype == "text/html":
            html_paths.append(path)
            queue.extend(href for href in page.html.xpath("//a/@href") if href.startswith("/"))
    return sorted(html_paths)
