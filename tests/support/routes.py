import re

_FILLERS = {"token": "wrong", "stage": "waiting", "code": "AAAAAAAA", "stamp": "0", "name": "app.css", "profile_id": "iso"}


def every_route(app):
    """Each rule with an address that it matches: every id is 1, and every alternative is tried."""
    for rule in app.url_map.iter_rules():
        listed = re.search(r"<any\((.*?)\):\w+>", rule.rule)
        for choice in listed[1].split(", ") if listed else [""]:
            path = re.sub(r"<int:\w+>", "1", re.sub(r"<any\(.*?\):\w+>", choice.strip("'\""), rule.rule))
            yield rule, re.sub(r"<(?:path:)?(\w+)>", lambda found: _FILLERS[found[1]], path)
