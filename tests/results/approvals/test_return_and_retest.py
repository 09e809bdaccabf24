"""A reviewer returns a result with a question, or orders a retest."""


def test_a_returned_result_goes_back_to_review_once_it_is_answered(bench, reviewer, technician):
    test = bench.finished()
    reviewer.get("/projects/1/review").follow("its details").follow("Return").press("Return", comment="Which layer?")
    assert bench.status(test) == "returned"
    technician.get("/").follow("BH1").follow("Answer").press("Send", reply="The upper")
    assert bench.status(test) == "finished"
    reviewer.get("/projects/1/review").press("Approve")
    assert bench.status(test) == "approved"


def test_ordering_a_retest_abandons_the_test_and_tells_the_technician(bench, reviewer, technician):
    test = bench.finished()
    reviewer.get("/projects/1/review").follow("its details").follow("Retest").press("Order a retest", comment="Do both")
    assert bench.status(test) == "abandoned"
    assert "Retest: Do both" in technician.get("/").text
