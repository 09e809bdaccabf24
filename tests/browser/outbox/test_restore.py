"""Work that waits on a device through a restore, or through an upgrade from the first release."""

import base64
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect

from soilapp.hosting.server import Server
from soilapp.lab.samples import labels, projects
from soilapp.web.core import assets
from tests.support.outbox.in_browser import (
    count_unsent,
    log_sample,
    open_attention_bar,
    save,
    sideways_photo,
    sign_in,
    wait_until,
)
from tests.support.servers.restoring import back_up, restore
from tests.support.visitor import app_for

# Stores a form as the first release's scripts did. Its author is whoever the page names.
STORE_AS_THE_FIRST_RELEASE = """async ([given, photo]) => {
  const { userId, userName, token } = document.getElementById("page").dataset;
  const bytes = Uint8Array.from(atob(photo), (character) => character.charCodeAt(0));
  const files = photo ? [["photo", new File([bytes], "photo.jpg", { type: "image/jpeg" })]] : [];
  const author = { id: userId, name: userName, token };
  const item = { files, author, at: Date.now(), behind: "0", revision: 0, ...given };
  const opening = indexedDB.open("soilapp");
  opening.onupgradeneeded = () => opening.result.createObjectStore("outbox", { keyPath: "key" });
  await new Promise((resolve) => (opening.onsuccess = resolve));
  const transaction = opening.result.transaction("outbox", "readwrite");
  transaction.objectStore("outbox").put(item);
  await new Promise((resolve) => (transaction.oncomplete = resolve));
}"""
OLD_MASS = {
    "key": "old-mass",
    "url": "/determinations/1/moist",
    "link": "/determinations/1",
    "fields": [["mass", "145.00"], ["balance", "1"], ["line", ""], ["burst", ""], ["when", ""]],
    "what": "Tin 1: weigh it with the moist soil: 145.00",
}
OLD_SAMPLE = {
    "key": "old-sample",
    "url": "/field",
    "fields": [["code", ""], ["project", "1"], ["location", "TP1"], ["depth", "1"]],
    "what": "TP1 · 1",
}
# Safari 26.5 posts an empty body if the form holds a File that came out of IndexedDB (WebKit bug 319985).
SAFARI_26 = """
const stored = new WeakSet();
const spoilt = new WeakSet();
function note(value) {
  if (value instanceof Blob) stored.add(value);
  else if (value && typeof value === "object") Object.values(value).forEach(note);
  return value;
}
const { get } = Object.getOwnPropertyDescriptor(IDBRequest.prototype, "result");
Object.defineProperty(IDBRequest.prototype, "result", {
  get() {
    return note(get.call(this));
  },
});
const { append } = FormData.prototype;
FormData.prototype.append = function (...parts) {
  if (stored.has(parts[1])) spoilt.add(this);
  append.apply(this, parts);
};
const { fetch } = window;
window.fetch = (url, options) => {
  if (spoilt.has(options?.body)) return fetch(url, { ...options, body: "" });
  return fetch(url, options);
};
"""


@pytest.fixture
def serve_restored(bench, link):
    """Restores a backup, and serves it at the same address. The link stays cut."""
    servers = []

    def serve(saved):
        link.cut()
        folder = restore(bench, saved)
        server = Server(app_for(folder, bench.clock), "127.0.0.1", 0)
        servers.append(server)
        link.server_port = server.listen()

    yield serve
    for server in servers:
        server.stop()


def store_as_the_first_release(tab, item, with_photo=False):
    photo = base64.b64encode(sideways_photo()["buffer"]).decode() if with_photo else ""
    tab.page.evaluate(STORE_AS_THE_FIRST_RELEASE, [item, photo])


def moist_masses(bench):
    """The tin's id and the mass, for each moist weighing."""
    rows = bench.db.all("""
        SELECT container_id, value FROM readings JOIN determinations d ON d.id = determination_id
        WHERE kind = 'moist'
    """)
    return [(row["container_id"], row["value"]) for row in rows]


def two_samples_and_tins(bench):
    for _ in range(2):
        bench.sample()
        bench.tin()


def test_a_mass_waits_with_what_it_was_for_and_never_lands_on_another_tin(tablet, bench, link, serve_restored):
    two_samples_and_tins(bench)
    saved = back_up(bench)
    tablet.go(f"/determinations/{bench.started(sample_id=1, tin='1')}")
    link.cut()
    save(tablet, "145.00")
    tablet.sees("Not yet saved", "#unsent")
    serve_restored(saved)
    bench.started(sample_id=2, tin="2")
    link.mend()
    sign_in(tablet, "technician")
    open_attention_bar(tablet)
    for words in ("Tin 1: weigh it with the moist soil: 145.00", "BH1 · 1.00 m · D1", "No test is under way in tin 1"):
        tablet.sees(words, "#unsent")
    expect(tablet.control("Open the test")).to_have_count(0)
    assert moist_masses(bench) == []

    bench.started(sample_id=1, tin="1")
    tablet.tap("Samples")
    tablet.page.get_by_role("button", name="Save it on tin 1").click()
    wait_until(tablet, lambda: not count_unsent(tablet))
    assert moist_masses(bench) == [(1, "145.00")]


def test_a_field_sample_never_lands_in_another_clients_project(tablet, bench, link, serve_restored):
    saved = back_up(bench)
    bench.do(projects.add, "J1")
    (label,) = labels.blanks(bench.lab, bench.do(labels.make_blanks, 1), 1)
    tablet.go("/field")
    expect(tablet.page.locator("#project")).to_have_value("1")
    link.cut()
    log_sample(tablet, label.code, sideways_photo(), location="TP1")
    serve_restored(saved)
    bench.do(projects.add, "J2")
    own = bench.do(projects.add, "J1")
    link.mend()
    sign_in(tablet, "technician")
    open_attention_bar(tablet)
    assert bench.db.value("SELECT count(*) FROM samples") == 0
    tablet.page.get_by_role("button", name="Save it in J1, and take its label into use").click()
    wait_until(tablet, lambda: not count_unsent(tablet))
    assert bench.db.column("SELECT project_id FROM samples JOIN photos ON sample_id = samples.id") == [own]
    assert bench.code("sample", 1) == label.code


def test_the_first_releases_items_send_even_where_safari_loses_a_stored_file(tablet, bench, link):
    bench.started()
    tablet.context.add_init_script(SAFARI_26)
    tablet.go("/")
    store_as_the_first_release(tablet, OLD_MASS)
    store_as_the_first_release(tablet, OLD_SAMPLE, with_photo=True)
    tablet.go("/")
    wait_until(tablet, lambda: not count_unsent(tablet))
    assert moist_masses(bench) == [(1, "145.00")]
    assert bench.db.value("SELECT count(*) FROM photos") == 1


def test_the_first_releases_items_wait_for_a_person_after_a_restore(tablet, bench, link, serve_restored):
    two_samples_and_tins(bench)
    tablet.go("/")
    serve_restored(back_up(bench))
    store_as_the_first_release(tablet, OLD_MASS)
    store_as_the_first_release(tablet, OLD_SAMPLE)
    bench.started(sample_id=2, tin="2")
    other_project = bench.do(projects.add, "J2")
    link.mend()
    sign_in(tablet, "technician")
    open_attention_bar(tablet, 2)
    tablet.sees("It does not say which project it was for", "#unsent")
    assert moist_masses(bench) == []

    tablet.tap("Edit")
    tablet.sees("Editing TP1")
    expect(tablet.page.locator("#project")).to_have_value("")
    tablet.fill(project=str(other_project))
    tablet.control("Keep the changes").click()
    tablet.page.get_by_role("button", name="Save it in J2").click()
    wait_until(tablet, lambda: count_unsent(tablet) == 1)
    assert bench.db.column("SELECT project_id FROM samples WHERE status = 'expected'") == [other_project]


def test_a_tab_that_is_older_than_the_server_loads_its_next_page_whole(tablet, monkeypatch):
    tablet.go("/")
    monkeypatch.setattr(assets, "version", lambda: "newer")
    tablet.control("Samples").click()
    expect(tablet.page.locator("html")).to_have_attribute("data-version", "newer")
    assert urlsplit(tablet.page.url).path == "/samples"
