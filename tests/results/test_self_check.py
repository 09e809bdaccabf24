"""The self-check runs the worked cases through the calculations that are installed."""

import pytest

from soilapp.methods.water_content import assessment
from tests.support.pdf import text_of


@pytest.mark.parametrize(("broken", "says"), [(False, "84 of 84"), (True, "FAIL")])
def test_the_self_check_runs_the_installed_calculations(technician, monkeypatch, broken, says):
    if broken:
        monkeypatch.setattr(assessment, "water_content", lambda tin, moist, dry: 100 * (moist - dry) / moist)
    text = text_of(technician.get("/self-check").follow("Print").data)
    assert says in text
    assert "10 Mar 2026" in text
    assert "soilapp 1." in text
