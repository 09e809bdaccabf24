"""Listing the app's routes and pages, for the tests that go through all of them."""

import re

from tests.support.visitor import Visitor

_FILLERS = {
    "token": "wrong",
    "stage": "waiting",
    "code": "AAAAAAAA",
    "stamp": "0",
    "name": "app.css",
    "profile_id": "iso",
}


def every_route(app):
    """Each rule with an address that it matches: every id is 1, and every alternative is tried."""
    for rule in app.url_map.iter_rules():
        listed = re.search(r"<any\((.*?)\):\w+>", rule.rule)
        for choice in listed[1].split(", ") if listed else [""]:
            path = re.sub(r"<int:\w+>", "1", re.sub(r"<any\(.*?\):\w+>", choice.strip("'\""), rule.rule))
            yield rule, re.sub(r"<(?:path:)?(\w+)>", lambda found: _FILLERS[found[1]], path)


def kinds_of_page(app, bench):
    """One address for each kind of page that the demo's links lead to."""
    visitor = Visitor(app, "manager")
    found = {}
    queue = ["/", "/search?q=BH1", "/scan", "/sign-in"]
    for path in queue:
        kind = re.sub(r"\d+", "N", re.sub(r"=[^&]*", "", path))
        if test := re.match(r"/determinations/(\d+)$", path):
            kind += bench.status(int(test[1])) + bench.lab.get("determinations", int(test[1]))["method"]
        if kind in found:
            continue
        page = visitor.get(path)
        assert page.status == 200, path
        if page.response.mimetype == "text/html":
            found[kind] = path
            queue += [href for href in page.html.xpath("//a/@href") if href.startswith("/")]
        else:
            found[kind] = None
    return sorted(filter(None, found.values()))
