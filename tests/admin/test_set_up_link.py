"""The links that let someone in without a password work only where they are meant to."""

import pytest

from soilapp.web.core.access import link_token
from tests.support.visitor import PASSWORD, Visitor


@pytest.mark.empty
def test_the_set_up_link_works_once(app):
    link = f"/setup/{link_token(app.secret_key, 'setup')}"
    assert Visitor(app).get("/setup/guess").status == 404
    first = Visitor(app).get(link)
    second = Visitor(app).get(link)
    answers = {"lab_name": "Lab", "time_zone": "UTC", "name": "Owner", "password": PASSWORD}
    assert first.press("Set up", login="one", **answers).path == "/"
    assert second.press("Set up", login="two", **answers).path == "/sign-in"


def test_the_demo_link_does_not_open_a_real_lab(app):
    assert Visitor(app).get(f"/demo/{link_token(app.secret_key, 'demo')}").status == 404
