"""A mass is worked out as it is typed, without touching the sign-in."""


def test_a_preview_sets_no_cookie_that_could_undo_a_saves(bench, technician):
    _, values = technician.get(f"/determinations/{bench.started()}").prepare("Save", mass="145.00")
    reply = technician.client.post("/determinations/1/preview/moist", data=values)
    assert "125.00" in reply.text
    assert "Set-Cookie" not in reply.headers
