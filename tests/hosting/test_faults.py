import http.client
import itertools
import os
import random
import signal
import socket
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from urllib.parse import urlsplit

import pytest

from soilapp.store.opening import examine_folder
from tests.support.process import serving, soilapp
from tests.support.remote import Remote

KILLS = int(os.environ.get("SOILAPP_KILLS", "5"))
SAVED = 303


def reweighings(bench):
    return sorted(
        (row["determination_id"], row["value"]) for row in bench.db.all("SELECT * FROM readings WHERE supersedes")
    )


def test_a_kill_during_writes_loses_no_acknowledged_reading(app, bench, folder):
    chance, acknowledged, counter = random.Random(1), [], itertools.count(1)

    def write(device, test):
        with suppress(OSError, http.client.HTTPException):
            for _ in range(2000):
                grams = f"{150 + next(counter) / 100:.2f}"
                assert device.weigh(test, grams) == SAVED
                acknowledged.append((test, grams))

    for _ in range(KILLS):
        tests, before = [bench.filled() for _ in range(3)], len(acknowledged)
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


def test_twenty_devices_at_once_see_no_error_and_no_lost_or_doubled_reading(app, bench, folder):
    tests, masses = [bench.filled() for _ in range(20)], [f"{150 + n}.00" for n in range(10)]
    with serving("serve", "--data", folder.path, "--no-https") as server, ThreadPoolExecutor(20) as pool:

        def work(test):
            device = Remote(server.links[-1], app)
            return {device.weigh(test, grams) for grams in masses for _ in range(2)}

        assert set.union(*pool.map(work, tests)) == {SAVED}
    assert reweighings(bench) == sorted(itertools.product(tests, masses))
    assert examine_folder(folder.path)[0] == []


def test_a_full_disk_says_so_saves_nothing_and_recovers(bench, folder, technician):
    def limit(pages):
        db = folder.borrow()
        db.run(f"PRAGMA max_page_count = {pages}")
        folder.give_back(db)

    bench.filled()
    limit(1)  # SQLite takes that as "no larger than now"
    for n in range(200):
        form = technician.get("/determinations/1/moist?again=1").prepare("Save", mass=f"{150 + n}.00")
        if (page := technician.post(*form)).status != 200:
            break
    assert (page.status, "Not saved: the server's disk is full" in page.text, len(reweighings(bench))) == (507, True, n)
    assert technician.get("/").status == 200
    limit(1_000_000)
    assert (technician.post(*form).status, len(reweighings(bench))) == (200, n + 1)
    assert examine_folder(folder.path)[0] == []


def begin_request(server, device, body, framing):
    connection = socket.create_connection(("127.0.0.1", urlsplit(server.links[-1]).port), timeout=20)
    head = (
        f"POST /determinations/1/moist HTTP/1.1\r\nHost: x\r\nCookie: {device.cookie}\r\nContent-Type: "
        "application/x-www-form-urlencoded\r\n"
    )
    connection.sendall(f"{head}{framing}{body}".encode())
    return connection


@pytest.mark.parametrize("chunked", [False, True])
def test_a_request_cut_off_in_mid_body_records_nothing(app, bench, folder, chunked):
    bench.started()
    with serving("serve", "--data", folder.path, "--no-https") as server:
        device = Remote(server.links[-1], app)
        body = device.encode(balance=1, mass="145.25")
        framing = (
            f"Transfer-Encoding: chunked\r\n\r\n{len(body):x}\r\n"
            if chunked
            else f"Content-Length: {len(body)}\r\n\r\n"
        )
        with begin_request(server, device, body[:-1], framing) as connection:  # what arrives reads as 145.2
            connection.shutdown(socket.SHUT_WR)
            assert connection.recv(12) == b"HTTP/1.1 400"
    assert bench.status(1) == "moist"


def test_sigterm_finishes_a_request_in_flight(app, bench, folder):
    bench.started()
    with serving("serve", "--data", folder.path, "--no-https") as server:
        device = Remote(server.links[-1], app)
        body = device.encode(balance=1, mass="145.25")
        with begin_request(
            server, device, "", f"Expect: 100-continue\r\nContent-Length: {len(body)}\r\n\r\n"
        ) as connection:
            assert connection.recv(100).startswith(b"HTTP/1.1 100")
            server.send_signal(signal.SIGTERM)
            time.sleep(1.5)
            connection.sendall(body.encode())
            assert connection.recv(12) == b"HTTP/1.1 303"
        assert server.wait(30) == 0
    assert bench.reading(1, "moist")["value"] == "145.25"
