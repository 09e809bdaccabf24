// A balance on a serial port. Its lines go to the server, which alone decides what is a mass.
import { recall, remember } from "../page/local-storage.js";
import { on, onPage, setValue } from "../page/dom.js";
import { fetchWithin } from "../page/timeouts.js";

const PARITY = { N: "none", E: "even", O: "odd" };
const ANSWER_MS = 8000;
const REST_OF_A_LINE_MS = 250; // at 1200 baud, a line of 22 characters takes 180
const open = new Map(); // balance id -> port
let savingUntil = 0; // Save was pressed with no mass, and the next good line completes it
let latest = 0;
let silence; // the timer that says so, if Save gets nothing from the balance

function current() {
  const panel = document.querySelector("[data-ports]");
  const form = panel?.closest("form");
  const id = form?.elements.balance.value;
  return { panel, form, id, settings: panel && JSON.parse(panel.dataset.ports)[id] };
}

function show(words) {
  clearTimeout(silence);
  const { panel, id, settings } = current();
  if (!panel) return;
  panel.hidden = !settings;
  panel.querySelector("button").hidden = open.has(id);
  const ready = settings?.request ? "Connected: Save reads the balance." : "Connected: press Print on the balance.";
  panel.querySelector("span").textContent = words ?? (open.has(id) ? ready : "");
}

async function received(id, line) {
  const { form, id: wanted } = current();
  if (id !== wanted || !line.trim()) return;
  const turn = ++latest;
  const reply = await fetchWithin(ANSWER_MS, `/balance-line?${new URLSearchParams({ line })}`)
    .then(({ text }) => JSON.parse(text))
    .catch(() => null);
  const { mass, line: kept } = form.elements;
  // Another tin's page has come since, a newer line has, or someone has typed a mass of their own.
  if (!form.isConnected || turn !== latest || (mass.value && !kept.value) || reply?.why === "none") return;
  setValue(mass, reply?.grams ?? "");
  kept.value = reply?.grams ? line : "";
  show(reply ? reply.message : "The server cannot be reached. Type the mass.");
  if (reply?.grams && Date.now() < savingUntil) form.requestSubmit();
}

/** Passes on each line until the stream ends or fails. What comes before `doubtUntil` is the rest of a damaged line. */
async function readLines(id, stream, doubtUntil) {
  const reader = stream.getReader();
  let pending = "";
  let isDamaged = false;
  let busy = Promise.resolve();
  let newest;
  try {
    for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
      if (Date.now() < doubtUntil) isDamaged = true;
      doubtUntil = 0;
      const lines = (pending + String.fromCharCode(...chunk.value.map((byte) => byte & 0x7f))).split(/[\r\n]+/);
      pending = lines.pop().slice(-200);
      if (!lines.length) continue;
      // A balance that streams outruns the network, so a line that has been overtaken is dropped.
      const batch = lines.slice(isDamaged ? 1 : 0).slice(-4);
      isDamaged = false;
      newest = batch;
      busy = busy.then(async () => {
        for (const line of batch) if (batch === newest) await received(id, line);
      });
    }
  } finally {
    reader.releaseLock();
  }
}

/** After a parity, framing or overrun error the port has a new stream. It has none once it is unplugged. */
async function listen(id, port) {
  let failed = null;
  while (port.readable && port.readable !== failed) {
    const doubtUntil = failed ? Date.now() + REST_OF_A_LINE_MS : 0;
    failed = port.readable;
    try {
      await readLines(id, failed, doubtUntil);
    } catch {
      show("A line from the balance was damaged. Read it again. If this keeps happening, check its port settings.");
    }
  }
  open.delete(id);
  await port.close().catch(() => {});
  show("The balance is no longer connected. Check its cable and port settings.");
}

async function connect(port) {
  const { id, settings } = current();
  const [dataBits, parity, stopBits] = settings.frame || "8N1";
  await port.open({ baudRate: settings.speed, dataBits: +dataBits, parity: PARITY[parity], stopBits: +stopBits });
  open.set(id, port);
  remember(`port ${id}`, port.getInfo());
  listen(id, port);
}

/** Take up the port used last time, if it is the only one of its kind. */
async function reconnect() {
  savingUntil = 0;
  const { id, settings } = current();
  if (settings && !open.has(id)) {
    const alike = (await navigator.serial.getPorts()).filter((port) => JSON.stringify(port.getInfo()) === JSON.stringify(recall(`port ${id}`)));
    if (alike.length === 1) await connect(alike[0]).catch(() => {});
  }
  show();
}

onPage(reconnect);
on("change", "[name=balance]", reconnect);
on("input", "[data-mass]", ({ form }) => (form.elements.line.value = ""));

on("click", "[data-ports] button", async () => {
  try {
    await connect(await navigator.serial.requestPort());
    show();
  } catch {
    show("No port was opened. Is another program or tab using it?");
  }
});

on("submit", "form:has([data-ports])", (form, event) => {
  const { id, settings } = current();
  savingUntil = 0;
  if (form.elements.mass.value || !open.has(id)) return;
  event.preventDefault();
  event.stopPropagation();
  savingUntil = Date.now() + ANSWER_MS;
  show(settings.request ? "Waiting for the balance…" : "Press Print on the balance.");
  silence = setTimeout(show, ANSWER_MS, "Not saved: the balance sent no mass. Try again, or type it.");
  const writer = open.get(id).writable.getWriter();
  writer.write(new TextEncoder().encode(settings.request)).finally(() => writer.releaseLock());
}, true);
