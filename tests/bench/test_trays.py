from decimal import Decimal

import pytest

from soilapp.lab.procedures.water_content import steps as water_steps
from soilapp.lab.samples import labels, samples
from tests.support.visitor import PASSWORD, Visitor

TIMES = {
    "moist_at": "10 Mar 2026 10:00",
    "entered_at": "2026-03-10 10:30",
    "left_at": "2026-03-11 9:00",
    "dry_at": "2026-03-11 9:30",
}


def row(number, **cells):
    return {f"{name}-{number}": value for name, value in cells.items()}


def test_a_hundred_tins_and_a_taring_run_with_undo(bench, technician):
    technician.get("/tins/new").press("Add", number="1", count="100")
    assert "Left 100" in technician.get("/trays/tare").text
    page = technician.scan("57").press("Save", mass="20.57")
    assert (page.path, "Left 99" in page.text) == ("/trays/tare", True)
    assert "Left 100" in page.press("Undo").text


def test_many_samples_from_one_location(bench, technician):
    bench.project()
    page = technician.get("/samples/many?project=1")
    page.press("Receive them all", location="BH2", ref="7", description="Grey CLAY", depths="0,5 1,5\n2.5 Loose SAND")
    assert bench.db.column("SELECT top || ' ' || ref || ' ' || description FROM samples") == [
        "0.50 7 Grey CLAY",
        "1.50 8 Grey CLAY",
        "2.50 9 Loose SAND",
    ]


def test_a_shelf_then_samples_moves_them(bench, technician):
    first, second = bench.sample(), bench.sample()
    technician.get(f"/samples/{first}/move").press("Move", shelf="Rack 4")
    technician.scan(bench.code("shelf", 1)).press("Move", sample=bench.code("sample", second))
    assert bench.db.column("SELECT shelf_id FROM samples") == [1, 1]


def test_the_board_loads_only_what_suits_and_says_what_does_not(bench, technician):
    plain, gypsum = bench.filled(), bench.filled(gypsum=True)
    board = technician.get("/ovens")
    assert "Not tin 2, which needs 50 °C" in board.text
    board.press("Load 1 into Oven 1")
    assert [bench.status(test) for test in (plain, gypsum)] == ["drying", "oven"]
    asked = technician.scan("2").press("It is in the oven", oven="2")
    assert "should dry at 50 °C, not 105 °C" in asked.problem
    asked.press("Dry it at 105")
    assert bench.findings(gypsum) == {"heat_sensitive": "advice"}


@pytest.mark.parametrize(
    ("answer", "status", "ready_at"),
    [("I have taken", "dry", "2026-03-11T02:20:00Z"), ("Leave them", "drying", "2026-03-11T18:00:00Z")],
)
def test_moist_tins_do_not_join_dry_ones_unannounced(bench, technician, clock, answer, status, ready_at):
    dry = bench.filled()
    bench.load(dry)
    clock.skip(hours=17)
    moist = bench.filled()
    asked = technician.get("/ovens").press("Load 1 into Oven 1")
    assert ("holds dry soil, in tin 1" in asked.problem, bench.status(moist)) == (True, "oven")
    asked.press(answer)
    assert (bench.status(moist), bench.status(dry), bench.lab.get("determinations", dry)["ready_at"]) == (
        "drying",
        status,
        ready_at,
    )


def test_an_open_tin_on_the_bench_has_a_deadline(bench, technician, clock):
    bench.load(bench.filled(tin=bench.tin(lidded=False)))
    clock.skip(hours=28, minutes=20)
    technician.get("/ovens").press("Take out 1 to the bench")
    assert "weigh by 14:20" in technician.get("/ovens").text


def test_a_stale_board_moves_nothing(bench, technician, clock):
    tests = [bench.filled(), bench.filled()]
    for test in tests:
        bench.load(test)
    clock.skip(hours=17)
    board = technician.get("/ovens")
    bench.do(water_steps.unload, tests[1], True)
    assert "Tin 2: out of Oven 1" in board.press("Take out 2").problem
    assert bench.status(tests[0]) == "drying"


def test_a_paper_sheet_is_saved_whole_or_not_at_all(bench, technician, clock):
    begun, _, coded = bench.filled(), bench.sample(), bench.sample()
    clock.skip(days=2)
    cells = {
        **row(1, sample="bh1 2", tin="7", container="20,00", moist="145,00", dry="120,00"),
        **row(2, sample=bench.code("sample", coded), tin="8", container="20", moist="130", dry="210"),
        **row(4, tin="1", dry="130.00"),
    }
    page = technician.get("/paper").press("Save the sheet", **TIMES, **cells).press("Add them, with lids")
    assert "Row 2: The dry mass, 210 g, is more than" in page.text
    assert (bench.status(begun), page.value("moist-1")) == ("oven", "145,00")
    page.press("Save the sheet", **row(2, dry="120"))
    assert bench.db.column("SELECT result FROM determinations WHERE status = 'finished' ORDER BY id") == [
        "13.6",
        "25.0",
        "10.0",
    ]
    again = technician.get("/paper").press("Save the sheet", **TIMES, **row(1, sample="BH1 2", tin="7", moist="145.00"))
    assert "that very reading already" in again.text


def test_a_sheet_asks_once_about_samples_not_yet_recorded_as_here(bench, technician, clock):
    bench.do(samples.take, samples.Details(project_id=bench.project(), location="TP1", depth_m=Decimal(1)), "")
    clock.skip(days=2)
    bench.sample(), bench.tin(), bench.tin()
    cells = {
        **row(1, sample="TP1 1", tin="1", container="20", moist="145", dry="120", description="Gravelly CLAY"),
        **row(2, sample="BH1 2", tin="2", container="20", moist="130", dry="120"),
    }
    page = technician.get("/paper").press("Save the sheet", **TIMES, **cells)
    assert "not recorded as here by then: TP1 · 1.00 m; BH1 · 2.00 m · D2." in page.problem
    assert "Leave as recorded" not in page.text
    assert bench.db.column("SELECT received_on FROM samples ORDER BY id") == [None, "2026-03-12"]
    page.press("Record as received on 10 Mar 2026")
    assert bench.db.column("SELECT received_on FROM samples") == ["2026-03-10"] * 2
    assert "A paper sheet shows it weighed on that day" in technician.get("/samples/2").text
    # The row's own description sets the least mass, and 125 g is too little of a gravelly soil.
    assert [[finding["code"] for finding in bench.result(test)["findings"]] for test in (1, 2)] == [
        ["below_minimum_mass", "particle_size_unknown"],
        [],
    ]


def test_a_sheet_can_leave_a_later_date_of_receipt_as_it_is(bench, technician, clock):
    clock.skip(days=2)
    bench.sample(), bench.tin()
    cells = row(1, sample="BH1 1", tin="1", container="20", moist="145", dry="120")
    technician.get("/paper").press("Save the sheet", **TIMES, **cells).press("Leave as recorded")
    assert bench.db.column("SELECT received_on FROM samples") == ["2026-03-12"]
    assert [finding["code"] for finding in bench.result(1)["findings"]] == ["before_receipt"]


def test_a_tin_cannot_be_filled_twice_on_one_sheet(bench, technician, clock):
    bench.sample(), bench.sample(), bench.tin(), bench.tin()
    clock.skip(days=2)
    cells = {
        **row(1, sample="BH1 1", tin="1", container="20.01", moist="145.01", dry="120.01"),
        **row(2, sample="BH1 2", tin=bench.code("container", 1), moist="130.00", dry="120.00"),
    }
    page = technician.get("/paper").press("Save the sheet", **TIMES, **cells)
    assert "Row 2: This tin is in row 1 too" in page.text
    page.press("Save the sheet", **row(2, tin="2"))
    assert bench.db.column("SELECT result FROM determinations ORDER BY id") == ["25.0", "10.0"]
    assert bench.db.value("SELECT count(*) FROM readings WHERE supersedes IS NOT NULL") == 0


@pytest.mark.parametrize(
    ("moist_at", "dry_at", "queried"),
    [("10 10:00", "11 09:30", True), ("10 09:10", "11 09:30", True), ("11 09:00", "12 08:00", True),
     ("11 09:30", "12 08:00", False)],
)  # fmt: skip
def test_a_tin_that_held_another_specimen_at_the_time_is_queried(bench, technician, clock, moist_at, dry_at, queried):
    bench.sample(), bench.sample(), bench.tin()
    clock.skip(days=2)

    def sheet(sample, moist_at, dry_at):
        times = dict.fromkeys(("moist_at", "entered_at"), f"2026-03-{moist_at}")
        times |= dict.fromkeys(("left_at", "dry_at"), f"2026-03-{dry_at}")
        cells = row(1, sample=sample, tin="1", moist="145.00", dry="120.00")
        return technician.get("/paper").press("Save the sheet", **times, **cells)

    sheet("BH1 1", "10 10:00", "11 09:30")
    page = sheet("BH1 2", moist_at, dry_at)
    assert ("Tin 1 held another specimen from 10 Mar 2026 10:00 to 11 Mar 2026 09:30" in page.text) == queried
    if queried:
        assert bench.db.value("SELECT count(*) FROM determinations") == 1
        page.press("They are right")
    assert bench.db.value("SELECT count(*) FROM determinations WHERE state = 'finished'") == 2


def test_linked_barcodes_old_addresses_and_mistyped_codes(bench, technician):
    bench.started()
    code = bench.code("container", 1)
    technician.get("/tins/1").follow("Link a barcode").press("Link", barcode="lab-000042")
    for text in ("LAB-000042", f"https://old.example:9000/q/{code.lower()}", f"{code[:4]}-{code[4:]}", "Tin 1"):
        assert technician.scan(text).path == "/determinations/1"
    mistyped = code[:7] + ("2" if code[7] != "2" else "3")
    assert "fails its check" in technician.scan(mistyped).problem


def test_a_scan_in_the_mass_field_is_a_scan_even_when_it_is_all_digits(bench, technician):
    first, _ = bench.started(), bench.started()
    technician.get("/barcodes/container/2").press("Link", barcode="1450")
    for fields in (
        {"mass": "1450"},
        {"mass": "121450", "burst": "1450"},
        {"mass": f"14HTTP://X/Q/{bench.code('container', 2)}"},
    ):
        assert technician.scan("1").press("Save", **fields).path == "/determinations/2"
    assert "Nothing here has the code" in technician.scan("1").press("Save", mass="1451", burst="1451").problem
    assert bench.status(first) == "moist"


def test_a_barcode_that_is_joined_to_a_mass_is_not_read_as_decimals(bench, technician):
    bench.started()
    assert "more decimals than a reading" in technician.scan("1").press("Save", mass="145.0050123456").problem


def test_a_preview_sets_no_cookie_that_could_undo_a_saves(bench, technician):
    _, values = technician.get(f"/determinations/{bench.started()}").prepare("Save", mass="145.00")
    reply = technician.client.post("/determinations/1/preview/moist", data=values)
    assert "125.00" in reply.text
    assert "Set-Cookie" not in reply.headers


def test_a_blank_label_offers_registration_once(bench, technician):
    bench.project()
    (label,) = labels.blanks(bench.lab, bench.do(labels.make_blanks, 1), 1)
    first, second = technician.get(f"/Q/{label.code}"), technician.get(f"/Q/{label.code}")
    first.press("Receive", project="1", location="TP1")
    assert "is taken" in second.press("Receive", project="1", location="TP2").problem
    assert technician.get(f"/Q/{label.code}").path == "/samples/1/specimen"


def shared_tablet(app):
    tablet = Visitor(app)
    for login, pin in (("manager", "1111"), ("technician", "2222")):
        tablet.get("/sign-in").press("Sign in", login=login, password=PASSWORD)
        tablet.get("/account/pin").press("Set PIN", pin=pin, current_password=PASSWORD)
    return tablet


def test_a_pin_changes_the_author_but_does_not_manage(app, bench):
    tablet, test = shared_tablet(app), bench.started()
    tablet.get("/switch").press("Go", person="1", pin="1111")
    tablet.scan("1").press("Save", mass="145.00")
    assert bench.reading(test, "moist")["user_id"] == 1
    assert tablet.get("/people").press("Sign in", password=PASSWORD).path == "/people"


def test_a_pin_is_throttled_and_useless_on_another_device(app, clock):
    tablet, stranger = shared_tablet(app), Visitor(app)
    assert stranger.post("/switch", {"csrf_token": stranger.token(), "person": "1", "pin": "1111"}).path == "/switch"
    for _ in range(5):
        tablet.get("/switch").press("Go", person="1", pin="0000")
    clock.skip(days=1)
    assert tablet.get("/switch").press("Go", person="1", pin="1111").status == 429
