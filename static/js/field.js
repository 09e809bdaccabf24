// The field page. Every sample goes into the outbox, with or without a signal.
import { notify } from "./notice.js";
import * as outbox from "./outbox.js";
import { element, onPage } from "./page.js";
import { photoOf } from "./photo.js";

const OF_THE_PROJECT = ["location", "type"]; // offered again within a project. Nothing about the soil is
const CARRIED = ["project", ...OF_THE_PROJECT];
const POSITION = ["latitude", "longitude", "gps_accuracy_m"];
const EDITING_MS = 30 * 60_000;
let form, editing, saving;

const field = (name) => form.elements[name];
const say = (words) => (form.querySelector("[data-said]").textContent = words);

function showProject() {
  const project = JSON.parse(form.dataset.known)[field("project").value];
  form.querySelector("#locations").replaceChildren(...(project?.locations ?? []).map((value) => element("option", { value })));
  form.querySelector("[data-field=depth] .unit").textContent = `, ${project?.unit ?? "m"}`;
}

function showPosition(words) {
  const [latitude, longitude, accuracy] = POSITION.map((name) => field(name).value);
  form.querySelector("[data-position]").textContent = words ?? (latitude && `${latitude}, ${longitude}, within ${accuracy} m`);
}

function fill(answers) {
  form.reset();
  for (const name of POSITION) field(name).value = "";
  for (const [name, value] of answers) if (field(name)) field(name).value = value;
  if (!field("project").value && field("project").length === 2) field("project").selectedIndex = 1;
  form.querySelector("[data-save]").textContent = editing ? "Keep the changes" : "Keep this sample";
  showProject();
  showPosition();
}

function offerLastAnswers() {
  const last = (JSON.parse(localStorage.getItem("field")) ?? []).filter(([name]) => CARRIED.includes(name));
  const project = Object.fromEntries(last).project;
  fill(project in JSON.parse(form.dataset.known) ? last : []);
}

// What was offered for one project is taken back when another is chosen.
function changeProject() {
  const last = Object.fromEntries(JSON.parse(localStorage.getItem("field")) ?? []);
  for (const name of OF_THE_PROJECT) {
    if (!editing && field("project").value !== last.project && field(name).value === last[name]) field(name).value = "";
  }
  showProject();
}

function locate() {
  showPosition("Finding the position…");
  navigator.geolocation.getCurrentPosition(({ coords }) => {
    const values = [coords.latitude.toFixed(6), coords.longitude.toFixed(6), Math.ceil(coords.accuracy)];
    POSITION.forEach((name, index) => (field(name).value = values[index]));
    showPosition();
  }, () => showPosition("No position. Allow location for this site, or go on without."), { enableHighAccuracy: true, timeout: 30_000 });
}

async function release() {
  if (editing) await outbox.update(editing, (item) => ({ ...item, heldUntil: 0 }));
  editing = null;
}

async function edit() {
  const key = location.hash.slice(1);
  const item = (await outbox.all()).find((one) => one.key === key);
  if (!item) return;
  await release();
  await outbox.update((editing = key), (now) => ({ ...now, heldUntil: Date.now() + EDITING_MS }));
  fill(item.fields);
  history.replaceState(history.state, "", "/field");
  say(`Editing ${item.what}`);
  form.scrollIntoView();
}

async function save() {
  const fields = [...new FormData(form)].filter(([name]) => name !== "photo");
  const code = field("code").value.split("/").pop().toUpperCase().replace(/[\s-]/g, "");
  const what = [field("location").value, field("depth").value, code].filter(Boolean).join(" · ");
  if (code && (await outbox.all()).some((item) => item.key !== editing && item.what.endsWith(code))) {
    return notify(`Label ${code} is already on a sample waiting here. Use a fresh one.`);
  }
  const photo = await photoOf(field("photo"));
  const files = photo ? [["photo", photo]] : [];
  const mend = (item) => ({ ...item, fields, what, files: photo ? files : item.files, refusal: null, heldUntil: 0, revision: item.revision + 1 });
  if (!editing) await outbox.add({ key: outbox.newKey(), url: "/field", fields, files, what });
  else if (!(await outbox.update(editing, mend))) notify("That sample had been sent already. Correct it on its page.");
  editing = null;
  localStorage.setItem("field", JSON.stringify(fields.filter(([name]) => CARRIED.includes(name))));
  offerLastAnswers();
  say(`Kept on this phone: ${what}`);
  scrollTo(0, 0);
  outbox.drain();
}

onPage((page) => {
  if (!(form = page.querySelector("[data-known]"))) return release();
  offerLastAnswers();
  edit();
  field("project").addEventListener("change", changeProject);
  form.querySelector("[data-locate]").addEventListener("click", locate);
  form.addEventListener("submit", async (event) => {
    event.preventDefault();
    if (saving) return;
    saving = true;
    await save().catch(() => notify("Not kept: this phone's storage is full or switched off. Write the sample down."));
    saving = false;
  });
  // The label decoder is large, so only a device that opens this page keeps it for working offline.
  navigator.serviceWorker?.ready.then(async () => {
    const files = ["barcode-detector/ponyfill.js", "zxing-wasm/zxing_reader.wasm"].map((path) => new URL(`../vendor/${path}`, import.meta.url));
    const cache = await caches.open((await caches.keys()).at(-1));
    for (const file of files) if (!(await cache.match(file, { ignoreVary: true }))) await cache.add(file).catch(() => {});
  });
});

addEventListener("hashchange", edit);
addEventListener("pagehide", release);

document.addEventListener("soilapp:outbox", ({ detail }) => {
  if (form && detail?.saved?.url === "/field") say(`Sent: ${detail.saved.what}`);
});
