"""A specimen that is too small can be made up before it goes in the oven."""


def test_soil_can_be_added_while_there_is_time(bench, technician):
    test = bench.started()
    page = technician.scan("1").press("Save", mass="100.00")
    assert "Add at least 20.00 g" in page.text
    page.follow("Add soil").press("Save", mass="125.00")
    assert bench.findings(test) == {}
