// Finishing a tray's dry weighings with no connection. It looks tins up and keeps masses; the server judges them later.
// The device stores the tray, and this screen's HTML, whenever a page brings them. Either may be an earlier release's.
import { shownPath } from "../page/back-button.js";
import { showZoneHints } from "../forms/lab-time.js";
import { recall, remember } from "../page/local-storage.js";
import { clearNotice, notify } from "../page/notice.js";
import * as outbox from "../outbox/items.js";
import { element, onHtmx, onPage } from "../page/dom.js";
import { currentPerson, unsigned } from "../accounts/person.js";
import { sendOutbox } from "../outbox/retries.js";
import { noteUnsaved, notifyUnsaved, typedFigures } from "../instruments/unsaved-figures.js";

const FRESH_MS = 24 * 3_600_000;
const TIMEOUT_MS = 8000;
let chosenTin;

function storedTray() {
  return recall("tray");
}

function storedTins() {
  return storedTray()?.tins ?? [];
}

/** Null unless this screen is showing. */
function trayScreen() {
  return document.querySelector("[data-offline-tray]");
}

/** Takes off a label's address, the word "tin", and any spaces, signs and leading zeros. */
function bareCode(text) {
  const code = text.trim().toUpperCase();
  return code.replace(/^.*\/Q\/|^TIN |[\s#-]/g, "").replace(/(^|[A-Z])0+(?=\d)/g, "$1");
}

function findTin(text) {
  const exact = storedTins().find((tin) => tin.number.toUpperCase() === text.trim().toUpperCase());
  const alike = storedTins().filter((tin) => [tin.number, ...tin.codes].map(bareCode).includes(bareCode(text)));
  return exact ?? (alike.length === 1 ? alike[0] : undefined);
}

function findTinByLink(link) {
  return storedTins().find((tin) => tin.link === link);
}

/** A tin whose mass was refused or discarded is to be weighed again. */
function tinsLeft() {
  const waiting = outbox.list().filter((item) => !item.refusal || item.refusal.held);
  const waitingUrls = new Set(waiting.map((item) => item.url));
  return storedTins().filter((tin) => !tin.weighed && !waitingUrls.has(tin.url));
}

function makeTile(tin) {
  const number = element("b", { textContent: tin.number });
  const button = element("button", { type: "button", onclick: () => chooseTin(tin) }, [number]);
  return element("li", {}, [button]);
}

function showTiles() {
  const tiles = trayScreen()?.querySelector(".tiles");
  if (!tiles) return;
  const tins = tinsLeft();
  if (tiles.children.length !== tins.length) tiles.replaceChildren(...tins.map(makeTile));
}

/** Whoever has picked their own name on this screen, if anyone has. */
function chosenWeigher() {
  const tray = storedTray();
  return tray?.people?.find((person) => person.id === tray.weigherId);
}

/** The person who is signed in, unless someone else has taken the device over and chosen their own name. */
function weigher() {
  const tray = storedTray();
  const signedIn = currentPerson();
  const chosen = chosenWeigher();
  if (chosen && chosen.id !== signedIn?.id) return unsigned(chosen);
  if (!signedIn) return unsigned(tray.author);
  if (tray.bookmark) return signedIn;
  // The first release's tray has no bookmark. Only its own token can show that the lab has not been restored since.
  return signedIn.id === tray.author.id ? tray.author : unsigned(signedIn);
}

function showWeigher() {
  const select = trayScreen()?.querySelector("[data-weigher]");
  if (!select || !storedTray()) return;
  select.value = weigher().id;
  trayScreen().querySelector("[data-unsigned]").hidden = weigher().id === currentPerson()?.id;
}

function offerWeighers() {
  const select = trayScreen().querySelector("[data-weigher]");
  if (!select) return;
  for (const person of storedTray().people) {
    select.append(element("option", { value: person.id, textContent: person.name }));
  }
  select.addEventListener("change", () => {
    remember("tray", { ...storedTray(), weigherId: select.value });
    showWeigher();
    select.blur(); // or the next scan would pick a name
  });
  showWeigher();
}

/** Empties and hides the form for a mass, and says so if that loses a figure. */
function clearChosenTin() {
  const form = trayScreen().querySelector("[data-weigh]");
  noteUnsaved(typedFigures(), "another tin was chosen");
  chosenTin = null;
  form.reset();
  document.activeElement.blur();
  form.hidden = true;
  clearNotice();
  notifyUnsaved();
}

/** Asks for this tin's mass. `tin` is undefined if what was scanned or typed was not found. */
function chooseTin(tin) {
  clearChosenTin();
  if (!tin) {
    notify("That is not a tin of this tray.");
    return;
  }
  if (!tinsLeft().some((other) => other.url === tin.url)) {
    notify(`Tin ${tin.number} has been weighed already.`);
    return;
  }
  chosenTin = tin;
  const form = trayScreen().querySelector("[data-weigh]");
  form.hidden = false;
  form.querySelector("[data-number]").textContent = tin.number;
  // A tray that an earlier version kept on this device does not ask where the tin cooled.
  const ovenQuestions = form.querySelector("[data-missed-tap]") ?? form.elements.left_at.closest("label");
  ovenQuestions.hidden = !tin.inOven;
  if (form.elements.cooling) form.elements.cooling.value = storedTray().cooling;
  form.elements.mass.focus({ preventScroll: true });
  scrollTo(0, 0); // to the tin's number
}

function itemFor(tin, elements) {
  const tray = storedTray();
  const mass = elements.mass.value;
  const values = { mass, version: tin.version, balance: tray.balance, bookmark: tray.bookmark ?? "" };
  if (elements.burst.value === mass) values.burst = mass;
  if (tin.inOven) {
    values.left_at = elements.left_at.value;
    values.cooling = elements.cooling?.value ?? tray.cooling;
  }
  return {
    key: outbox.newKey(),
    url: tin.url,
    link: tin.link,
    fields: Object.entries(values).map(([name, value]) => [name, String(value)]),
    what: `Tin ${tin.number}, with the dry soil: ${mass}`,
    names: { ...tin.names, balance: tray.balance_name },
    author: weigher(),
  };
}

function keepMass(event) {
  event.preventDefault();
  const { elements } = event.target;
  const scannedTin = storedTins().find((tin) => tin.codes.includes(elements.mass.value.toUpperCase()));
  if (!storedTray()) {
    notify("Not kept: this device has been signed out. Write the mass down, and sign in.");
  } else if (!elements.mass.value.trim()) {
    notify("Enter the mass that the balance shows.");
  } else if (scannedTin) {
    elements.mass.value = "";
    chooseTin(scannedTin);
  } else if (chosenTin.inOven && !elements.left_at.value) {
    notify("Not kept yet: give the day and the time that it came out of the oven.");
    elements.left_at.focus();
  } else {
    outbox.add(itemFor(chosenTin, elements));
    navigator.storage?.persist?.();
    elements.mass.value = "";
    clearChosenTin();
    sendOutbox();
  }
}

function lookUpTin(event) {
  event.preventDefault();
  chooseTin(findTin(event.target.elements.number.value));
  event.target.reset();
}

function markWeighed(url) {
  const tray = storedTray();
  if (!tray?.tins.some((tin) => tin.url === url)) return;
  const tins = tray.tins.map((tin) => (tin.url === url ? { ...tin, weighed: true } : tin));
  remember("tray", { ...tray, tins });
}

/** Shows this screen within `parent`. Returns false if the device has no fresh tray. */
function openTray(parent = document.querySelector("main")) {
  const tray = storedTray();
  if (!tray?.tins.length || Date.now() - tray.at > FRESH_MS) return false;
  if (trayScreen()) return true;
  noteUnsaved(typedFigures(), "another tin was chosen");
  parent.innerHTML = tray.html;
  if (parent.matches("main")) parent.prepend(element("h1", { textContent: "Weigh dry, on this device" }));
  trayScreen().querySelector("[data-weigh]").addEventListener("submit", keepMass);
  trayScreen().querySelector("[data-look-up]").addEventListener("submit", lookUpTin);
  htmx.process(trayScreen().querySelector("[data-needs-server]")); // so that, if that link fails, this screen stays
  offerWeighers();
  showZoneHints(trayScreen());
  outbox.announce();
  return true;
}

/** With the server back, readings go under whoever is signed in again. */
function forgetChosenWeigher() {
  const chosen = chosenWeigher();
  const signedIn = currentPerson();
  if (!chosen || !signedIn) return;
  remember("tray", { ...storedTray(), weigherId: null });
  if (chosen.id === signedIn.id) return;
  const text = `${chosen.name} was weighing, but masses now go under ${signedIn.name}, who is signed in.`;
  const link = element("a", { href: "/switch?next=/trays/dry", textContent: "Switch person" });
  notify(text, { link, stays: true });
}

onPage((page) => {
  if (page.dataset.now) forgetChosenWeigher();
  const template = page.querySelector("template[data-tray]");
  if (template) {
    const tray = JSON.parse(template.dataset.tray);
    remember("tray", { ...tray, html: template.innerHTML, author: currentPerson(), at: Date.now() });
  }
  const parent = page.querySelector("[data-tray-place]");
  if (parent) openTray(parent);
});

// The connection has dropped while a mass was being saved. If that was a tin of this tray, carry on with the rest.
document.addEventListener("soilapp:kept", () => {
  if (findTinByLink(shownPath().replace(/\/dry$/, ""))) openTray();
});

document.addEventListener("soilapp:outbox", ({ detail }) => {
  if (detail?.saved) markWeighed(detail.saved.url);
  showTiles();
});

addEventListener("storage", showWeigher);

// A tin of this tray can be weighed without the server, so its page is not waited for long.
onHtmx("config:request", (ctx) => {
  if (findTinByLink(ctx.request.action)) ctx.request.timeout = TIMEOUT_MS;
});

document.addEventListener("soilapp:scan", (event) => {
  if (!trayScreen()) return;
  event.preventDefault();
  chooseTin(findTin(event.detail));
});

// A scan, or a tap on a tin, could not reach the server.
onHtmx("error", (ctx) => {
  if (!storedTray() || !ctx) return;
  const code = ctx.request.action === "/scan" ? ctx.request.body.get("code") : null;
  const tin = code ? findTin(code) : findTinByLink(ctx.request.action);
  if (tin && openTray()) chooseTin(tin);
});
