"""A form is saved once, and never over what someone else saved meanwhile."""

from concurrent.futures import ThreadPoolExecutor


def test_a_double_tap_records_once_and_the_same_key_with_another_mass_is_refused(app, bench, technician):
    bench.started()
    address, values = technician.scan("1").prepare("Save", mass="145.00")
    with ThreadPoolExecutor(4) as pool:
        assert set(pool.map(lambda _: technician.client.post(address, data=values).status_code, range(4))) == {303}
    values["mass"] = "146.00"
    assert "already saved with other contents" in technician.post(address, values).problem
    assert bench.db.column("SELECT value FROM readings WHERE kind = 'moist'") == ["145.00"]


def test_two_tablets_never_overwrite_each_other(bench, technician, reviewer):
    test = bench.cooled()
    mine = technician.scan("1")
    theirs = reviewer.scan("1")
    theirs.press("Save", mass="120.00")
    page = mine.press("Save", mass="121.00")
    assert page.status == 409
    assert "dry, 120.00 g (The Reviewer" in page.problem
    assert "You had typed 121.00" in page.problem
    assert bench.result(test)["result"] == "25.0"
