"""The moist run begins with the samples that it was started for."""

from soilapp.lab.samples import projects, requests


def test_samples_just_received_stay_at_the_top_until_the_run_ends(bench, technician):
    for _ in range(3):
        bench.sample()

    def order(path):
        text = technician.get(path).text
        return sorted((1, 2, 3), key=lambda number: text.index(f"D{number}"))

    assert order("/trays/moist?first=2&last=3") == [2, 3, 1]
    assert order("/trays/moist") == [2, 3, 1]
    technician.get("/")
    assert order("/trays/moist") == [1, 2, 3]


def test_a_bag_whose_test_was_cancelled_is_not_just_started(bench, technician):
    bench.sample()
    bench.do(requests.cancel, 1)
    technician.get("/trays/moist")
    page = technician.scan(bench.code("sample", 1))
    assert page.path == "/samples/1"
    assert "Cancelled" in page.text


def test_beginning_a_test_opens_a_closed_project(bench, technician):
    bench.sample(tests=())
    bench.do(projects.edit, 1, ref="ISO", closed=True)
    technician.get("/samples/1/specimen").press("Use this tin", tin=bench.tin())
    assert not bench.lab.get("projects", 1)["closed"]
