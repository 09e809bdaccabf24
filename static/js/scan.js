// What a scan does, whichever way it came: it goes to the field that wants it, or else to the server's resolver.
import { notify } from "./notice.js";
import { on, onPage, setValue } from "./page.js";

const queue = [];
const loading = new Set();
let unsaved = null;

function noteUnsavedMass(typed) {
  const name = document.querySelector("h1").textContent;
  unsaved = typed.trim() ? `${typed.trim()} was typed for ${name} and not saved, because a label was scanned.` : null;
}

function deliver(text) {
  // The field page, or the bench with no connection, may take the scan for itself.
  if (!document.dispatchEvent(new CustomEvent("soilapp:scan", { detail: text, cancelable: true }))) return;
  const filled = document.querySelector("[data-fills-from-scan]");
  if (filled) return setValue(filled, text);
  const input = document.querySelector("[data-takes-scan]") ?? document.querySelector("#scan-form [name=code]");
  if (!input) return;
  noteUnsavedMass(document.querySelector("[data-mass]")?.value ?? "");
  input.value = text;
  input.form.requestSubmit();
}

function next() {
  if (!loading.size && queue.length) deliver(queue.shift());
}

/** A scan made while a page is on its way waits for that page. */
export function scanned(text) {
  queue.push(text);
  next();
}

document.addEventListener("htmx:before:request", ({ detail: { ctx } }) => {
  if (ctx.request.headers["HX-Boosted"]) loading.add(ctx);
});

document.addEventListener("htmx:finally:request", ({ detail: { ctx } }) => {
  if (!loading.delete(ctx) || !queue.length) return;
  const failed = ctx.request.method === "POST" && (ctx.status !== "swapped" || document.querySelector(".problem"));
  if (failed && !ctx.keptOnDevice) queue.length = 0; // moving on would hide what went wrong
  next();
});

onPage(() => {
  if (unsaved) notify(unsaved);
  unsaved = null;
});

on("click", "[data-scanner]", async (_, event) => {
  event.preventDefault();
  (await import("./camera.js")).open();
});
