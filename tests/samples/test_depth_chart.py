"""A project's page plots its water contents against depth."""


def test_depth_goes_downward_and_deviations_are_marked(bench, technician):
    bench.finished()
    bench.finished(left_out="a pebble")
    chart = technician.get("/projects/1").html.xpath("//svg[@class='chart']")[0]
    (shallow,) = chart.xpath("circle/@cy")
    (deep,) = chart.xpath("path[@class='odd']/@d")
    assert float(shallow) < float(deep.split()[1].partition("m")[0])
