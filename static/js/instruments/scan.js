// What a scan does, whichever way it came: it goes to the field that wants it, or else to the server's resolver.
import { isGoingBack, on, onPage, setValue } from "../page/dom.js";
import { noteUnsaved, tellItCameTooSoon, typedFigures } from "./unsaved-figures.js";

const MASS = /^[+-]? *\d+[.,]\d+ *g?$/;
const queue = [];
const loading = new Set();
let hasMissedOne = false; // a scan has been made on this page, and has led nowhere

const isScan = (ctx) => ctx.request.action === "/scan" || ctx.turnedOutToBeScan;

function deliver(text) {
  // The field page, or the bench with no connection, may take the scan for itself.
  if (!document.dispatchEvent(new CustomEvent("soilapp:scan", { detail: text, cancelable: true }))) return;
  const filled = document.querySelector("[data-fills-from-scan]");
  if (filled) return setValue(filled, text);
  const input = document.querySelector("[data-takes-scan]") ?? document.querySelector("#scan-form [name=code]");
  if (!input) return;
  input.value = text;
  input.form.requestSubmit();
}

function next() {
  if (!loading.size && queue.length) deliver(queue.shift());
}

/** A scan made while a page is on its way waits for that page. */
export function scanned(text) {
  if (MASS.test(text) && isAnotherPageComing()) return tellItCameTooSoon(text);
  queue.push(text);
  next();
}

/** Whether the page on screen is about to give way to whatever was scanned, or to the one before. */
export function isAnotherPageComing() {
  return queue.length > 0 || [...loading].some((ctx) => isScan(ctx) || isGoingBack(ctx));
}

/** True once, after a scan that left this page on screen. */
export function takeMissedScan() {
  const had = hasMissedOne;
  hasMissedOne = false;
  return had;
}

onPage(takeMissedScan);

document.addEventListener("htmx:before:request", ({ detail: { ctx } }) => {
  if (ctx.request.headers["HX-Boosted"] || isGoingBack(ctx)) loading.add(ctx);
});

document.addEventListener("htmx:before:swap", ({ detail: { ctx } }) => {
  if (ctx.request.action === "/scan") noteUnsaved(typedFigures(), "a label was scanned");
});

document.addEventListener("htmx:finally:request", ({ detail: { ctx } }) => {
  if (!loading.delete(ctx)) return;
  if (isScan(ctx) && ctx.status !== "swapped") hasMissedOne = true;
  const failed = ctx.request.method === "POST" && (ctx.status !== "swapped" || document.querySelector(".problem"));
  if (failed && !ctx.keptOnDevice && queue.length) {
    queue.length = 0; // moving on would hide what went wrong
    hasMissedOne = true;
  }
  next();
});

on("click", "[data-scanner]", async (_, event) => {
  event.preventDefault();
  const { openCamera } = await import("./camera.js");
  openCamera(scanned);
});
