import pytest

from soilapp.methods.worked_cases import run_all

OUTCOMES = run_all()


@pytest.mark.parametrize("outcome", OUTCOMES, ids=lambda outcome: outcome.id)
def test_worked_case(outcome):
    assert outcome.got == outcome.expected, outcome.about


def test_every_case_is_run():
    assert [sum(outcome.id[0] == letter for outcome in OUTCOMES) for letter in "WDR"] == [49, 23, 12]
