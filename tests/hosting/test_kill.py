"""Killing the server loses no reading that it had acknowledged."""

import http.client
import itertools
import os
import random
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

from tests.support.servers.process import serving, soilapp
from tests.support.servers.remote import Remote
from tests.support.servers.reweighing import SAVED, reweighings

KILLS = int(os.environ.get("SOILAPP_KILLS", "5"))


def test_a_kill_during_writes_loses_no_acknowledged_reading(app, bench, folder):
    chance = random.Random(1)
    acknowledged = []
    counter = itertools.count(1)

    def write(device, test):
        with suppress(OSError, http.client.HTTPException):
            for _ in range(2000):
                grams = f"{150 + next(counter) / 100:.2f}"
                assert device.weigh(test, grams) == SAVED
                acknowledged.append((test, grams))

    for _ in range(KILLS):
        tests = [bench.filled() for _ in range(3)]
        before = len(acknowledged)
        folder.close()
        bench.db.close()  # so that the server is alone with the file, and the next one must recover it
        with serving("serve", "--data", folder.path, "--no-https") as server, ThreadPoolExecutor(3) as pool:
            devices = [Remote(server.links[-1], app) for _ in tests]
            folder.close()
            writers = list(map(lambda *job: pool.submit(write, *job), devices, tests))
            while len(acknowledged) < before + 5 and not any(writer.done() for writer in writers):
                time.sleep(0.01)
            time.sleep(chance.random() / 5)
            server.kill()
            for writer in writers:
                writer.result()
        bench.db = folder.borrow()
        assert set(acknowledged) <= set(reweighings(bench))
    assert len(acknowledged) >= 5 * KILLS
    assert soilapp("verify", "--data", folder.path).returncode == 0
    print(f"\n{KILLS} kills, {len(acknowledged)} acknowledged readings, none lost")
