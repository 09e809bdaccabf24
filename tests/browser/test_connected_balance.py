"""Taking masses from a balance on a serial cable, which a script stands in for."""

# A port that answers each request with the next lines of `window.balanceSays`, split across two chunks.
# A "~" in a line is a byte with a parity error, after which Web Serial gives the port a new stream.
SIMULATED_PORT = """
window.balanceSays = [];
let sender;
const newStream = () => new ReadableStream({
  start(controller) {
    sender = controller;
  },
});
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
const serial = {requestPort: async () => port, getPorts: async () => [port]};
Object.defineProperty(navigator, "serial", {value: serial});
"""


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
    assert tab.page.evaluate("portOptions") == {"baudRate": 2400, "dataBits": 7, "parity": "even", "stopBits": 1}
    assert tab.page.evaluate("balanceHeard") == "S\r\n"
    readings = [bench.reading(test, "dry") for test in (first, second)]
    assert [(row["value"], row["source"]) for row in readings] == [("120.00", "balance"), ("130.00", "balance")]
