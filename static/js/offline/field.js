// The field page. Every sample goes into the outbox, with or without a signal.
import { forget, recall, remember } from "../page/local-storage.js";
import { notify } from "../page/notice.js";
import { isHeld } from "../outbox/card.js";
import * as outbox from "../outbox/items.js";
import { element, on, onPage } from "../page/dom.js";
import { within } from "../page/timeouts.js";
import { dealtWith } from "../accounts/person.js";
import { photoOf } from "../forms/photo.js";
import { drain } from "../outbox/retries.js";

const OF_THE_PROJECT = ["location", "type"]; // offered again within a project. Nothing about the soil is
const CARRIED = ["project", ...OF_THE_PROJECT];
const OF_THE_SAMPLE = ["code", "depth", "ref", "description", "photo", "latitude"];
const POSITION = ["latitude", "longitude", "gps_accuracy_m"];
const EDITING_MS = 30 * 60_000;
const READING_MS = 10_000;
let form, editing;
let locating = null; // the search for a position that the sample on screen is waiting for

const field = (name) => form.elements[name];

function say(words, isWarning = false) {
  const said = form.querySelector("[data-said]");
  said.textContent = words;
  said.classList.toggle("late", isWarning);
}

const chosenProject = () => JSON.parse(form.dataset.known)[field("project").value];

function showProject() {
  const project = chosenProject();
  form.querySelector("#locations").replaceChildren(...(project?.locations ?? []).map((value) => element("option", { value })));
  form.querySelector("[data-field=depth] .unit").textContent = `, ${project?.unit ?? "m"}`;
}

function showPosition(words) {
  const [latitude, longitude, accuracy] = POSITION.map((name) => field(name).value);
  form.querySelector("[data-position]").textContent = words ?? (latitude && `${latitude}, ${longitude}, within ${accuracy} m`);
}

const projectTitle = () => field("project").selectedOptions[0]?.textContent;

/** A restored lab may have given the project's id to another, so its title is believed first. */
function projectValue(title, value) {
  const options = [...field("project").options];
  const option = title ? options.find((one) => one.textContent === title) : options.find((one) => one.value === value);
  return option?.value ?? "";
}

function fill(answers) {
  form.reset();
  locating = null;
  for (const name of POSITION) field(name).value = "";
  for (const [name, value] of answers) if (field(name) && name !== "bookmark") field(name).value = value;
  if (!editing && !field("project").value && field("project").length === 2) field("project").selectedIndex = 1;
  form.querySelector("[data-save]").textContent = editing ? "Keep the changes" : "Keep this sample";
  showProject();
  showPosition();
}

function lastAnswers() {
  const last = Object.fromEntries(recall("field") ?? []);
  return { ...last, project: projectValue(last.projectTitle, last.project) };
}

function offerLastAnswers() {
  const last = lastAnswers();
  fill(last.project ? CARRIED.map((name) => [name, last[name] ?? ""]) : []);
}

// What was offered for one project is taken back when another is chosen.
function changeProject() {
  const last = lastAnswers();
  for (const name of OF_THE_PROJECT) {
    if (!editing && field("project").value !== last.project && field(name).value === last[name]) field(name).value = "";
  }
  showProject();
}

async function locate() {
  showPosition("Finding the position…");
  const search = new Promise((resolve) => {
    navigator.geolocation.getCurrentPosition(resolve, () => resolve(null), { enableHighAccuracy: true, timeout: 30_000 });
  });
  locating = search;
  const coords = (await search)?.coords;
  if (locating !== search || !form) return; // another sample is on screen by now
  locating = null;
  if (!coords) return showPosition("No position. Allow location for this site, or go on without.");
  const values = [coords.latitude.toFixed(6), coords.longitude.toFixed(6), Math.ceil(coords.accuracy)];
  POSITION.forEach((name, index) => (field(name).value = values[index]));
  showPosition();
}

function stopEditing() {
  if (editing) forget("editing");
  editing = null;
}

/** The sample is not sent while it is being edited. */
function edit(item) {
  if (!item) return;
  const isBegun = OF_THE_SAMPLE.some((name) => field(name).value);
  if (isBegun && !confirm("The form holds a sample that has not been kept. Clear it, and edit this one?")) return;
  editing = item.key;
  remember("editing", { key: item.key, until: Date.now() + EDITING_MS });
  const project = projectValue(item.names?.project, isHeld(item) ? "" : outbox.valueOf(item, "project"));
  fill([...item.fields, ["project", project]]);
  say(`Editing ${item.what}`);
  form.scrollIntoView();
}

async function photoBytes() {
  const photo = await photoOf(field("photo"));
  return photo && within(READING_MS, photo.arrayBuffer());
}

/** A bare figure takes the unit on screen with it, since the project's may change while the sample waits. */
function depthWithUnit() {
  const typed = field("depth").value.trim();
  return /[\d.,]$/.test(typed) && chosenProject() ? `${typed} ${chosenProject().unit}` : typed;
}

/** Puts the form in the outbox. Gives its key, and a promise of whether it has reached storage. */
function keep(what, bytes) {
  const values = new FormData(form);
  values.delete("photo");
  values.set("depth", depthWithUnit());
  const fields = [...values];
  const item = { fields, what, names: { project: projectTitle() } };
  if (bytes) item.files = [["photo", bytes]];
  remember("field", [...fields.filter(([name]) => CARRIED.includes(name)), ["projectTitle", projectTitle()]]);
  const key = editing ?? outbox.newKey();
  const stored = editing ? outbox.revise(key, { ...item, ...dealtWith(outbox.get(key)) }) : outbox.add({ ...item, key, url: "/field" });
  navigator.storage?.persist?.();
  return { key, stored };
}

async function save() {
  const code = field("code").value.split("/").pop().toUpperCase().replace(/[\s-]/g, "");
  const what = [field("location").value, field("depth").value, code].filter(Boolean).join(" · ");
  if (code && outbox.list().some((item) => item.key !== editing && item.what.endsWith(code))) {
    return notify(`Label ${code} is already on a sample waiting here. Use a fresh one.`);
  }
  if (locating && !confirm("The position has not been found yet. Keep the sample without it?")) return;
  const bytes = await photoBytes().catch(() => null);
  if (bytes === null) return notify("Not kept yet: the photo could not be read. Take it again.");
  if (editing && !outbox.get(editing)) {
    stopEditing();
    form.querySelector("[data-save]").textContent = "Keep this sample";
    return notify("That sample had been sent or discarded already, so these changes are not kept. Correct it on its page.");
  }
  const { key, stored } = keep(what, bytes);
  stopEditing();
  offerLastAnswers();
  say("Keeping it…");
  scrollTo(0, 0);
  drain();
  stored.then((isStored) => {
    if (!form || !outbox.get(key)) return;
    if (isStored) say(`Kept on this phone: ${what}`);
    else say(`Not protected: ${what}. Write it down, and keep this page open.`, true);
  });
}

async function submit(event) {
  event.preventDefault();
  const { target } = event;
  if (target.hasAttribute("aria-busy")) return;
  target.setAttribute("aria-busy", "true");
  await save().finally(() => target.removeAttribute("aria-busy"));
}

/** The label decoder is large, so only a device that opens this page keeps it for working offline. */
async function keepTheDecoder() {
  const cache = await caches.open((await caches.keys()).at(-1));
  for (const path of ["barcode-detector/ponyfill.js", "zxing-wasm/zxing_reader.wasm"]) {
    const file = new URL(`../../vendor/${path}`, import.meta.url);
    if (!(await cache.match(file, { ignoreVary: true }))) await cache.add(file);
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
  form.querySelector("[data-locate]").addEventListener("click", locate);
  form.addEventListener("submit", submit);
  form.querySelector("[data-save]").disabled = false;
  navigator.serviceWorker?.ready.then(keepTheDecoder).catch(() => {});
  const key = location.hash.slice(1);
  if (!key) return;
  history.replaceState(history.state, "", "/field");
  outbox.sync().then(() => edit(outbox.get(key)));
});

// On this page, Edit needs no server.
on("click", "a[href^='/field#']", (link, event) => {
  if (!form) return;
  event.preventDefault();
  event.stopPropagation();
  edit(outbox.get(link.hash.slice(1)));
}, true);

addEventListener("pagehide", () => editing && forget("editing"));

document.addEventListener("soilapp:outbox", ({ detail }) => {
  if (form && detail?.saved?.url === "/field") say(`Sent: ${detail.saved.what}`);
});
