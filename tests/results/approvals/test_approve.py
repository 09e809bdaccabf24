"""A reviewer approves results as they were shown, singly or many at once."""


def test_many_are_approved_at_once_but_not_those_with_something_to_note(bench, reviewer):
    tests = [bench.finished(), bench.finished(), bench.finished(left_out="a pebble"), bench.finished()]
    bench.correct(tests[3], "dry", "121.00")
    reviewer.get("/projects/1/review").press("Approve")
    assert [bench.status(test) for test in tests] == ["approved", "approved", "finished", "finished"]


def test_what_changed_after_the_reviewer_saw_it_is_not_approved(bench, reviewer):
    test = bench.finished()
    queue = reviewer.get("/projects/1/review")
    bench.correct(test, "dry", "110.00")
    assert "has changed since you opened it" in queue.press("Approve").problem
