"""Every route asks for a sign-in, the right role and a CSRF token, unless it is listed here."""

import pytest

from tests.support.routes import every_route
from tests.support.visitor import Visitor

PUBLIC = {
    "static",
    "accounts.set_up",
    "accounts.sign_in",
    "accounts.demo",
    "switching.switch",
    "devices.connect",
    "devices.authority",
    "reports.verify",
    "offline.outbox",
    "offline.service_worker",
    "offline.manifest",
    "hosting.health",
}


MANAGERS = (
    "people.",
    "upgrade.",
    "settings.",
    "devices.https",
    "profiles.",
    "records.invoicing",
    "hosting.index",
    "hosting.now",
    "hosting.download",
    "hosting.report_number",
)


REVIEWERS = ("review.", "reports.issue", "reports.amend", "reports.withdraw", "doubts.clear", "audit.")


def answers(visitor, app):
    token = visitor.token()
    for rule, path in every_route(app):
        if rule.endpoint == "accounts.sign_out":
            continue
        for method in rule.methods & {"GET", "POST"}:
            data = {"csrf_token": token} if method == "POST" else None
            yield rule.endpoint, visitor.client.open(path, method=method, data=data)


def test_everything_else_needs_sign_in(app):
    def turned_away(response):
        return response.status_code == 401 or (response.location or "").startswith("/sign-in")

    assert {endpoint for endpoint, response in answers(Visitor(app), app) if not turned_away(response)} == PUBLIC


@pytest.mark.demo
@pytest.mark.parametrize(
    ("role", "barred"), [("technician", MANAGERS + REVIEWERS), ("reviewer", MANAGERS), ("manager", ())]
)
def test_each_route_refuses_exactly_the_roles_that_it_should(app, role, barred):
    for endpoint, response in answers(Visitor(app, role), app):
        assert (response.status_code == 403) == endpoint.startswith(barred), endpoint
        assert response.status_code < 500, endpoint


def test_every_post_needs_its_csrf_token(app, manager):
    for rule, path in every_route(app):
        if "POST" in rule.methods:
            assert manager.client.post(path).status_code == 400, path
