// A balance on a serial port. Its lines go to the server, which alone decides what is a mass.
import { recall, remember } from "../page/local-storage.js";
import { on, onPage, setValue } from "../page/dom.js";
import { fetchWithTimeout } from "../page/timeouts.js";

const PARITY = { N: "none", E: "even", O: "odd" };
const TIMEOUT_MS = 8000;
const REST_OF_A_LINE_MS = 250; // at 1200 baud, a line of 22 characters takes 180
const LONGEST_LINE = 200;
const MOST_LINES = 4; // of those that come together, only this many of the last are read

const openPorts = new Map(); // by the id of the balance
let savingUntil = 0; // Save was pressed with no mass, and until this time the next good line completes it
let lineCount = 0;
let silenceTimer; // tells the person if Save gets nothing from the balance

/** Gives {panel, form, id, settings} for the balance that is chosen on screen, or {} on a page with none. */
function chosenBalance() {
  const panel = document.querySelector("[data-ports]");
  if (!panel) return {};
  const form = panel.closest("form");
  const id = form?.elements.balance.value;
  return { panel, form, id, settings: JSON.parse(panel.dataset.ports)[id] };
}

function connectionText(id, settings) {
  if (!openPorts.has(id)) return "";
  return settings?.request ? "Connected: Save reads the balance." : "Connected: press Print on the balance.";
}

/** With no `text`, it says whether the balance is connected. */
function showStatus(text) {
  clearTimeout(silenceTimer);
  const { panel, id, settings } = chosenBalance();
  if (!panel) return;
  panel.hidden = !settings;
  panel.querySelector("button").hidden = openPorts.has(id);
  panel.querySelector("span").textContent = text ?? connectionText(id, settings);
}

/** What the server makes of a line, or null if it does not answer. */
async function askServer(line) {
  try {
    const answer = await fetchWithTimeout(TIMEOUT_MS, `/balance-line?${new URLSearchParams({ line })}`);
    return JSON.parse(answer.text);
  } catch {
    return null;
  }
}

async function handleLine(balanceId, line) {
  const { form, id } = chosenBalance();
  if (balanceId !== id || !line.trim()) return;
  lineCount += 1;
  const lineNumber = lineCount;
  const reply = await askServer(line);

  const isOvertaken = !form.isConnected || lineNumber !== lineCount; // by another tin's page, or by a newer line
  const isMassTyped = form.elements.mass.value && !form.elements.line.value;
  if (isOvertaken || isMassTyped || reply?.why === "none") return;
  setValue(form.elements.mass, reply?.grams ?? "");
  form.elements.line.value = reply?.grams ? line : "";
  showStatus(reply ? reply.message : "The server cannot be reached. Type the mass.");
  if (reply?.grams && Date.now() < savingUntil) form.requestSubmit();
}

/** The top bit of each byte is dropped, since it may be a parity bit. */
function toAscii(bytes) {
  return String.fromCharCode(...bytes.map((byte) => byte & 0x7f));
}

/** Passes on each line until the stream ends or fails. What comes before `doubtUntil` is the rest of a damaged line. */
async function readLines(id, stream, doubtUntil) {
  const reader = stream.getReader();
  let unfinishedLine = "";
  let isDamaged = false;
  let queue = Promise.resolve();
  let newestBatch;

  // A balance that streams outruns the network, so a line that has been overtaken is dropped.
  async function handleBatch(batch) {
    for (const line of batch) {
      if (batch === newestBatch) await handleLine(id, line);
    }
  }

  try {
    while (true) {
      const chunk = await reader.read();
      if (chunk.done) return;
      if (Date.now() < doubtUntil) isDamaged = true;
      doubtUntil = 0;
      const lines = (unfinishedLine + toAscii(chunk.value)).split(/[\r\n]+/);
      unfinishedLine = lines.pop().slice(-LONGEST_LINE);
      if (!lines.length) continue;
      if (isDamaged) lines.shift();
      isDamaged = false;
      const batch = lines.slice(-MOST_LINES);
      newestBatch = batch;
      queue = queue.then(() => handleBatch(batch));
    }
  } finally {
    reader.releaseLock();
  }
}

/** After a parity, framing or overrun error the port has a new stream. It has none once it is unplugged. */
async function listen(id, port) {
  let stream = null;
  while (port.readable && port.readable !== stream) {
    const isAfterError = stream !== null;
    const doubtUntil = isAfterError ? Date.now() + REST_OF_A_LINE_MS : 0;
    stream = port.readable;
    try {
      await readLines(id, stream, doubtUntil);
    } catch {
      showStatus(
        "A line from the balance was damaged. Read it again. If this keeps happening, check its port settings.",
      );
    }
  }
  openPorts.delete(id);
  await port.close().catch(() => {});
  showStatus("The balance is no longer connected. Check its cable and port settings.");
}

async function connect(port) {
  const { id, settings } = chosenBalance();
  const frame = settings.frame || "8N1";
  await port.open({
    baudRate: settings.speed,
    dataBits: Number(frame[0]),
    parity: PARITY[frame[1]],
    stopBits: Number(frame[2]),
  });
  openPorts.set(id, port);
  remember(`port ${id}`, port.getInfo());
  listen(id, port);
}

/** Takes up the port that was used last time, if it is the only one of its kind. */
async function reconnect() {
  savingUntil = 0;
  const { id, settings } = chosenBalance();
  if (settings && !openPorts.has(id)) {
    const ports = await navigator.serial.getPorts();
    const lastUsed = JSON.stringify(recall(`port ${id}`));
    const alike = ports.filter((port) => JSON.stringify(port.getInfo()) === lastUsed);
    if (alike.length === 1) await connect(alike[0]).catch(() => {});
  }
  showStatus();
}

onPage(reconnect);
on("change", "[name=balance]", reconnect);

on("input", "[data-mass]", (field) => {
  field.form.elements.line.value = "";
});

on("click", "[data-ports] button", async () => {
  try {
    await connect(await navigator.serial.requestPort());
    showStatus();
  } catch {
    showStatus("No port was opened. Is another program or tab using it?");
  }
});

/** Save with no mass asks the balance for one. `handleLine` submits the form again when it comes. */
function readBalanceOnSave(form, event) {
  const { id, settings } = chosenBalance();
  savingUntil = 0;
  if (form.elements.mass.value || !openPorts.has(id)) return;
  event.preventDefault();
  event.stopPropagation();
  savingUntil = Date.now() + TIMEOUT_MS;
  showStatus(settings.request ? "Waiting for the balance…" : "Press Print on the balance.");
  silenceTimer = setTimeout(
    () => showStatus("Not saved: the balance sent no mass. Try again, or type it."),
    TIMEOUT_MS,
  );
  const writer = openPorts.get(id).writable.getWriter();
  writer.write(new TextEncoder().encode(settings.request)).finally(() => writer.releaseLock());
}

on("submit", "form:has([data-ports])", readBalanceOnSave, { capture: true });
