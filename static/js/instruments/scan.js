// What a scan does, whichever way it came: it goes to the field that wants it, or else to the server's resolver.
import { isGoingBack, on, onHtmx, onPage, setValue, turnsThePage } from "../page/dom.js";
import { noteUnsaved, notifyTooSoon, typedFigures } from "./unsaved-figures.js";

const MASS = /^[+-]? *\d+[.,]\d+ *g?$/;
const queuedScans = [];
const pageRequests = new Set(); // those that are under way
let hasMissedScan = false; // a scan has been made on this page, and has led nowhere

function isScan(ctx) {
  return ctx.request.action === "/scan" || ctx.turnedOutToBeScan;
}

function deliver(text) {
  // The paper grid, or the bench with no connection, may take the scan for itself.
  const event = new CustomEvent("soilapp:scan", { detail: text, cancelable: true });
  document.dispatchEvent(event);
  if (event.defaultPrevented) return;

  const inputToFill = document.querySelector("[data-fills-from-scan]");
  if (inputToFill) {
    setValue(inputToFill, text);
    return;
  }

  const input = document.querySelector("[data-takes-scan]") ?? document.querySelector("#scan-form [name=code]");
  if (!input) return;
  input.value = text;
  input.form.requestSubmit();
}

function deliverNext() {
  if (!pageRequests.size && queuedScans.length) deliver(queuedScans.shift());
}

/** A scan made while a page is on its way waits for that page. */
export function handleScan(text) {
  if (MASS.test(text) && isAnotherPageComing()) {
    notifyTooSoon(text);
    return;
  }
  queuedScans.push(text);
  deliverNext();
}

/** Whether the page on screen is about to give way to whatever was scanned, or to the one before. */
export function isAnotherPageComing() {
  return queuedScans.length > 0 || [...pageRequests].some((ctx) => isScan(ctx) || isGoingBack(ctx));
}

/** Gives true once, after a scan that left this page on screen. */
export function takeMissedScan() {
  const hadMissedScan = hasMissedScan;
  hasMissedScan = false;
  return hadMissedScan;
}

onPage(() => {
  hasMissedScan = false;
});

onHtmx("before:request", (ctx) => {
  if (turnsThePage(ctx) || isGoingBack(ctx)) pageRequests.add(ctx);
});

onHtmx("before:swap", (ctx) => {
  if (ctx.request.action === "/scan") noteUnsaved(typedFigures(), "a label was scanned");
});

onHtmx("finally:request", (ctx) => {
  if (!pageRequests.has(ctx)) return;
  pageRequests.delete(ctx);
  if (isScan(ctx) && ctx.status !== "swapped") hasMissedScan = true;
  const hasFailed = ctx.status !== "swapped" || document.querySelector(".problem");
  if (ctx.request.method === "POST" && hasFailed && !ctx.keptOnDevice && queuedScans.length) {
    queuedScans.length = 0; // moving on would hide what went wrong
    hasMissedScan = true;
  }
  deliverNext();
});

on("click", "[data-scanner]", async (link, event) => {
  event.preventDefault();
  const { openCamera } = await import("./camera.js");
  openCamera(handleScan);
});
