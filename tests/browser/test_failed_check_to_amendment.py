"""One result goes from a failed balance check through its report and correction to the public verification page."""

from soilapp.lab.admin import settings
from soilapp.lab.procedures.water_content import steps as water_steps
from tests.support.browsers.chromium import PHONE
from tests.support.pdf import codes_in, text_of


def check_balance(tab, shown):
    tab.fill(zero="0.00", shown=shown)
    tab.tap("Next")


def test_from_a_failed_check_to_a_replacement_and_its_verification(open_tab, bench, clock, address):
    bench.keep_equipment_records()
    bench.do(settings.edit, public_address=address)
    test = bench.cooled()
    tab = open_tab("technician").go(f"/determinations/{test}")
    check_balance(tab, "2003.00")
    tab.tap("Yes, it has failed")
    tab.sees("BH1 · 1.00 m")
    tab.check_accessibility()
    tab.tap("Go on")
    tab.sees("Balance 1 is out of service")
    clock.skip(minutes=10)
    tab.tap("Balance 1")
    tab.tap("Daily check")
    check_balance(tab, "2000.00")
    tab.sees("Weigh it with the dry soil")
    tab.weigh("120.00")
    bench.do(water_steps.finish, test)

    desk = open_tab("reviewer").go("/review")
    desk.page.get_by_label("Doubt 1 result").check()
    desk.tap("Approve 1")
    desk.tap("Issue")
    first = desk.pdf("Open the PDF")
    desk.wait_for_page_after(desk.page.get_by_role("link", name="BH1").click)
    for words in (
        "The Technician · Balance 1, checked at 09:10",
        "Approved by The Reviewer",
        "Nothing has changed since",
    ):
        desk.sees(words)

    tab.go(f"/determinations/{test}").tap("Correct: Tin and dry soil")
    tab.fill(value="121.00", reason="Misread")
    tab.tap("Correct")
    tab.sees("its approval is withdrawn")
    desk.go("/projects/1/review").page.locator("[name=seen]").check()
    desk.tap("Approve 1")
    desk.sees("Amend R-00001")
    desk.go("/").tap("Report R-00001 is under correction: it must be amended or withdrawn.")
    desk.tap("Amend")
    desk.fill(reason="The dry mass was misread.")
    desk.tap("Issue")
    second = desk.pdf("Open the PDF")
    for words in (
        "Report R-00002",
        "replaces R-00001 of 11 Mar 2026",
        "The dry mass was misread.",
        "was “25.0 %”, and is now “23.8 %”",
    ):
        assert words in text_of(second)

    client = open_tab(size=PHONE)
    for pdf, verdict in ((first, "Superseded"), (second, "Current")):
        client.go(codes_in(pdf)[0]).sees(verdict)
        assert not {"BH1", "Client", "Lab", "25.0"} & set(client.page.inner_text("body").split())
    client.check_accessibility()
