import pytest
from playwright.sync_api import expect

from tests.support.browsers.chromium import PHONE

TRAY = 24
# A port that answers each request with the next lines of `window.balanceSays`, split across two chunks.
# A "~" in a line is a byte with a parity error, after which Web Serial gives the port a new stream.
SIMULATED_PORT = """
window.balanceSays = [];
let sender;
const newStream = () => new ReadableStream({start: (controller) => { sender = controller; }});
const pause = () => new Promise((resolve) => setTimeout(resolve, 20));
const port = {
  getInfo: () => ({usbVendorId: 1}),
  async close() {},
  async open(options) {
    window.portOptions = options;
    this.readable = newStream();
    this.writable = new WritableStream({async write(bytes) {
      window.balanceHeard = new TextDecoder().decode(bytes);
      const [whole, rest] = `${window.balanceSays.shift()}\\r\\n`.split("~");
      const reply = new TextEncoder().encode(whole);
      sender.enqueue(reply.slice(0, 9));
      sender.enqueue(reply.slice(9));
      if (!rest) return;
      await pause();
      sender.error(new DOMException("Parity error", "ParityError"));
      port.readable = newStream();
      sender.enqueue(new TextEncoder().encode(rest));
    }});
  },
};
window.unplug = () => {
  sender.error(new DOMException("The device has been lost", "NetworkError"));
  port.readable = null;
};
Object.defineProperty(navigator, "serial", {value: {requestPort: async () => port, getPorts: async () => [port]}});
"""


def label(bench, kind, thing_id):
    return f"HTTP://OLD.EXAMPLE/Q/{bench.code(kind, thing_id)}"


def check_balance(tab):
    tab.key_in("0.00")
    tab.control("Next").click()
    tab.actions += 1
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
    assert [bench.result(test)["result"] for test in (first, second)] == [None, "25.0"]


def connect_the_balance(open_tab, test):
    tab = open_tab("technician").go("/equipment/1/edit")
    tab.unfold("serial cable")
    tab.fill(port_speed="2400", port_frame="7E1", port_request="S")
    tab.tap("Save")
    tab.context.add_init_script(SIMULATED_PORT)
    tab.go(f"/determinations/{test}").control("Connect the balance").click()
    tab.sees("Connected")
    return tab


def test_a_parity_error_costs_its_line_and_not_the_connection(open_tab, bench):
    test = bench.cooled()
    tab = connect_the_balance(open_tab, test)
    tab.page.evaluate("balanceSays.push('      ~20.00 g', '      120.00 g')")
    tab.control("Save").click()
    tab.sees("A line from the balance was damaged")
    tab.tap("Save")
    assert bench.reading(test, "dry")["value"] == "120.00"


def test_an_unplugged_balance_says_so(open_tab, bench):
    tab = connect_the_balance(open_tab, bench.cooled())
    tab.page.evaluate("unplug()")
    tab.sees("no longer connected")


def test_a_connected_balance_needs_no_digit_and_an_unstable_line_is_not_recorded(open_tab, bench):
    first = bench.cooled()
    second = bench.cooled()
    tab = connect_the_balance(open_tab, first)
    tab.page.evaluate("balanceSays.push('S D     131.07 g', 'S S     120.00 g', 'S S     0.13000 kg')")
    tab.control("Save").click()
    tab.sees("has not settled")
    tab.tap("Save")
    tab.scan("2")
    tab.sees("Connected")
    tab.tap("Save")
    assert tab.page.evaluate("[portOptions, balanceHeard]") == [
        {"baudRate": 2400, "dataBits": 7, "parity": "even", "stopBits": 1},
        "S\r\n",
    ]
    readings = [bench.reading(test, "dry") for test in (first, second)]
    assert [(row["value"], row["source"]) for row in readings] == [("120.00", "balance"), ("130.00", "balance")]


def test_the_paper_grid_needs_only_the_keyboard(open_tab, bench, clock):
    bench.sample()
    bench.tin()
    clock.skip(days=2)
    tab = open_tab("technician")
    with tab.page.expect_request("**/grid.js") as script:
        tab.go("/paper")
    tab.page.evaluate("async (url) => void await import(url)", script.value.url)  # until it has run
    tab.page.locator("#moist_at").focus()
    tab.page.keyboard.type(
        "2026-03-10 10:00\n2026-03-10 10:05\n2026-03-11 9:00\n2026-03-11 9:30\nBH1 1\n1\n\n145\n120\n"
    )
    expect(tab.page.locator("[name=sample-2]")).to_be_focused()
    tab.turning(lambda: tab.page.keyboard.press("Control+Enter"))
    tab.sees("25.0 %")


def test_the_board_updates_itself(open_tab, bench, clock):
    bench.load(bench.filled())
    tab = open_tab("technician")
    tab.page.clock.install()
    tab.go("/ovens").sees("16 h")
    clock.skip(hours=16)
    tab.page.clock.run_for(16_000)
    tab.sees("1 ready")
