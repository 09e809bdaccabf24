// Finishing a tray's dry weighings with no connection. It looks tins up and keeps masses; the server judges them later.
import { shownPath } from "../page/back-button.js";
import { nameTheZone } from "../forms/lab-time.js";
import { recall, remember } from "../page/local-storage.js";
import { clearNotice, notify } from "../page/notice.js";
import * as outbox from "../outbox/items.js";
import { element, onPage } from "../page/dom.js";
import { author, unsigned } from "../accounts/person.js";
import { drain } from "../outbox/retries.js";
import { noteUnsaved, tellOfUnsaved, typedFigures } from "../instruments/unsaved-figures.js";

const FRESH_MS = 24 * 3_600_000;
const PATIENCE_MS = 8000;
const stored = () => recall("tray");
const plain = (text) => text.trim().toUpperCase().replace(/^.*\/Q\/|^TIN |[\s#-]/g, "");
const screen = () => document.querySelector("[data-offline-tray]");
let tin;

function find(text) {
  return stored()?.tins.find(({ number, codes }) => [number, ...codes].some((name) => plain(name) === plain(text)));
}

/** A tin whose mass was refused or discarded is to be weighed again. */
function tinsLeft() {
  const waiting = new Set(outbox.list().filter((item) => !item.refusal || item.refusal.held).map((item) => item.url));
  return (stored()?.tins ?? []).filter((one) => !one.weighed && !waiting.has(one.url));
}

function tile(one) {
  const button = element("button", { type: "button", onclick: () => choose(one) }, [element("b", { textContent: one.number })]);
  return element("li", {}, [button]);
}

function refresh() {
  const tiles = screen()?.querySelector(".tiles");
  const left = tiles ? tinsLeft() : [];
  if (tiles && tiles.children.length !== left.length) tiles.replaceChildren(...left.map(tile));
}

/** The person who is signed in, unless someone else has taken the device over and chosen their own name. */
function weigher() {
  const tray = stored();
  const signedIn = author();
  const chosen = tray.people?.find(({ id }) => id === tray.weigherId);
  if (chosen && chosen.id !== signedIn?.id) return unsigned(chosen);
  if (!signedIn) return unsigned(tray.author);
  if (tray.bookmark) return signedIn;
  // The first release's tray has no bookmark. Only its own token can show that the lab has not been restored since.
  return signedIn.id === tray.author.id ? tray.author : unsigned(signedIn);
}

function showWeigher() {
  const select = screen()?.querySelector("[data-weigher]");
  if (!select || !stored()) return;
  select.value = weigher().id;
  screen().querySelector("[data-unsigned]").hidden = weigher().id === author()?.id;
}

function offerWeighers() {
  const select = screen().querySelector("[data-weigher]");
  if (!select) return;
  select.append(...stored().people.map(({ id, name }) => element("option", { value: id, textContent: name })));
  select.addEventListener("change", () => {
    remember("tray", { ...stored(), weigherId: select.value });
    showWeigher();
    select.blur(); // or the next scan would pick a name
  });
  showWeigher();
}

function choose(chosen) {
  const form = screen().querySelector("[data-weigh]");
  noteUnsaved(typedFigures(), "another tin was chosen");
  const isLeft = chosen && tinsLeft().some(({ url }) => url === chosen.url);
  tin = isLeft ? chosen : null;
  form.reset();
  document.activeElement.blur();
  form.hidden = !tin;
  clearNotice();
  tellOfUnsaved();
  if (chosen === null) return;
  if (!tin) return notify(chosen ? `Tin ${chosen.number} has been weighed already.` : "That is not a tin of this tray.");
  form.querySelector("[data-number]").textContent = tin.number;
  // A tray that an earlier version kept on this device does not ask where the tin cooled.
  const missedTap = form.querySelector("[data-missed-tap]") ?? form.elements.left_at.closest("label");
  missedTap.hidden = !tin.inOven;
  if (form.elements.cooling) form.elements.cooling.value = stored().cooling;
  form.elements.mass.focus({ preventScroll: true });
  scrollTo(0, 0); // to the tin's number
}

function itemFor(weighed, { mass, burst, left_at: leftAt, cooling }) {
  const tray = stored();
  const values = { mass: mass.value, version: weighed.version, balance: tray.balance, bookmark: tray.bookmark ?? "" };
  if (burst.value === mass.value) values.burst = burst.value;
  if (weighed.inOven) {
    values.left_at = leftAt.value;
    values.cooling = cooling?.value ?? tray.cooling;
  }
  return {
    key: outbox.newKey(),
    url: weighed.url,
    link: weighed.link,
    fields: Object.entries(values).map(([name, value]) => [name, `${value}`]),
    what: `Tin ${weighed.number}, with the dry soil: ${mass.value}`,
    names: { ...weighed.names, balance: tray.balance_name },
    author: weigher(),
  };
}

function keepMass(event) {
  event.preventDefault();
  const { mass, left_at: leftAt } = event.target.elements;
  if (!stored()) return notify("Not kept: this device has been signed out. Write the mass down, and sign in.");
  if (!mass.value.trim()) return notify("Enter the mass that the balance shows.");
  const scanned = stored().tins.find(({ codes }) => codes.includes(mass.value.toUpperCase()));
  if (scanned) {
    mass.value = "";
    return choose(scanned);
  }
  if (tin.inOven && !leftAt.value) {
    notify("Not kept yet: give the day and the time that it came out of the oven.");
    return leftAt.focus();
  }
  outbox.add(itemFor(tin, event.target.elements));
  navigator.storage?.persist?.();
  mass.value = "";
  choose(null);
  drain();
}

function markWeighed(url) {
  const tray = stored();
  if (!tray?.tins.some((one) => one.url === url)) return;
  remember("tray", { ...tray, tins: tray.tins.map((one) => (one.url === url ? { ...one, weighed: true } : one)) });
}

function open(place = document.querySelector("main")) {
  const tray = stored();
  if (!tray?.tins.length || Date.now() - tray.at > FRESH_MS) return false;
  if (screen()) return true;
  noteUnsaved(typedFigures(), "another tin was chosen");
  place.innerHTML = tray.html;
  if (place.matches("main")) place.prepend(element("h1", { textContent: "Weigh dry, on this device" }));
  screen().querySelector("[data-weigh]").addEventListener("submit", keepMass);
  screen().querySelector("[data-look-up]").addEventListener("submit", (event) => {
    event.preventDefault();
    choose(find(event.target.elements.number.value));
    event.target.reset();
  });
  htmx.process(screen().querySelector("[data-needs-server]")); // so that, if it fails, this screen stays
  offerWeighers();
  nameTheZone(screen());
  document.dispatchEvent(new CustomEvent("soilapp:outbox"));
  return true;
}

/** With the server back, readings go under whoever is signed in again. */
function endChangeOfWeigher() {
  const tray = stored();
  const chosen = tray?.people?.find(({ id }) => id === tray.weigherId);
  if (!chosen || !author()) return;
  remember("tray", { ...tray, weigherId: null });
  if (chosen.id === author().id) return;
  const link = element("a", { href: "/switch?next=/trays/dry", textContent: "Switch person" });
  notify(`${chosen.name} was weighing, but masses now go under ${author().name}, who is signed in.`, { link, stays: true });
}

onPage((page) => {
  const template = page.querySelector("template[data-tray]");
  if (page.dataset.now) endChangeOfWeigher();
  if (template) {
    remember("tray", { ...JSON.parse(template.dataset.tray), html: template.innerHTML, author: author(), at: Date.now() });
  }
  const place = page.querySelector("[data-tray-place]");
  if (place) open(place);
});

document.addEventListener("soilapp:kept", () => {
  if (stored()?.tins.some(({ link }) => shownPath().replace(/\/dry$/, "") === link)) open();
});

document.addEventListener("soilapp:outbox", ({ detail }) => {
  if (detail?.saved) markWeighed(detail.saved.url);
  refresh();
});

addEventListener("storage", showWeigher);

document.addEventListener("htmx:config:request", ({ detail: { ctx } }) => {
  if (stored()?.tins.some(({ link }) => link === ctx.request.action)) ctx.request.timeout = PATIENCE_MS;
});

document.addEventListener("soilapp:scan", (event) => {
  if (!screen()) return;
  event.preventDefault();
  choose(find(event.detail));
});

// A scan, or a tap on a tin, that could not reach the server.
document.addEventListener("htmx:error", ({ detail: { ctx } }) => {
  if (!stored() || !ctx) return;
  const code = ctx.request.action === "/scan" && ctx.request.body.get("code");
  const wanted = code ? find(code) : stored().tins.find(({ link }) => link === ctx.request.action);
  if (wanted && open()) choose(wanted);
});
