"""A project's page says how far it has got, what to do next, and where each sample's results are."""

from decimal import Decimal

from soilapp.lab.determinations import determinations
from soilapp.lab.procedures.water_content import steps as water_steps
from soilapp.lab.results import review
from soilapp.lab.samples import custody, projects, receiving, requests
from tests.results.progress.wanted import add_project, main_button, receive, rows, words
from tests.support.bench import REVIEWER, mass
from tests.support.office import import_sheet, issue

PAGE = "/projects/1"


def counts(page):
    return [words(stage) for stage in page.html.xpath("//ol[@class='stages']/li")]


def test_a_project_with_eight_samples_waiting_says_so_and_lists_them(bench, technician):
    receive(bench, bench.project(), 8, due_on="2026-03-20")
    page = technician.get(PAGE)
    assert counts(page) == ["0 Expected", "8 Waiting", "0 On the bench", "0 To review", "0 Approved", "0 Issued"]
    assert "Due 20 Mar 2026" in page.text
    assert rows(page) == [f"BH1 · {depth}.00 m | Waiting" for depth in range(1, 9)]
    assert page.follow("Start a tray").path == "/trays/moist"


def test_an_empty_project_says_what_to_do_first(bench, technician):
    bench.project()
    page = technician.get(PAGE)
    assert "No samples yet" in page.text
    assert page.follow(main_button(page)).path == "/samples/many"


def test_the_main_button_follows_a_sample_from_the_field_to_its_report(bench, manager):
    def next_thing():
        return main_button(manager.get(PAGE))

    details = receiving.Details(project_id=bench.project(), location="BH1", depth_m=Decimal(1), description="CLAY")
    sample_id = bench.do(receiving.take, details, "")
    assert next_thing() == "Receive 1 sample"
    bench.do(receiving.arrive, sample_id)
    assert next_thing() == "Start a tray"
    test = bench.started(sample_id=sample_id)
    assert next_thing() == "Weigh moist"
    bench.do(water_steps.weigh_container, test, mass("20.00"))
    bench.do(water_steps.weigh_moist, test, mass("145.00"))
    assert next_thing() == "Go to the ovens"
    bench.load(test)
    assert "still drying" in manager.get(PAGE).text
    bench.clock.skip(hours=24)
    assert "ready to come out" in manager.get(PAGE).text
    bench.do(water_steps.unload, test, desiccator=False)
    bench.clock.skip(hours=1)
    assert next_thing() == "Weigh dry"
    bench.do(water_steps.weigh_dry, test, mass("120.00"))
    assert next_thing() == "Finish the dry tins"
    bench.settle(water_steps.finish, test)
    assert next_thing() == "Review 1 result"
    bench.do(review.send_back, test, "Which tin?", by=REVIEWER)
    assert next_thing() == "Open the returned test"
    bench.do(review.resubmit, test, "That one")
    bench.approve(test)
    assert next_thing() == "Issue a report"
    issue(manager)
    assert next_thing() == "Open report R-00001"
    bench.correct(test, "dry", "121.00")
    bench.approve(test)
    assert next_thing() == "Amend report R-00001"


def test_a_technician_is_sent_to_the_bench_and_never_to_review(bench, technician, reviewer):
    first, second = receive(bench, bench.project(), 2)
    bench.finished(sample_id=first)
    assert main_button(reviewer.get(PAGE)) == "Review 1 result"
    assert main_button(technician.get(PAGE)) == "Start a tray"
    bench.approved(sample_id=second)
    page = technician.get(PAGE)
    assert "A reviewer must do the rest" in page.text
    assert not page.html.xpath("//main//a[contains(@href, '/review') or contains(@href, '/issue')]")


def test_a_density_is_started_before_a_piece_is_taken_for_a_water_content(bench, technician):
    receive(bench, bench.project(), tests=("water_content", "density"))
    assert technician.get(PAGE).follow("Start the density").path == "/samples/1/density"


def test_late_stays_late_until_it_is_issued(bench, reviewer):
    def shown():
        page = reviewer.get(PAGE)
        assert "1 late: due 10 Mar 2026" in page.text
        return rows(page.follow("1 late"))

    (sample_id,) = receive(bench, bench.project(), due_on="2026-03-10")
    receive(bench, 1, due_on="2026-06-01")
    assert "late" not in reviewer.get(PAGE).text.lower()
    bench.clock.skip(days=1)
    assert shown() == ["BH1 · 1.00 m | Waiting Late"]
    test = bench.filled(sample_id=sample_id)
    assert shown() == ["BH1 · 1.00 m | On the bench For the oven Late"]
    bench.dry_out(test)
    assert shown() == ["BH1 · 1.00 m | 25.0 Late To review"]
    bench.approve(test)
    assert shown() == ["BH1 · 1.00 m | 25.0 Late Approved"]
    issue(reviewer)
    page = reviewer.get(PAGE)
    assert rows(page)[0] == "BH1 · 1.00 m | 25.0 Issued"
    assert "late" not in page.text.lower()
    assert "Due 1 Jun 2026" in page.text


def test_each_method_has_a_column_and_a_count_opens_the_samples_that_it_counts(bench, technician):
    both, _water_only = receive(bench, bench.project(), tests=("water_content", "density")) + receive(bench, 1)
    bench.density(both)
    page = technician.get(PAGE)
    assert rows(page) == ["BH1 · 1.00 m | Waiting | 1.98 To review", "BH1 · 2.00 m | Waiting | "]
    narrowed = page.follow("1 To review")
    assert rows(narrowed) == ["BH1 · 1.00 m | Waiting | 1.98 To review"]
    assert len(rows(narrowed.follow("Show all"))) == 2
    assert page.follow("1.98").path == "/determinations/1"


def test_replicates_share_a_cell_and_a_deviation_is_starred(bench, technician):
    (sample_id,) = receive(bench, bench.project())
    bench.approved(sample_id=sample_id)
    assert "has a deviation" not in technician.get(PAGE).text
    bench.finished(sample_id=sample_id, moist="32.50", dry="30.00")
    page = technician.get(PAGE)
    assert rows(page) == ["BH1 · 1.00 m | 25.0 Approved 25.0* To review"]
    assert "* has a deviation, which the report states" in page.text


def test_what_will_have_no_result_says_why(bench, technician):
    abandoned, retested, cancelled, disposed = receive(bench, bench.project(), 4)
    receive(bench, 1, tests=())
    bench.do(determinations.abandon, bench.filled(sample_id=abandoned), "Spilt", retest=False)
    bench.do(determinations.abandon, bench.filled(sample_id=retested), "Spilt", retest=True)
    bench.do(requests.cancel, requests.open_for(bench.lab, cancelled)[0]["id"])
    bench.settle(custody.dispose, disposed, "Skip")
    cells = [row.split(" | ")[1] for row in rows(technician.get(PAGE))]
    assert cells == ["Abandoned", "Waiting", "Cancelled", "Disposed of, not tested", "No test asked"]


def test_rows_go_by_location_and_then_depth(bench, technician):
    for location, depth in (("BH10", "1"), ("BH2", "10"), ("BH2", None), ("BH2", "9.5")):
        bench.sample(location=location, depth_m=Decimal(depth) if depth else None, ref="", type="")
    names = [row.split(" | ")[0] for row in rows(technician.get(PAGE))]
    assert names == ["BH2 · 9.50 m", "BH2 · 10.00 m", "BH2 · No depth", "BH10 · 1.00 m"]


def test_a_long_table_comes_in_pages_that_are_named_by_location_and_miss_nothing(bench, technician):
    for location, count in (("BH1", 60), ("BH2", 30), ("BH3", 130), ("BH4", 5)):
        receive(bench, bench.project(), count, location)
    first = technician.get(PAGE)
    pages = [first, first.follow("BH3"), first.follow("BH3 (2) to BH4")]
    assert "BH1 to BH2 BH3 BH3 (2) to BH4" in first.text
    assert [len(rows(page)) for page in pages] == [90, 100, 35]
    assert len({row for page in pages for row in rows(page)}) == 225
    assert rows(technician.get(f"{PAGE}?page=99")) == rows(pages[-1])
    assert rows(technician.get(f"{PAGE}?page=0&stage=nonsense")) == rows(first)


def test_a_location_has_its_own_counts_and_rows(bench, technician):
    receive(bench, bench.project(), 3, "BH1")
    first, _second = receive(bench, 1, 2, "BH2", due_on="2026-03-10")
    bench.finished(sample_id=first)
    page = technician.get(PAGE).follow("BH2")
    assert page.path == "/locations/2"
    assert counts(page)[1:4] == ["1 Waiting", "0 On the bench", "1 To review"]
    assert "2 late" in page.text
    assert rows(page.follow("1 Waiting")) == ["BH2 · 5.00 m | Waiting Late"]


def test_a_closed_project_does_not_offer_to_receive(bench, technician):
    bench.project()
    bench.do(projects.edit, 1, ref="ISO", closed=True)
    assert "Receive" not in technician.get(PAGE).text


def test_samples_with_nothing_asked_lead_to_asking(bench, technician):
    receive(bench, bench.project(), tests=())
    page = technician.get(PAGE)
    assert page.follow(main_button(page)).path == "/projects/1/ask"


def test_the_due_date_leads_to_changing_it(bench, technician):
    receive(bench, bench.project())
    page = technician.get(PAGE).follow("Set a due date").press("Save", due_on="2026-03-20")
    assert page.follow("Due 20 Mar 2026").path == "/projects/1/due-date"


def test_a_void_sample_and_a_cancelled_test_are_neither_counted_nor_late(bench, manager):
    void, cancelled = receive(bench, bench.project(), 2, due_on="2026-03-10")
    receive(bench, 1)
    test = bench.filled(sample_id=cancelled)
    bench.clock.skip(days=1)
    manager.get(f"/samples/{void}/void").press("Void", reason="Entered twice")
    manager.get(f"/determinations/{test}/cancel").press("Cancel the test", reason="The client rang")
    page = manager.get(PAGE)
    assert rows(page) == ["BH1 · 2.00 m | Cancelled", "BH1 · 3.00 m | Waiting"]
    assert "0 of 1 issued" in page.text
    assert "late" not in page.text.lower()


def test_a_void_project_offers_only_the_way_back(bench, manager):
    receive(bench, bench.project(), 2)
    manager.get("/projects/1/void").press("Void", reason="Entered twice")
    links = manager.get(PAGE).html.xpath("//main//a")
    assert [words(link) for link in links] == ["Undo the void", "Go to Projects"]
    assert "ISO" not in manager.get("/projects?closed=1").text


def test_an_expected_sample_with_no_test_is_expected_and_is_no_test_to_issue(bench, technician):
    details = receiving.Details(project_id=bench.project(), location="BH1", depth_m=Decimal(1))
    sample_id = bench.do(receiving.take, details, "")
    bench.do(requests.cancel, requests.open_for(bench.lab, sample_id)[0]["id"])
    page = technician.get(PAGE)
    assert counts(page)[0] == "1 Expected"
    assert main_button(page) == "Receive 1 sample"
    assert "No test asked" in page.text
    assert "of 1 issued" not in page.text


def test_a_density_that_waits_for_its_tin_does_not_lead_to_review(bench, manager, clock):
    water = bench.cooled()
    bench.density(sample_id=1, water=water)
    clock.skip(minutes=30)
    assert main_button(manager.get("/projects/1")) == "Weigh dry"


def test_work_that_they_may_not_approve_does_not_keep_a_reviewer_from_the_bench(bench, reviewer):
    bench.user_id = REVIEWER
    bench.finished()
    assert main_button(reviewer.get("/projects/1")) == "Review 1 result"
    bench.sample()
    assert main_button(reviewer.get("/projects/1")) == "Start a tray"


def test_a_change_of_standard_is_confirmed_by_name(bench, manager):
    bench.project()
    page = manager.get("/projects/1/edit").press("Save", profile="astm")
    assert "standard from “ISO 17892-1:2014” to “ASTM D2216-98”" in page.text


def test_a_deviation_in_its_water_content_does_not_mark_a_bulk_density(bench, manager):
    too_small = bench.finished(moist="45.00", dry="40.00")
    bench.density(sample_id=1, water=too_small)
    (row,) = rows(manager.get(PAGE))
    assert "25.0*" in row
    assert "1.98 " in row


def test_its_tray_begins_with_its_own_samples(bench, technician):
    receive(bench, add_project(bench, "BUSY"), count=31)
    receive(bench, add_project(bench, "SMALL"), location="TP9")
    tray = technician.get("/projects/2").follow("Start a tray")
    assert tray.text.index("TP9") < tray.text.index("BH1")


def test_it_receives_its_own_expected_samples_from_the_top_down(bench, technician):
    import_sheet(bench, "Location,Depth (m),Water content\nTP9,2.0,x\nTP9,1.0,x\n")
    other = receiving.Details(project_id=add_project(bench, "OTHER"), location="BH7")
    bench.do(receiving.take, other, "")
    arrivals = technician.get(PAGE).follow("Receive 2 samples")
    assert arrivals.text.index("TP9 · 1.00 m") < arrivals.text.index("TP9 · 2.00 m")
    assert "BH7" not in arrivals.text
