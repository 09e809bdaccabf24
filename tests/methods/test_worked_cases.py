import pytest

from soilapp.methods.catalogue import run_worked_cases

OUTCOMES = run_worked_cases()


@pytest.mark.parametrize("outcome", OUTCOMES, ids=lambda outcome: outcome.id)
def test_worked_case(outcome):
    assert outcome.got == outcome.expected, outcome.about


def test_every_case_is_run():
    assert [sum(outcome.id[0] == letter for outcome in OUTCOMES) for letter in "WDR"] == [49, 23, 12]
