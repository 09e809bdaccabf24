"""Every worked case that is shipped for the self-check gives its expected answer."""

import pytest

from soilapp.methods.catalogue import run_worked_cases

OUTCOMES = run_worked_cases()


@pytest.mark.parametrize("outcome", OUTCOMES, ids=lambda outcome: outcome.id)
def test_worked_case(outcome):
    assert outcome.got == outcome.expected, outcome.about


def test_every_case_is_run():
    first_letters = [outcome.id[0] for outcome in OUTCOMES]
    assert first_letters.count("W") == 49
    assert first_letters.count("D") == 23
    assert first_letters.count("R") == 12
