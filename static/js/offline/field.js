// The page for logging samples on site. Every sample goes into the outbox, with or without a signal.
import { forget, recall, remember } from "../page/local-storage.js";
import { notify } from "../page/notice.js";
import { isHeld } from "../outbox/held-items.js";
import * as outbox from "../outbox/items.js";
import { element, on, onPage } from "../page/dom.js";
import { withTimeout } from "../page/timeouts.js";
import { authorChanges } from "../accounts/person.js";
import { shrunkPhoto } from "../forms/photo.js";
import { sendOutbox } from "../outbox/retries.js";

const PROJECT_FIELDS = ["location", "type"]; // these are offered again within a project, unlike anything about the soil
const REMEMBERED_FIELDS = ["project", ...PROJECT_FIELDS];
const SAMPLE_FIELDS = ["code", "depth", "ref", "description", "photo", "latitude"];
const EDITING_MS = 30 * 60_000;
const PHOTO_TIMEOUT_MS = 10_000;

let form; // null on any other page
let editingKey; // of the outbox item that is in the form, if any
let positionSearch = null; // the one that the sample on screen is waiting for

function field(name) {
  return form.elements[name];
}

function showStatus(text, { isWarning = false } = {}) {
  const status = form.querySelector("[data-said]");
  status.textContent = text;
  status.classList.toggle("late", isWarning);
}

function chosenProject() {
  return JSON.parse(form.dataset.known)[field("project").value];
}

function showProject() {
  const project = chosenProject();
  const options = (project?.locations ?? []).map((value) => element("option", { value }));
  form.querySelector("#locations").replaceChildren(...options);
  form.querySelector("[data-field=depth] .unit").textContent = `, ${project?.unit ?? "m"}`;
}

function setPosition(latitude, longitude, accuracy) {
  field("latitude").value = latitude;
  field("longitude").value = longitude;
  field("gps_accuracy_m").value = accuracy;
}

function positionText() {
  if (!field("latitude").value) return "";
  return `${field("latitude").value}, ${field("longitude").value}, within ${field("gps_accuracy_m").value} m`;
}

function showPosition(text) {
  form.querySelector("[data-position]").textContent = text;
}

/** A restored lab may have given the project's id to another, so its title is believed first. */
function projectValue(title, value) {
  for (const option of field("project").options) {
    const isMatch = title ? option.textContent === title : option.value === value;
    if (isMatch) return option.value;
  }
  return "";
}

/** Clears the form, and puts in `answers`, a list of [name, value]. */
function fillForm(answers) {
  form.reset();
  positionSearch = null;
  setPosition("", "", "");
  for (const [name, value] of answers) {
    if (field(name) && name !== "bookmark") field(name).value = value;
  }
  const hasOneProject = field("project").length === 2; // the first option is blank
  if (!editingKey && !field("project").value && hasOneProject) field("project").selectedIndex = 1;
  form.querySelector("[data-save]").textContent = editingKey ? "Keep the changes" : "Keep this sample";
  showProject();
  showPosition(positionText());
}

function lastAnswers() {
  const last = Object.fromEntries(recall("field") ?? []);
  return { ...last, project: projectValue(last.projectTitle, last.project) };
}

function offerLastAnswers() {
  const last = lastAnswers();
  const answers = REMEMBERED_FIELDS.map((name) => [name, last[name] ?? ""]);
  fillForm(last.project ? answers : []);
}

/** What was offered for one project is taken back when another is chosen. */
function changeProject() {
  const last = lastAnswers();
  if (!editingKey && field("project").value !== last.project) {
    for (const name of PROJECT_FIELDS) {
      if (field(name).value === last[name]) field(name).value = "";
    }
  }
  showProject();
}

async function findPosition() {
  showPosition("Finding the position…");
  const search = new Promise((resolve) => {
    const options = { enableHighAccuracy: true, timeout: 30_000 };
    navigator.geolocation.getCurrentPosition(resolve, () => resolve(null), options);
  });
  positionSearch = search;
  const position = await search;
  if (positionSearch !== search || !form) return; // another sample is on screen by now
  positionSearch = null;
  const coords = position?.coords;
  if (coords) {
    setPosition(coords.latitude.toFixed(6), coords.longitude.toFixed(6), Math.ceil(coords.accuracy));
    showPosition(positionText());
  } else {
    showPosition("No position. Allow location for this site, or go on without.");
  }
}

function stopEditing() {
  if (editingKey) forget("editing");
  editingKey = null;
}

/** The sample is not sent while it is being edited. */
function startEditing(item) {
  if (!item) return;
  const isBegun = SAMPLE_FIELDS.some((name) => field(name).value);
  if (isBegun && !confirm("The form holds a sample that has not been kept. Clear it, and edit this one?")) return;
  editingKey = item.key;
  remember("editing", { key: item.key, until: Date.now() + EDITING_MS });
  const projectId = isHeld(item) ? "" : outbox.fieldValue(item, "project");
  fillForm([...item.fields, ["project", projectValue(item.names?.project, projectId)]]);
  showStatus(`Editing ${item.what}`);
  form.scrollIntoView();
}

/** Undefined if there is no photo. It fails if there is one that cannot be read. */
async function photoBytes() {
  const photo = await shrunkPhoto(field("photo"));
  if (!photo) return;
  return withTimeout(PHOTO_TIMEOUT_MS, photo.arrayBuffer());
}

/** A bare figure takes the unit on screen with it, since the project's may change while the sample waits. */
function depthWithUnit() {
  const depth = field("depth").value.trim();
  const project = chosenProject();
  const namesUnit = /[^\d\s.,\p{Pd}to]/iu.test(depth); // "1.5 to 2" and "1.5-2" do not
  if (project && depth && !namesUnit) return `${depth} ${project.unit}`;
  return depth;
}

/** Puts the form in the outbox under `key`. The promise says whether it has reached storage. */
function putInOutbox(key, what, bytes) {
  const values = new FormData(form);
  values.delete("photo");
  values.set("depth", depthWithUnit());
  const fields = [...values];
  const projectTitle = field("project").selectedOptions[0]?.textContent;
  const item = { fields, what, names: { project: projectTitle } };
  if (bytes) item.files = [["photo", bytes]];

  const remembered = fields.filter(([name]) => REMEMBERED_FIELDS.includes(name));
  remember("field", [...remembered, ["projectTitle", projectTitle]]);

  if (editingKey) return outbox.revise(key, { ...item, ...authorChanges(outbox.get(key)) });
  return outbox.add({ ...item, key, url: "/field" });
}

/** The label's code, whether its whole address was scanned or it was typed with spaces or dashes. */
function labelCode() {
  const code = field("code").value.split("/").pop();
  return code.toUpperCase().replace(/[\s-]/g, "");
}

function showWhetherStored(key, what, isStored) {
  if (!form || !outbox.get(key)) return;
  if (isStored) {
    showStatus(`Kept on this phone: ${what}`);
  } else {
    showStatus(`Not protected: ${what}. Write it down, and keep this page open.`, { isWarning: true });
  }
}

async function saveSample() {
  const code = labelCode();
  const what = [field("location").value, field("depth").value, code].filter(Boolean).join(" · ");
  if (code && outbox.list().some((item) => item.key !== editingKey && item.what.endsWith(code))) {
    notify(`Label ${code} is already on a sample waiting here. Use a fresh one.`);
    return;
  }
  if (positionSearch && !confirm("The position has not been found yet. Keep the sample without it?")) return;

  let bytes;
  try {
    bytes = await photoBytes();
  } catch {
    notify("Not kept yet: the photo could not be read. Take it again.");
    return;
  }
  if (editingKey && !outbox.get(editingKey)) {
    stopEditing();
    form.querySelector("[data-save]").textContent = "Keep this sample";
    notify("That sample had been sent or discarded already, so these changes are not kept. Correct it on its page.");
    return;
  }

  const key = editingKey ?? outbox.newKey();
  const stored = putInOutbox(key, what, bytes);
  navigator.storage?.persist?.();
  stopEditing();
  offerLastAnswers();
  showStatus("Keeping it…");
  scrollTo(0, 0);
  sendOutbox();
  stored.then((isStored) => showWhetherStored(key, what, isStored)); // the form must not wait for storage
}

async function handleSubmit(event) {
  event.preventDefault();
  const { target } = event;
  if (target.hasAttribute("aria-busy")) return;
  target.setAttribute("aria-busy", "true");
  await saveSample().finally(() => target.removeAttribute("aria-busy"));
}

/** The label decoder is large, so only a device that opens this page keeps it for working offline. */
async function cacheDecoder() {
  const cacheNames = await caches.keys();
  const cache = await caches.open(cacheNames.at(-1));
  for (const path of ["barcode-detector/ponyfill.js", "zxing-wasm/zxing_reader.wasm"]) {
    const url = new URL(`../../vendor/${path}`, import.meta.url);
    const copy = await cache.match(url, { ignoreVary: true });
    if (!copy) await cache.add(url);
  }
}

onPage((page) => {
  stopEditing();
  form = page.querySelector("[data-known]");
  if (!form) return;
  offerLastAnswers();
  // Only Safari's tabs say false. Their storage is apart from the installed app's, and may be erased after a week.
  page.querySelector("[data-safari-tab]").hidden = navigator.standalone !== false;
  field("project").addEventListener("change", changeProject);
  form.querySelector("[data-locate]").addEventListener("click", findPosition);
  form.addEventListener("submit", handleSubmit);
  form.querySelector("[data-save]").disabled = false;
  navigator.serviceWorker?.ready.then(cacheDecoder).catch(() => {});

  // A card's Edit link leads to /field#KEY.
  const key = location.hash.slice(1);
  if (!key) return;
  history.replaceState(history.state, "", "/field");
  outbox.sync().then(() => startEditing(outbox.get(key)));
});

/** On this page, Edit needs no server. */
function handleEditLink(link, event) {
  if (!form) return;
  event.preventDefault();
  event.stopPropagation();
  startEditing(outbox.get(link.hash.slice(1)));
}

on("click", "a[href^='/field#']", handleEditLink, { capture: true });

addEventListener("pagehide", () => {
  if (editingKey) forget("editing");
});

document.addEventListener("soilapp:outbox", ({ detail }) => {
  if (form && detail?.saved?.url === "/field") showStatus(`Sent: ${detail.saved.what}`);
});
