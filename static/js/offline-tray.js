// Finishing a tray's dry weighings with no connection. It looks tins up and keeps masses; the server judges them later.
import { notify } from "./notice.js";
import * as outbox from "./outbox.js";
import { element, onPage } from "./page.js";

const FRESH_MS = 24 * 3_600_000;
const stored = () => JSON.parse(localStorage.getItem("tray"));
const plain = (text) => text.trim().toUpperCase().replace(/^.*\/Q\/|^TIN |[\s#-]/g, "");
const screen = () => document.querySelector("[data-offline-tray]");
let tin;

function find(text) {
  return stored().tins.find(({ number, codes }) => [number, ...codes].some((name) => plain(name) === plain(text)));
}

async function refresh() {
  const queued = new Set((await outbox.all()).map((item) => item.url));
  const left = stored().tins.filter((one) => !one.weighed && !queued.has(one.url));
  screen()?.querySelector(".tiles").replaceChildren(...left.map((one) =>
    element("li", {}, [element("button", { type: "button", onclick: () => choose(one) }, [element("b", { textContent: one.number })])])));
  return left;
}

async function choose(chosen) {
  const form = screen().querySelector("[data-weigh]");
  const dropped = !form.hidden && form.elements.mass.value && `${form.elements.mass.value} was typed for tin ${tin.number} and not kept.`;
  const isLeft = chosen && (await refresh()).some(({ url }) => url === chosen.url);
  tin = isLeft ? chosen : null;
  form.reset();
  document.activeElement.blur();
  form.hidden = !tin;
  document.getElementById("notice").hidden = true;
  if (chosen === null) return;
  if (!tin) return notify(chosen ? `Tin ${chosen.number} has been weighed already.` : "That is not a tin of this tray.");
  if (dropped) notify(dropped);
  form.querySelector("[data-number]").textContent = tin.number;
  // A tray that an earlier version kept on this device does not ask where the tin cooled.
  const missedTap = form.querySelector("[data-missed-tap]") ?? form.elements.left_at.closest("label");
  missedTap.hidden = !tin.inOven;
  if (form.elements.cooling) form.elements.cooling.value = stored().cooling;
  form.elements.mass.focus();
}

async function keepMass(event) {
  event.preventDefault();
  const { mass, left_at: leftAt } = event.target.elements;
  const weighed = tin;
  if (!weighed || !mass.value.trim()) return;
  if (stored().tins.some(({ codes }) => codes.includes(mass.value.toUpperCase()))) return choose(find(mass.value));
  if (weighed.inOven && !leftAt.value) return leftAt.focus();
  tin = null;
  const { balance, cooling, author } = stored();
  const oven = weighed.inOven ? { left_at: leftAt.value, cooling: event.target.elements.cooling?.value ?? cooling } : {};
  const fields = Object.entries({ mass: mass.value, version: weighed.version, balance, ...oven }).map(([name, value]) => [name, `${value}`]);
  const what = `Tin ${weighed.number}, with the dry soil: ${mass.value}`;
  try {
    await outbox.add({ key: outbox.newKey(), url: weighed.url, link: weighed.link, fields, what, author: outbox.author() ?? author });
  } catch {
    tin = weighed;
    return notify("Not kept: this device's storage is full or switched off. Write the mass down.");
  }
  markWeighed(weighed.url);
  mass.value = "";
  await choose(null);
  await refresh();
  outbox.drain();
}

function markWeighed(url) {
  const tray = stored();
  if (tray) localStorage.setItem("tray", JSON.stringify({ ...tray, tins: tray.tins.map((one) => (one.url === url ? { ...one, weighed: true } : one)) }));
}

function open(place = document.querySelector("main")) {
  const tray = stored();
  if (!tray?.tins.length || Date.now() - tray.at > FRESH_MS) return false;
  if (screen()) return true;
  place.innerHTML = tray.html;
  if (place.matches("main")) place.prepend(element("h1", { textContent: "Weigh dry, on this device" }));
  screen().querySelector("[data-weigh]").addEventListener("submit", keepMass);
  screen().querySelector("[data-look-up]").addEventListener("submit", (event) => {
    event.preventDefault();
    choose(find(event.target.elements.number.value));
    event.target.reset();
  });
  htmx.process(screen().querySelector("[data-needs-server]")); // so that, if it fails, this screen stays
  document.dispatchEvent(new CustomEvent("soilapp:outbox"));
  refresh();
  return true;
}

onPage((page) => {
  const template = page.querySelector("template[data-tray]");
  if (template) {
    const tray = { ...JSON.parse(template.dataset.tray), html: template.innerHTML, author: outbox.author(), at: Date.now() };
    localStorage.setItem("tray", JSON.stringify(tray));
  }
  const place = page.querySelector("[data-tray-place]");
  if (place) open(place);
});

document.addEventListener("soilapp:kept", () => {
  if (stored()?.tins.some(({ link }) => location.pathname.replace(/\/dry$/, "") === link)) open();
});

document.addEventListener("soilapp:outbox", ({ detail }) => detail?.saved && markWeighed(detail.saved.url));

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
