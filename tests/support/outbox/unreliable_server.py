"""A real server process that can be killed and started again, behind a link that loses requests and replies."""

import random
from contextlib import ExitStack
from urllib.parse import urlsplit

from tests.support.outbox.link import Link
from tests.support.servers.process import serving

# How often each fate befalls a reading that is sent again from the outbox.
LATER_TRIES = {"pass": 70, "lose request": 15, "lose reply": 15}


class UnreliableServer:
    """A reading's first try meets the fate in `first_try`. A later one meets any, unless `is_calm` is set.

    The fates of later tries are counted in `events`.
    """

    def __init__(self, seed, events):
        self.chance = random.Random(seed)  # drawn from by the link's threads, so nothing else may share it
        self.events = events
        self.first_try = "pass"
        self.is_calm = False
        self.loses_every_reading = False
        self.running = ExitStack()
        self.process = None
        self.link = Link(0)
        self.link.fate = self._fate

    def start(self, folder):
        self.process = self.running.enter_context(serving("serve", "--data", folder.path, "--no-https"))
        self.link.server_port = urlsplit(self.process.links[-1]).port

    def kill(self):
        self.process.kill()
        self.running.close()

    def close(self):
        self.link.close()
        self.running.close()

    def _fate(self, request):
        if self.loses_every_reading:
            is_a_reading = b"Soilapp-Times" in request or b"-Kept" in request
            return "lose request" if is_a_reading else "pass"
        if b"Soilapp-Kept" in request:
            return self.first_try
        if b"Soilapp-Author" in request and not self.is_calm:
            fate = weighted_choice(self.chance, LATER_TRIES)
            self.events[f"later try: {fate}"] += 1
            return fate
        return "pass"


def weighted_choice(chance, weights):
    """One of the keys of `weights`, drawn from the random generator `chance`."""
    (chosen,) = chance.choices(list(weights), weights.values())
    return chosen
