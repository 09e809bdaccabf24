"""Work at the bench in a browser: a tray of tins, scans, the paper grid and the oven board."""

import pytest
from playwright.sync_api import expect

from tests.support.browsers.chromium import PHONE

TRAY = 24


def label(bench, kind, thing_id):
    return f"HTTP://OLD.EXAMPLE/Q/{bench.code(kind, thing_id)}"


def check_balance(tab):
    tab.key_in("0.00")
    tab.press("Next")
    tab.key_in("2000.01")
    tab.tap("Next")


@pytest.mark.long
def test_a_tray_of_24_takes_at_most_five_and_a_half_actions_a_specimen(open_tab, bench, clock):
    bench.keep_equipment_records()
    for _ in range(TRAY):
        bench.sample()
        bench.tin()
    clock.skip(days=1)
    tab = open_tab("technician").go("/")
    tab.tap("Start a tray")
    for number in range(1, TRAY + 1):
        tab.scan(label(bench, "sample", number))
        tab.scan(label(bench, "container", number))
        if number == 1:
            check_balance(tab)
        tab.enter_mass(f"{140 + number}.00")
        tab.sees(f"Left {TRAY - number}")
    tab.tap("To the oven with 24 tins")
    tab.tap("Load 24 into Oven 1")
    clock.skip(hours=17)
    tab.page.reload()
    tab.tap("Take out 24 to the bench")
    clock.skip(minutes=30)
    for number in reversed(range(1, TRAY + 1)):
        tab.scan(label(bench, "container", number))
        if number == TRAY:
            check_balance(tab)
        tab.enter_mass("120.00")
    tab.tap("Finish 24 and free the tins")

    results = bench.db.column("SELECT result FROM determinations WHERE state = 'finished' AND NOT deviates ORDER BY id")
    assert results == [f"{20 + number}.0" for number in range(1, TRAY + 1)]
    print(f"\n{tab.actions} actions, {tab.actions / TRAY:.2f} a specimen")
    assert tab.actions / TRAY <= 5.5


@pytest.mark.parametrize("pause_ms", [0, 60], ids=["usb", "as slow as fingers"])
def test_scanning_another_tin_in_mid_step_files_nothing_and_says_so(open_tab, bench, pause_ms):
    first = bench.cooled()
    second = bench.cooled()
    tab = open_tab("technician", PHONE).go(f"/determinations/{first}")
    tab.key_in("119.5")
    tab.scan(label(bench, "container", 2), pause_ms)
    tab.sees("Tin 2", "h1")
    tab.sees("119.5 was typed for Tin 1 and not saved", "#notice")
    expect(tab.page.locator("#mass")).to_have_value("")
    tab.weigh("120.00")
    assert bench.result(first)["result"] is None
    assert bench.result(second)["result"] == "25.0"


def test_the_paper_grid_needs_only_the_keyboard(open_tab, bench, clock):
    bench.sample()
    bench.tin()
    clock.skip(days=2)
    tab = open_tab("technician")
    tab.go_and_wait_for_script("/paper", "grid.js")
    tab.page.locator("#moist_at").focus()
    tab.page.keyboard.type(
        "2026-03-10 10:00\n2026-03-10 10:05\n2026-03-11 9:00\n2026-03-11 9:30\nBH1 1\n1\n\n145\n120\n"
    )
    expect(tab.page.locator("[name=sample-2]")).to_be_focused()
    tab.wait_for_page_after(lambda: tab.page.keyboard.press("Control+Enter"))
    tab.sees("25.0", ".by-depth")


def test_the_board_updates_itself(open_tab, bench, clock):
    bench.load(bench.filled())
    tab = open_tab("technician")
    tab.page.clock.install()
    tab.go("/ovens").sees("16 h")
    clock.skip(hours=16)
    tab.page.clock.run_for(16_000)
    tab.sees("1 ready")
