"""A form that is sent later keeps its author and the time at which it was entered."""

import pytest

from soilapp.lab.admin import people
from soilapp.lab.samples import labels

HOUR = 3_600_000


def token_of(visitor):
    return visitor.get("/").html.xpath("//@data-token")[0]


def send(app, token, path="/determinations/1/moist", times="0 0 -", key="k", **fields):
    headers = {"Soilapp-Author": token, "Soilapp-Times": times}
    return app.test_client().post(
        path, data={"key": key, **(fields or {"mass": "145.00", "balance": "1"})}, headers=headers
    )


def test_only_the_servers_signature_proves_an_author(app, bench, technician):
    bench.started()
    token = token_of(technician)
    assert send(app, token[:-3] + "AAA").status_code == 401
    assert send(app, token, "/samples/1/dispose").status_code == 401
    bench.do(people.edit, 2, name="The Technician", role="technician", active=False)
    assert send(app, token).status_code == 401
    assert bench.status(1) == "moist"


@pytest.mark.parametrize(
    ("entered", "sent", "behind", "happened_at", "flagged"),
    [
        (-HOUR, 0, 0, "11:00", False),  # a true clock
        (-6 * HOUR, -5 * HOUR, 5 * HOUR, "11:00", False),  # five hours slow throughout
        (-6 * HOUR, 0, 5 * HOUR, "11:00", True),  # put right after the entry
        (9 * HOUR, 0, 0, "12:00", True),  # nonsense
    ],
)
def test_a_wrong_clock_is_allowed_for_or_flagged(
    app, bench, technician, clock, entered, sent, behind, happened_at, flagged
):
    test = bench.started()
    token = token_of(technician)
    clock.skip(hours=3)
    now = int(clock.now.timestamp() * 1000)
    assert send(app, token, times=f"{now + entered} {now + sent} {behind}").json["saved"]
    reading = bench.reading(test, "moist")
    assert reading["happened_at"][11:16] == happened_at
    assert ("uncertain" in reading["reason"]) == flagged


def test_a_taken_label_is_refused_with_its_owner_and_the_project_shows_what_has_not_arrived(app, bench, technician):
    (label,) = labels.blanks(bench.lab, bench.do(labels.make_blanks, 1), 1)
    sample = {"project": bench.project(), "code": label.code, "depth": "1"}
    token = token_of(technician)
    assert send(app, token, "/field", key="a", location="TP1", **sample).json["saved"]
    assert "it belongs to TP1 1.00" in send(app, token, "/field", key="b", location="TP2", **sample).json["message"]
    assert "1 sample not yet arrived" in technician.get("/projects/1").text
    technician.get("/scan").press("Open", code=label.code)
    assert "not yet arrived" not in technician.get("/projects/1").text
