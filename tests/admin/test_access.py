import pytest

from soilapp.lab.admin import people
from soilapp.web.core.access import link_token
from tests.support.routes import every_route
from tests.support.visitor import PASSWORD, Visitor

PUBLIC = {
    "static",
    "accounts.set_up",
    "accounts.sign_in",
    "accounts.demo",
    "switching.switch",
    "devices.connect",
    "devices.authority",
    "reports.verify",
    "field.outbox",
    "field.service_worker",
    "field.manifest",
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
REVIEWERS = ("review.", "reports.issue", "reports.amend", "reports.withdraw", "checks.clear", "records.audit")


def answers(visitor, app):
    token = visitor.token()
    for rule, path in every_route(app):
        for method in rule.methods & {"GET", "POST"} if rule.endpoint != "accounts.sign_out" else ():
            yield (
                rule.endpoint,
                visitor.client.open(path, method=method, data={"csrf_token": token} if method == "POST" else None),
            )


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


@pytest.mark.empty
def test_the_set_up_link_works_once(app):
    link = f"/setup/{link_token(app.secret_key, 'setup')}"
    assert Visitor(app).get("/setup/guess").status == 404
    first, second = Visitor(app).get(link), Visitor(app).get(link)
    answers = {"lab_name": "Lab", "time_zone": "UTC", "name": "Owner", "password": PASSWORD}
    assert first.press("Set up", login="one", **answers).path == "/"
    assert second.press("Set up", login="two", **answers).path == "/sign-in"


def test_the_demo_link_does_not_open_a_real_lab(app):
    assert Visitor(app).get(f"/demo/{link_token(app.secret_key, 'demo')}").status == 404


def test_guessing_is_throttled_and_then_forgiven(app, clock):
    page = Visitor(app).get("/sign-in")
    for _ in range(people.GUESSES_AT_AN_ACCOUNT):
        assert page.press("Sign in", login="manager", password="guess").status == 422
    assert page.press("Sign in", login="manager", password=PASSWORD).status == 429
    clock.skip(minutes=11)
    assert page.press("Sign in", login="manager", password=PASSWORD).path == "/"


def test_deactivating_ends_sign_ins_for_good(manager, technician):
    manager.get("/people/2").press("Save", active=None)
    assert technician.get("/").path == "/sign-in"
    manager.get("/people/2").press("Save", active="on")
    assert technician.get("/").path == "/sign-in"


def test_the_last_manager_stays(manager):
    assert "one active manager" in manager.get("/people/1").press("Save", role="reviewer").problem


def test_no_password_is_stored(bench, manager):
    manager.get("/people/new").press("Add", name="Second Technician", login="second", password="plain secret")
    dump = "\n".join(bench.db.conn.iterdump())
    assert "second" in dump
    assert "plain secret" not in dump
    assert not bench.db.value("SELECT 1 FROM audit WHERE entry LIKE '%scrypt%'")


@pytest.mark.parametrize(
    "target", ["//elsewhere.test", "https://elsewhere.test", "/\\elsewhere.test", "/\t/elsewhere.test"]
)
def test_sign_in_never_leads_off_the_server(app, target):
    visitor = Visitor(app)
    values = {"csrf_token": visitor.token(), "login": "manager", "password": PASSWORD}
    assert visitor.client.post("/sign-in", query_string={"next": target}, data=values).location == "/"


def test_the_content_security_policy_is_strict(technician):
    policy = technician.get("/").response.headers["Content-Security-Policy"]
    assert "default-src 'none'" in policy
    assert "'unsafe-" not in policy
