"""A store that was too warm marks the samples that lay in it, untested, at the time."""

from datetime import date, timedelta
from decimal import Decimal

import pytest

from soilapp.errors import Question
from soilapp.lab.equipment import storage_temperatures
from soilapp.lab.samples import custody, receiving


def test_a_warm_store_marks_its_untested_samples(bench, technician):
    technician.get(f"/samples/{bench.sample()}/move").press("Move", shelf="Store")
    bench.do(storage_temperatures.record, 1, Decimal(30))
    with pytest.raises(Question) as asked:
        bench.do(storage_temperatures.record, 1, Decimal("30.5"))
    bench.do(storage_temperatures.record, 1, Decimal("30.5"), answers=asked.value.answers)
    assert bench.findings(bench.started(sample_id=1)) == {"storage": "deviation"}


def shelved(bench, **receipt):
    return bench.sample(receipt=receiving.Receipt(shelf="Store", **receipt))


def test_a_warm_store_logged_late_marks_the_sample_that_was_there_then(bench, clock):
    then = shelved(bench)
    clock.skip(hours=3)
    warm_at = clock.now - timedelta(hours=1)
    bench.do(custody.move, then, "Bench")
    test = bench.approved(sample_id=then)
    clock.skip(days=1)
    now = shelved(bench)
    bench.settle(storage_temperatures.record, 1, Decimal(41), warm_at)
    assert bench.findings(bench.started(sample_id=now)) == {}
    assert bench.findings(test) == {"storage": "deviation"}
    assert bench.status(test) == "finished"


def test_a_warm_store_marks_a_retest_and_not_the_test_before_it(bench, clock):
    before = bench.approved(sample_id=shelved(bench))
    bench.settle(storage_temperatures.record, 1, Decimal(41))
    clock.skip(hours=1)
    assert bench.findings(bench.started(sample_id=1)) == {"storage": "deviation"}
    assert bench.status(before) == "approved"


def test_a_sample_entered_late_was_in_the_store_from_its_arrival(bench, technician, clock):
    shelved(bench)
    bench.settle(storage_temperatures.record, 1, Decimal("2.9"))
    clock.skip(days=2)
    test = bench.started(sample_id=shelved(bench, received_on=date(2026, 3, 9)))
    assert bench.findings(test) == {"storage": "deviation"}
    technician.get("/shelves/1/temperature").follow("Withdraw").press("Withdraw", reason="It was 29")
    assert bench.findings(test) == {}


def test_a_move_entered_late_takes_the_sample_out_before_the_heat(bench, technician, clock):
    sample_id = shelved(bench)
    clock.skip(hours=5)
    bench.settle(storage_temperatures.record, 1, Decimal(41))
    test = bench.started(sample_id=sample_id)
    technician.get(f"/samples/{sample_id}/move").press("Move", shelf="Fridge", when="2026-03-10T10:00")
    assert not bench.lab.get("determinations", test)["deviates"]
