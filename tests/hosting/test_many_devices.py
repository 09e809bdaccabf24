"""Many devices can save at once."""

import itertools
from concurrent.futures import ThreadPoolExecutor

from soilapp.store.opening import examine_folder
from tests.support.servers.process import serving
from tests.support.servers.remote import Remote
from tests.support.servers.reweighing import SAVED, reweighings


def test_twenty_devices_at_once_see_no_error_and_no_lost_or_doubled_reading(app, bench, folder):
    tests = [bench.filled() for _ in range(20)]
    masses = [f"{150 + n}.00" for n in range(10)]
    with serving("serve", "--data", folder.path, "--no-https") as server, ThreadPoolExecutor(20) as pool:

        def work(test):
            device = Remote(server.links[-1], app)
            statuses = set()
            for grams in masses:
                statuses.add(device.weigh(test, grams))
                statuses.add(device.weigh(test, grams))  # a double tap
            return statuses

        assert set.union(*pool.map(work, tests)) == {SAVED}
    assert reweighings(bench) == sorted(itertools.product(tests, masses))
    assert examine_folder(folder.path)[0] == []
