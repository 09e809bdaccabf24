"""A technician's tablet on a very bad day, with a real server process behind a link that misbehaves.

Every reading has a figure of its own, so each can be traced to where it ended.
"""

import random
import time
from collections import Counter
from dataclasses import dataclass

from playwright.sync_api import expect

from soilapp.lab.admin import people, pins
from soilapp.lab.samples import projects
from tests.support.bench import REVIEWER, TECHNICIAN
from tests.support.browsers.chromium import TABLET, Tab
from tests.support.outbox.in_browser import reconnect_until, sign_in
from tests.support.outbox.unreliable_server import UnreliableServer, weighted_choice
from tests.support.servers.restoring import back_up, restore

TINS = 100
PIN = "1234"
LOGINS = {TECHNICIAN: "technician", REVIEWER: "reviewer"}
# How often each fate befalls a reading's first try.
FIRST_TRIES = {"pass": 60, "lose request": 14, "lose reply": 14, "slow reply": 11.7, "stall reply": 0.3}
# How often a person does each of these straight after pressing Save.
WAYS_OUT = {"stay": 80, "tap Home": 12, "load a page": 8}
# Ends when the link's request does. If the answer to a save came first, that is the page that shows.
TAP_A_LINK = """path => new Promise((resolve, reject) => {
    const link = Object.assign(document.createElement("a"), { href: path });
    document.querySelector("main").append(link);
    htmx.process(link);
    document.addEventListener("htmx:finally:request", function ended({ detail }) {
        if (detail.ctx.sourceEvent?.target !== link) return;
        document.removeEventListener("htmx:finally:request", ended);
        resolve();
    });
    link.click();
    setTimeout(reject, 15_000, new Error(`No answer for ${path}`));
})"""
IS_ANYTHING_STILL_TO_SEND = """async () => {
    const { src } = document.querySelector("script[type=module]");
    const outbox = await import(src.replace("app.js", "outbox/items.js"));
    const items = await outbox.all();
    return items.some((item) => !item.refusal);
}"""
REFUSED_CARDS = "#unsent li.card:has(p.late)"
NEW_PAGE_OR_STATUS = "#page:not([data-old]), main .card > h2 + [role=status]"


@dataclass(frozen=True)
class Reading:
    """`figure` is a mass, or the location of a field sample. `subject` is its tin and sample, or its project."""

    figure: str
    subject: str
    user_id: int


class HardDay:
    """After `live`, `entered` lists every reading, and `shown` holds the figures that were put before a person."""

    def __init__(self, browser, bench, seed):
        self.bench = bench
        self.chance = random.Random(seed)
        self.entered = []
        self.shown = set()
        self.events = Counter()
        self.user_id = None  # whoever has the tablet
        self.tests = [bench.filled() for _ in range(TINS)]
        self.projects = [bench.do(projects.add, ref) for ref in ("J1", "J2")]
        for user_id in LOGINS:
            bench.do(pins.set_pin, user_id, PIN)

        self.server = UnreliableServer(seed, self.events)
        self.server.start(bench.folder)
        self.link = self.server.link
        origin = f"http://lab.test:{self.link.port}"
        self.tab = Tab(browser.new_context(viewport=TABLET, base_url=origin), origin, None, watches_requests=False)
        self.tab.network_may_fail = True
        self.tab.page.on("dialog", lambda dialog: dialog.accept())
        self._everyone_signs_in()

    def close(self):
        self.tab.context.close()
        self.server.close()

    def _everyone_signs_in(self):
        for user_id, login in LOGINS.items():
            sign_in(self.tab, login)
            self.user_id = user_id

    def _next_test(self):
        """Saving a step again replaces its refusal, so each tin waits its turn until a person has looked."""
        test = self.tests.pop(0)
        self.tests.append(test)
        return test

    def _subject(self, test):
        sql = """
            SELECT 'tin ' || c.number || ', sample ' || s.ref FROM determinations d
            JOIN containers c ON c.id = d.container_id JOIN samples s ON s.id = d.sample_id WHERE d.id = ?
        """
        return self.bench.db.value(sql, test)

    def _open(self, path):
        """Opens a page as tapping a link does, so that the scripts keep running."""
        self.tab.page.evaluate(TAP_A_LINK, path)

    def _type_a_mass(self, test, is_possible=True):
        """Types a new moist mass, since a test can be weighed moist again any number of times."""
        figure = f"{100 + len(self.entered) / 100:.2f}"
        if not is_possible:
            figure = f"{1 + len(self.entered) / 100_000:.5f}"  # lighter than the tin
        self._open(f"/determinations/{test}/moist?again=1")
        self.tab.page.locator("#mass").fill(figure)
        self.entered.append(Reading(figure, self._subject(test), self.user_id))

    def _save(self):
        self.tab.mark_page_as_old()
        self.tab.page.keyboard.press("Enter")

    def _wait_for_an_outcome(self):
        expect(self.tab.page.locator(NEW_PAGE_OR_STATUS).first).to_be_attached()

    def weigh(self):
        is_possible = self.chance.random() > 0.06
        self.server.first_try = weighted_choice(self.chance, FIRST_TRIES)
        way_out = weighted_choice(self.chance, WAYS_OUT)
        self.events[f"first try: {self.server.first_try}"] += 1
        self.events[way_out] += 1
        self.events["possible" if is_possible else "impossible"] += 1
        self._type_a_mass(self._next_test(), is_possible)
        self.link.release.clear()
        self._save()
        if way_out == "stay":
            if self.server.first_try == "slow reply":
                expect(self.tab.page.locator("#busy")).to_be_visible()
            self.link.release.set()
            self._wait_for_an_outcome()
        elif way_out == "tap Home":
            self._open("/")
        else:
            self.tab.go("/")
        self.link.release.set()

    def take_a_sample(self):
        self.events["field sample"] += 1
        project = self.chance.choice(self.projects)
        figure = f"TP{len(self.entered)}X"
        self._open("/field")
        self.tab.fill(project=str(project), location=figure)
        self.entered.append(Reading(figure, self.bench.lab.get("projects", project)["ref"], self.user_id))
        self.tab.control("Keep this sample").click()
        self.tab.sees(figure, "[data-said]")

    def change_person(self):
        self.events["change of person"] += 1
        self.user_id = REVIEWER if self.user_id == TECHNICIAN else TECHNICIAN
        self.tab.go("/switch").fill(pin=PIN)
        self.tab.tap("Go")
        self.tab.sees(people.account(self.bench.lab, self.user_id)["name"], ".who")

    def weigh_through_a_kill(self):
        self.events["kill"] += 1
        self.server.first_try = "pass"
        self._type_a_mass(self._next_test())
        self._save()
        time.sleep(self.chance.random() / 50)
        self.server.kill()
        self._wait_for_an_outcome()
        self.server.start(self.bench.folder)

    def go_through_a_restore(self):
        """Readings wait for old tests and for new ones, and the restored lab gives the new ids to other tins.

        The server acknowledges nothing between the backup and the restore: that would be lost with the old disk.
        """
        self.events["restore"] += 1
        self.look_at_what_needs_attention()
        saved = back_up(self.bench)
        new_tests = [self.bench.filled() for _ in range(3)]
        self.projects = [self.bench.do(projects.add, "Lost")]
        self.server.loses_every_reading = True
        for test in [*new_tests, *self.tests[:3]]:
            self._type_a_mass(test)
            self._save()
            self._wait_for_an_outcome()
        self.take_a_sample()
        self.server.kill()

        restore(self.bench, saved)
        for _ in range(3):
            self.bench.sample()
            self.bench.tin()
        assert [self.bench.filled() for _ in range(3)] == new_tests
        self.projects = [1, self.bench.do(projects.add, "Another client")]
        self.server.loses_every_reading = False
        self.server.start(self.bench.folder)
        self._everyone_signs_in()
        self.look_at_what_needs_attention()

    def look_at_what_needs_attention(self):
        """Lets the outbox empty, notes what the bar then shows, and discards that."""
        self.server.is_calm = True
        self.tab.go("/")
        reconnect_until(self.tab, self.link, lambda: not self.tab.page.evaluate(IS_ANYTHING_STILL_TO_SEND))
        self.server.is_calm = False
        if self.tab.page.locator("#unsent").is_hidden():
            return
        self.tab.unfold("Needs your attention")
        cards = self.tab.page.locator(REFUSED_CARDS)
        expect(cards.first).to_be_visible()
        for left in range(cards.count(), 0, -1):
            heading = cards.first.locator("b").inner_text()
            figure = heading.split(": ")[-1]
            self.shown.add(figure)
            cards.first.get_by_role("button", name="Discard").click()
            expect(cards).to_have_count(left - 1)

    def saved(self):
        """Every figure of the day that the lab holds, once for each time that it does."""
        masses = self.bench.db.all("SELECT * FROM readings WHERE kind = 'moist' AND supersedes")
        samples = self.bench.db.all("""
            SELECT l.name, p.ref, (SELECT user_id FROM audit WHERE subject = 'sample/' || s.id) AS user_id
            FROM samples s JOIN locations l ON l.id = s.location_id JOIN projects p ON p.id = s.project_id
            WHERE s.status = 'expected'
        """)
        saved = []
        for row in masses:
            saved.append(Reading(row["value"], self._subject(row["determination_id"]), row["user_id"]))
        for row in samples:
            saved.append(Reading(row["name"], row["ref"], row["user_id"]))
        return saved

    def live(self, readings):
        """Enters this many readings, with a restore half-way, and the server killed at set counts."""
        kills = {readings * tenths // 10 for tenths in (1, 3, 7, 9)}
        kills.update(range(250, readings, 250))
        has_restored = False
        last_look = 0
        while len(self.entered) < readings:
            if len(self.entered) - last_look >= TINS:
                self.look_at_what_needs_attention()
                last_look = len(self.entered)
            if self.chance.random() < 0.04:
                self.change_person()
            if not has_restored and len(self.entered) >= readings // 2:
                self.go_through_a_restore()
                has_restored = True
                last_look = len(self.entered)
            elif len(self.entered) in kills:
                self.weigh_through_a_kill()
            elif self.chance.random() < 0.1:
                self.take_a_sample()
            else:
                self.weigh()
        self.look_at_what_needs_attention()
