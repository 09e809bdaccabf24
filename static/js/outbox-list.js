// Shows what is waiting on this device, and what the server has refused.
import * as outbox from "./outbox.js";
import { element, on, onPage } from "./page.js";

const bar = document.getElementById("unsent");
const EDITABLE = { mass: "Mass, g", left_at: "Out of the oven at" };
let sent = 0;

const valueOf = (item, name) => item.fields.find(([field]) => field === name)?.[1];
const without = (item, ...names) => item.fields.filter(([name]) => !names.includes(name));
const action = (textContent, act) => element("button", { type: "button", textContent, onclick: act });

async function resend(item, fields, files = item.files) {
  await outbox.update(item.key, (now) => ({ ...now, fields, files, refusal: null, heldUntil: 0, revision: now.revision + 1 }));
  outbox.drain();
}

function remedies(item, inputs) {
  const answers = Object.entries(item.refusal?.answers ?? {}).map(([token, words]) =>
    action(words, () => resend(item, [...item.fields, ["answer", token]])));
  const edited = () => [...without(item, "version", "line", "burst", ...inputs.map(({ name }) => name)), ...inputs.map(({ name, value }) => [name, value])];
  const discard = () => confirm(`Discard “${item.what}”? It has not been saved, and this is the only copy.`) && outbox.update(item.key, () => null);
  if (item.url === "/field") {
    const edit = element("a", { className: "button", href: `/field#${item.key}`, textContent: "Edit" });
    edit.setAttribute("hx-boost", "false");
    const bare = item.refusal && item.files.length ? [action("Send without its photo", () => resend(item, item.fields, []))] : [];
    return [...answers, edit, ...bare, action("Discard", discard)];
  }
  if (!item.refusal) return [];
  const open = element("a", { className: "button", href: item.link, textContent: "Open the test" });
  return [...answers, action("Send again", () => resend(item, edited())), open, action("Discard", discard)];
}

function row(item) {
  const when = new Date(item.at + Number(item.behind)).toLocaleString([], { dateStyle: "medium", timeStyle: "short" });
  const editable = item.refusal ? Object.keys(EDITABLE).filter((name) => valueOf(item, name) !== undefined) : [];
  const inputs = editable.map((name) => element("input", { name, value: valueOf(item, name) }));
  const state = item.refusal ? `The server says: ${item.refusal.message}` : item.delay?.message ?? "Waiting for a connection.";
  return element("li", { className: "card" }, [
    element("b", { textContent: item.what }),
    element("small", { textContent: `On this device: ${when} · ${item.author.name}${item.files.length ? " · with a photo" : ""}` }),
    element("p", { textContent: state, className: item.refusal ? "late" : "hint" }),
    ...inputs.map((input) => element("label", { className: "field" }, [EDITABLE[input.name], input])),
    element("div", { className: "buttons" }, remedies(item, inputs)),
  ]);
}

function summary(waiting, refused) {
  const atBench = waiting.some((item) => item.url !== "/field");
  return [
    refused.length && `Needs your attention: ${refused.length}.`,
    waiting.length && `Not yet saved or checked: ${waiting.length}.${atBench ? " Keep the specimen." : ""}`,
  ].filter(Boolean).join(" ");
}

async function render(event) {
  sent += Boolean(event?.detail?.saved);
  const items = (await outbox.all().catch(() => [])).filter((item) => !item.onItsWay || !outbox.isHeld(item));
  const [refused, waiting] = [items.filter((item) => item.refusal), items.filter((item) => !item.refusal)];
  const lists = document.querySelectorAll("[data-outbox-list]");
  bar.hidden = !items.length || lists.length > 1;
  bar.querySelector("summary").textContent = summary(waiting, refused);
  for (const status of document.querySelectorAll("[data-outbox-status]")) {
    status.textContent = summary(waiting, refused) || (sent ? `All sent: ${sent} saved.` : "Nothing is waiting on this device.");
  }
  // The server reads this, so that a lab which comes to require HTTPS lets a plain-HTTP outbox empty first.
  if (location.protocol === "http:") document.cookie = `soilapp_unsent=1; path=/; samesite=lax; max-age=${items.length ? 3e7 : 0}`;
  const state = JSON.stringify(items);
  for (const list of lists) {
    if (list.shown === state || list.closest("details:not([open])")) continue;
    list.replaceChildren(...[...refused, ...waiting].map(row));
    list.shown = state;
  }
}

document.addEventListener("soilapp:outbox", render);
bar.addEventListener("toggle", render);
onPage(() => render());

on("submit", "[data-signs-out]", async (form, event) => {
  event.preventDefault();
  const { length } = await outbox.all().catch(() => []);
  if (length && !confirm(`Not yet saved: ${length}. They stay on this device, and are sent when they can be. Sign out?`)) return;
  for (const name of ["tray", "field"]) localStorage.removeItem(name);
  for (const name of (await window.caches?.keys()) ?? []) await (await caches.open(name)).delete("/field");
  sessionStorage.clear();
  form.submit();
});
