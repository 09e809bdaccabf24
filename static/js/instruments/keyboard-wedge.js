// Scanners and balances that type like a keyboard ("keyboard wedges"). They are told from a person by their speed.
import { notify } from "../page/notice.js";
import { on, onPage, setValue } from "../page/dom.js";
import { handleScan } from "./scan.js";
import { noteUnsaved, notifyTooSoon } from "./unsaved-figures.js";

const FINGERS_MS = 45; // nobody keeps up a pace quicker than this
const STALL_MS = 400; // a wireless balance may pause this long within a figure
const FORGET_MS = 1500;
const SHORTEST_BURST = 4; // fewer quick keys than this may be a person's
const LABEL_URL = /https?:\/\/\S+\/Q\/\w{8}$/i; // known by its shape at any pace, since a wireless scanner may stall

let burst = ""; // the keys since the last pause of FINGERS_MS; outside a field, no such pause ends it
let keysSinceRest = ""; // the keys since the last pause of STALL_MS
let keysAtAnyPace = ""; // the keys since the last pause of FORGET_MS
let restEndedAt = 0;
let lastKeyAt = 0;
let lastTapAt = 0;
let beganOnLastPage = false; // the page turned while keys were coming, so its field has only the last of them
let untouchedField = null; // a field that still holds the figure that its page came with

function isField(element) {
  return element.matches("textarea, input:not([type=radio], [type=checkbox], [type=file])");
}

function isLabel(text) {
  return /\/Q\/\w{8}$/i.test(text) || /^[A-Z]{2}\w{6}$/.test(text);
}

/**
 * A burst stands by itself, so this drops whatever the field held before it.
 * Returns false, and warns the person, if the two may be one figure after all.
 */
function separateBurst(field) {
  const before = field.value.replace(burst, "");
  if (!before || !field.value.includes(burst)) return true;
  const cameTogether = keysAtAnyPace !== burst;
  if (cameTogether) {
    if (burst !== keysSinceRest || !/^[\d.,]+$/.test(before)) return true;
    const isOneFigure = /^\d+([.,]\d{0,4})? *g?$/.test(field.value);
    if (isOneFigure) {
      notify(`Not saved yet: “${before}” and “${burst}” came apart. Check the figure in the box.`);
      return false;
    }
  }
  if (before !== field.defaultValue) noteUnsaved(before, "a scanner or a balance sent something else");
  setValue(field, burst);
  return true;
}

/** The form tells the server what came as a burst, and the server decides whether that is a barcode or a mass. */
function finishInMassField(event, field) {
  if (beganOnLastPage && keysAtAnyPace.trim()) {
    event.preventDefault();
    setValue(field, "");
    notifyTooSoon(keysAtAnyPace.trim());
    return;
  }
  const isQuickOnAverage = lastKeyAt - restEndedAt <= FINGERS_MS * keysSinceRest.length;
  if (isQuickOnAverage) burst = keysSinceRest;
  if (burst.length < SHORTEST_BURST) return;
  if (!separateBurst(field)) {
    event.preventDefault();
    return;
  }
  field.form.elements.burst.value = burst;
  if (event.key === "Tab") field.form.requestSubmit();
}

function forgetKeys() {
  burst = "";
  keysSinceRest = "";
  keysAtAnyPace = "";
  beganOnLastPage = false;
}

/** Within a field only one of our labels counts as a scan. Outside one, almost anything does. */
function isScan(event, field) {
  if (field) return isLabel(burst);
  if (!burst.trim()) return false;
  return event.key === "Enter" || burst.length >= SHORTEST_BURST;
}

/** Enter or Tab has ended the keys. `field` is the one that has the focus, or null. */
function finish(event, field) {
  burst = keysAtAnyPace.match(LABEL_URL)?.[0] ?? burst;
  if (field?.matches("[data-own-scan]")) {
    if (isLabel(burst) && !field.form.matches("[data-grid]")) event.preventDefault();
  } else if (field?.matches("[data-fills-from-scan]") && burst.length >= SHORTEST_BURST && !isLabel(burst)) {
    event.preventDefault();
  } else if (field?.matches("[data-mass]") && !isLabel(burst)) {
    finishInMassField(event, field);
  } else if (isScan(event, field)) {
    event.preventDefault();
    if (field?.value.endsWith(burst)) setValue(field, field.value.slice(0, -burst.length));
    handleScan(burst.trim());
  }
  forgetKeys();
}

function addCharacter(event, field) {
  const massField = document.querySelector("form:not([hidden]) [data-mass]");
  const isSpace = event.key === " ";
  if (!field) {
    const pressesControl = isSpace && event.target.matches("button, summary, input");
    if (massField && !pressesControl) {
      massField.focus();
    } else if (burst) {
      event.preventDefault(); // or a list would jump about, and "/" would start a search
    }
  }
  if (untouchedField === document.activeElement) untouchedField.select(); // so a new figure replaces a refused one
  const scrollsPage = isSpace && !field && !massField && !burst;
  if (!scrollsPage) burst += event.key;
  keysSinceRest += event.key;
  keysAtAnyPace += event.key;
}

function handleKey(event) {
  const field = isField(event.target) ? event.target : null;
  const pause = event.timeStamp - lastKeyAt;
  if (field && pause > FINGERS_MS) burst = "";
  if (pause > STALL_MS) keysSinceRest = "";
  if (pause > FORGET_MS) forgetKeys();
  if (!keysSinceRest) restEndedAt = event.timeStamp;
  lastKeyAt = event.timeStamp;

  if (event.key === "Enter" || event.key === "Tab") {
    finish(event, field);
  } else if (/^(Arrow|Home|End)/.test(event.key)) {
    untouchedField = null;
  } else if (event.key.length === 1 && !event.ctrlKey && !event.metaKey) {
    addCharacter(event, field);
  }
}

function handleTap(event) {
  lastTapAt = event.timeStamp;
  if (event.target === untouchedField) untouchedField = null;
}

document.addEventListener("keydown", handleKey, { capture: true });
document.addEventListener("pointerdown", handleTap, { capture: true });

document.addEventListener("focusin", (event) => {
  if (!event.target.matches?.("[data-mass]")) forgetKeys();
});

onPage((page) => {
  if (lastTapAt > lastKeyAt) forgetKeys(); // they went with the form that was tapped
  beganOnLastPage = keysAtAnyPace !== "";
  untouchedField = page.querySelector("[data-mass]");
});

on("input", "[data-mass]", (field) => {
  field.form.elements.burst.value = "";
  untouchedField = null;
});
