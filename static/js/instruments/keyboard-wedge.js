// Scanners and balances that type like a keyboard.
import { notify } from "../page/notice.js";
import { on, onPage, setValue } from "../page/dom.js";
import { scanned } from "./scan.js";
import { noteUnsaved, tellItCameTooSoon } from "./unsaved-figures.js";

const FINGERS_MS = 45; // nobody keeps up a pace quicker than this
const FALTER_MS = 400; // a wireless balance may pause this long within a figure
const FORGET_MS = 1500;
const ADDRESS = /https?:\/\/\S+\/Q\/\w{8}$/i; // known by its shape at any pace, since a wireless scanner may falter

// What has been typed since the last pause of FINGERS_MS, of FALTER_MS, and of FORGET_MS.
let keys = "";
let keysSinceRest = "";
let keysAtAnyPace = "";
let restEndedAt = 0;
let lastKeyAt = 0;
let lastTapAt = 0;
let beganOnLastPage = false; // the page turned while keys were coming, so its box has only the last of them
let untouched = null; // a box that still holds the figure that its page came with

const isField = (element) => element.matches("textarea, input:not([type=radio], [type=checkbox], [type=file])");
const isLabel = (text) => /\/Q\/\w{8}$/i.test(text) || /^[A-Z]{2}\w{6}$/.test(text);

/** A burst of keys stands by itself, and is not joined to what the box held. False if it may be one figure after all. */
function separateBurst(field) {
  const before = field.value.replace(keys, "");
  if (!before || !field.value.includes(keys)) return true;
  const cameTogether = keysAtAnyPace !== keys;
  if (cameTogether && (keys !== keysSinceRest || !/^[\d.,]+$/.test(before))) return true;
  if (cameTogether && /^\d+([.,]\d{0,4})? *g?$/.test(field.value)) {
    notify(`Not saved yet: “${before}” and “${keys}” came apart. Check the figure in the box.`);
    return false;
  }
  if (before !== field.defaultValue) noteUnsaved(before, "a scanner or a balance sent something else");
  setValue(field, keys);
  return true;
}

/** The server tells a barcode from a mass. */
function finishInMassField(event, field) {
  if (beganOnLastPage && keysAtAnyPace.trim()) {
    event.preventDefault();
    setValue(field, "");
    return tellItCameTooSoon(keysAtAnyPace.trim());
  }
  const isQuickOnTheWhole = lastKeyAt - restEndedAt <= FINGERS_MS * keysSinceRest.length;
  if (isQuickOnTheWhole) keys = keysSinceRest;
  if (keys.length <= 3) return;
  if (!separateBurst(field)) return event.preventDefault();
  field.form.elements.burst.value = keys;
  if (event.key === "Tab") field.form.requestSubmit();
}

function forgetKeys() {
  keys = "";
  keysSinceRest = "";
  keysAtAnyPace = "";
  beganOnLastPage = false;
}

function finish(event, field) {
  keys = keysAtAnyPace.match(ADDRESS)?.[0] ?? keys;
  if (field?.matches("[data-own-scan]")) {
    if (isLabel(keys) && !field.form.matches("[data-grid]")) event.preventDefault();
  } else if (field?.matches("[data-fills-from-scan]") && keys.length > 3 && !isLabel(keys)) {
    event.preventDefault();
  } else if (field?.matches("[data-mass]") && !isLabel(keys)) {
    finishInMassField(event, field);
  } else if (field ? isLabel(keys) : keys.trim() && (event.key === "Enter" || keys.length > 3)) {
    event.preventDefault();
    if (field?.value.endsWith(keys)) setValue(field, field.value.slice(0, -keys.length));
    scanned(keys.trim());
  }
  forgetKeys();
}

document.addEventListener("keydown", (event) => {
  const field = isField(event.target) ? event.target : null;
  const pause = event.timeStamp - lastKeyAt;
  if (field && pause > FINGERS_MS) keys = "";
  if (pause > FALTER_MS) keysSinceRest = "";
  if (pause > FORGET_MS) forgetKeys();
  if (!keysSinceRest) restEndedAt = event.timeStamp;
  lastKeyAt = event.timeStamp;
  if (event.key === "Enter" || event.key === "Tab") return finish(event, field);
  if (/^(Arrow|Home|End)/.test(event.key)) untouched = null;
  if (event.key.length !== 1 || event.ctrlKey || event.metaKey) return;
  const mass = document.querySelector("form:not([hidden]) [data-mass]");
  if (!field && mass && (event.key !== " " || !event.target.matches("button, summary, input"))) mass.focus();
  else if (!field && keys) event.preventDefault(); // or a list would jump about, and "/" would start a search
  if (untouched === document.activeElement) untouched.select(); // so that a new figure takes a refused one's place
  if (field || keys || event.key !== " " || mass) keys += event.key;
  keysSinceRest += event.key;
  keysAtAnyPace += event.key;
}, true);

document.addEventListener("focusin", ({ target }) => {
  if (!target.matches?.("[data-mass]")) forgetKeys();
});

document.addEventListener("pointerdown", ({ target, timeStamp }) => {
  lastTapAt = timeStamp;
  if (target === untouched) untouched = null;
}, true);

onPage((page) => {
  if (lastTapAt > lastKeyAt) forgetKeys(); // they went with the form that was tapped
  beganOnLastPage = keysAtAnyPace !== "";
  untouched = page.querySelector("[data-mass]");
});

on("input", "[data-mass]", ({ form }) => {
  form.elements.burst.value = "";
  untouched = null;
});
