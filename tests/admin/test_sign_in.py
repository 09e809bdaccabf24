"""The sign-in form throttles guesses, and leads only to this server's own pages."""

import pytest

from soilapp.lab.admin import people
from tests.support.visitor import PASSWORD, Visitor


def test_guessing_is_throttled_and_then_forgiven(app, clock):
    page = Visitor(app).get("/sign-in")
    for _ in range(people.GUESSES_AT_AN_ACCOUNT):
        assert page.press("Sign in", login="manager", password="guess").status == 422
    assert page.press("Sign in", login="manager", password=PASSWORD).status == 429
    clock.skip(minutes=11)
    assert page.press("Sign in", login="manager", password=PASSWORD).path == "/"


@pytest.mark.parametrize(
    "target", ["//elsewhere.test", "https://elsewhere.test", "/\\elsewhere.test", "/\t/elsewhere.test"]
)
def test_sign_in_never_leads_off_the_server(app, target):
    visitor = Visitor(app)
    values = {"csrf_token": visitor.token(), "login": "manager", "password": PASSWORD}
    assert visitor.client.post("/sign-in", query_string={"next": target}, data=values).location == "/"
