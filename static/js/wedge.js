// Scanners and balances that type like a keyboard.
import { notify } from "./notice.js";
import { on, setValue } from "./page.js";
import { scanned } from "./scan.js";
import { noteUnsaved } from "./unsaved.js";

const FINGERS_MS = 45; // nobody keeps up a pace quicker than this
const FALTER_MS = 400; // a wireless balance may pause this long within a figure
const FORGET_MS = 1500;
const ADDRESS = /https?:\/\/\S+\/Q\/\w{8}$/i; // known by its shape at any pace, since a wireless scanner may falter
let keys = "";
let keysAtAnyPace = "";
let lastKeyAt = 0;
let pauseBeforeKeys = 0;

const isField = (element) => element.matches("textarea, input:not([type=radio], [type=checkbox], [type=file])");
const isLabel = (text) => /\/Q\/\w{8}$/i.test(text) || /^[A-Z]{2}\w{6}$/.test(text);

/** A burst of keys stands by itself, and is not joined to what the box held. False if it may be one figure after all. */
function separateBurst(field) {
  const before = field.value.replace(keys, "");
  if (!before || !field.value.includes(keys)) return true;
  const cameTogether = keysAtAnyPace !== keys;
  if (cameTogether && (pauseBeforeKeys < FALTER_MS || !/^[\d.,]+$/.test(before))) return true;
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
  if (keys.length <= 3) return;
  if (!separateBurst(field)) return event.preventDefault();
  field.form.elements.burst.value = keys;
  if (event.key === "Tab") field.form.requestSubmit();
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
  keys = keysAtAnyPace = "";
}

document.addEventListener("keydown", (event) => {
  const field = isField(event.target) ? event.target : null;
  const pause = event.timeStamp - lastKeyAt;
  if (field && pause > FINGERS_MS) keys = "";
  if (pause > FORGET_MS) keys = keysAtAnyPace = "";
  if (!keys) pauseBeforeKeys = pause;
  lastKeyAt = event.timeStamp;
  if (event.key === "Enter" || event.key === "Tab") return finish(event, field);
  if (event.key.length !== 1 || event.ctrlKey || event.metaKey) return;
  const mass = document.querySelector("form:not([hidden]) [data-mass]");
  if (!field && mass && (event.key !== " " || !event.target.matches("button, summary, input"))) mass.focus();
  else if (!field && keys) event.preventDefault(); // or a list would jump about, and "/" would start a search
  if (field || keys || event.key !== " " || mass) keys += event.key;
  keysAtAnyPace += event.key;
}, true);

document.addEventListener("focusin", ({ target }) => {
  if (!target.matches?.("[data-mass]")) keys = keysAtAnyPace = "";
});

on("input", "[data-mass]", ({ form }) => (form.elements.burst.value = ""));
