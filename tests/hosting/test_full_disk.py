"""A full disk saves nothing, says so, and does no lasting harm."""

from soilapp.store.opening import examine_folder
from tests.support.servers.reweighing import reweighings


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
    assert page.status == 507
    assert "Not saved: the server's disk is full" in page.text
    assert len(reweighings(bench)) == n
    assert technician.get("/").status == 200
    limit(1_000_000)
    assert technician.post(*form).status == 200
    assert len(reweighings(bench)) == n + 1
    assert examine_folder(folder.path)[0] == []
