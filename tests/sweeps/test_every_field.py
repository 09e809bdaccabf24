"""Every field of every form, given what it should never be given."""

import sqlite3
from contextlib import closing

import pytest
from werkzeug import security
from werkzeug.datastructures import MultiDict

from tests.support.routes import kinds_of_page

MARKUP = '"><b id="injected">{{7*7}}</b>\'; --'
NASTY = ("", "9" * 5000, "-1", "NaN", "1e9", MARKUP, "土 ρ ٣ \U0001f600\0")
NASTY_FOR_HIDDEN = ("9" * 5000, MARKUP)
PARTS = 4
# Enough for the rest of a form to pass, so that the bad value gets as far as it can.
PLAUSIBLE = {
    "mass": "60.00",
    "tin": "55",
    "value": "50",
    "zero": "0",
    "shown": "2500",
    "readings": "106",
    "depths": "77",
    "password": "long enough",
    "readability": "0.01",
    "water_c": "20",
    "value_c": "20",
    "depth": "77",
    "claim": "on",
}


def trials(names):
    """Each field with each bad value. The hidden fields that every form has get only two of them."""
    for name in names:
        for nasty in NASTY_FOR_HIDDEN if name in ("key", "version") else NASTY:
            yield name, nasty


def plausible_value(field):
    if field.name in PLAUSIBLE:
        return PLAUSIBLE[field.name]
    if options := field.xpath("option/@value"):
        return options[0]
    if field.get("value"):
        return field.get("value")
    return "38.0" if field.name.startswith("mm") else "77"


def forms_of(page):
    for form in page.html.xpath("//main//form[not(ancestor::template)]"):
        values = MultiDict(form.form_values())
        fields = [field for field in form.inputs if field.name]
        for field in fields:
            is_needed = field.name in PLAUSIBLE or field.get("required") is not None or field.get("type") == "radio"
            if is_needed and not values.get(field.name):
                values[field.name] = plausible_value(field)
        names = []
        for field in fields:
            is_in_a_later_row = "-" in field.name and not field.name.endswith("-1")
            if field.name not in names and field.name != "csrf_token" and not is_in_a_later_row:
                names.append(field.name)
        yield form.method, form.action, values, names


@pytest.mark.demo
@pytest.mark.parametrize("part", range(PARTS))
def test_no_value_gives_a_500_or_becomes_markup(app, bench, manager, monkeypatch, part):
    monkeypatch.setattr(security, "generate_password_hash", str)  # hashing is slow, and not the subject here
    monkeypatch.setattr(security, "check_password_hash", lambda *_: False)
    seen = set()
    tried = 0
    with closing(sqlite3.connect(":memory:")) as pristine:
        bench.db.conn.backup(pristine)
        for path in kinds_of_page(app, bench)[part::PARTS]:
            for method, action, values, names in forms_of(manager.get(path)):
                if (kind := (action.translate(dict.fromkeys(range(48, 58))), *names)) in seen or action == "/sign-out":
                    continue
                seen.add(kind)
                for name, nasty in trials(names):
                    sent = {**values.to_dict(flat=False), name: nasty}
                    head = bench.db.value("SELECT max(id) FROM audit")
                    reply = manager.client.open(
                        action,
                        method=method,
                        follow_redirects=nasty == MARKUP,
                        **{"data" if method == "POST" else "query_string": sent},
                    )
                    assert reply.status_code < 500, (action, name, nasty[:20])
                    assert b'<b id="injected">' not in reply.data or reply.mimetype != "text/html", (action, name)
                    tried += 1
                    if bench.db.value("SELECT max(id) FROM audit") != head:
                        pristine.backup(bench.db.conn)
    assert tried > 300


@pytest.mark.demo
def test_markup_in_every_stored_text_stays_text_on_every_page(app, bench, manager):
    texts = {
        "settings": "name postal_address accreditation uncertainty",
        "users": "name",
        "projects": "ref name client client_address",
        "locations": "name",
        "shelves": "name",
        "samples": "ref type client_id description packaging condition",
        "containers": "number",
        "equipment": "name serial",
        "specimens": "description position layer left_out selection",
        "determinations": "remark",
        "equipment_events": "done_by note",
        "reports": "reason",
    }
    for table, columns in texts.items():
        for column in columns.split():
            bench.db.run(f"UPDATE {table} SET {column} = ? || id", MARKUP)
    pages = [manager.get(path) for path in kinds_of_page(app, bench)]
    assert [page.path for page in pages if page.html.xpath("//*[@id='injected']")] == []
    assert sum(MARKUP in page.text for page in pages) > 30
