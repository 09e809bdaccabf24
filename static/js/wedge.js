// Scanners and balances that type like a keyboard.
import { setValue } from "./page.js";
import { scanned } from "./scan.js";

const FINGERS_MS = 45; // nobody keeps up a pace quicker than this
const FORGET_MS = 1500;
const ADDRESS = /https?:\/\/\S+\/Q\/\w{8}$/i; // known by its shape at any pace, since a wireless scanner may falter
let keys = "";
let keysAtAnyPace = "";
let lastKeyAt = 0;

const isField = (element) => element.matches("textarea, input:not([type=radio], [type=checkbox], [type=file])");
const isLabel = (text) => /\/Q\/\w{8}$/i.test(text) || /^[A-Z]{2}\w{6}$/.test(text);

function finish(event, field) {
  keys = keysAtAnyPace.match(ADDRESS)?.[0] ?? keys;
  if (field?.matches("[data-own-scan]")) {
    if (isLabel(keys) && !field.form.matches("[data-grid]")) event.preventDefault();
  } else if (field?.matches("[data-fills-from-scan]") && keys.length > 3 && !isLabel(keys)) {
    event.preventDefault();
  } else if (field?.matches("[data-mass]") && !isLabel(keys)) {
    field.form.elements.burst.value = keys.length > 3 ? keys : ""; // the server tells a barcode from a mass
    if (event.key === "Tab" && keys.length > 3) field.form.requestSubmit();
  } else if (field ? isLabel(keys) : keys.trim() && (event.key === "Enter" || keys.length > 3)) {
    event.preventDefault();
    if (field?.value.endsWith(keys)) setValue(field, field.value.slice(0, -keys.length));
    scanned(keys.trim());
  }
  keys = keysAtAnyPace = "";
}

document.addEventListener("keydown", (event) => {
  const field = isField(event.target) ? event.target : null;
  if (field && event.timeStamp - lastKeyAt > FINGERS_MS) keys = "";
  if (event.timeStamp - lastKeyAt > FORGET_MS) keys = keysAtAnyPace = "";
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
