"""The moist run begins with the samples that it was started for."""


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
