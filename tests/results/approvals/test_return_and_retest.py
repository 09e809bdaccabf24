"""A reviewer returns a result with a question, or orders a retest."""


def test_return_and_retest(bench, reviewer, technician):
    test = bench.finished()
    reviewer.get("/projects/1/review").follow("Return").press("Return", comment="Which layer?")
    technician.get("/").follow("BH1").follow("Answer").press("Send", reply="The upper")
    reviewer.get("/projects/1/review").follow("Retest").press("Order a retest", comment="Do both")
    assert bench.status(test) == "abandoned"
    assert "Retest: Do both" in technician.get("/").text
