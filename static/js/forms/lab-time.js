// A typed time is read on the lab's clock. On a device that is in another zone, each time field says so.
import { recall } from "../page/local-storage.js";
import { element, on, onPage } from "../page/dom.js";
import "../accounts/person.js"; // it remembers the lab's zone, so it must see each page first

const TIME_FIELDS = "input[type=datetime-local], input[data-time]";
const HALF_YEAR_MS = 183 * 24 * 3_600_000;

function labZone() {
  return document.getElementById("page").dataset.zone ?? recall("zone");
}

/** With no `timeZone` it uses the device's. It gives "" for a zone that is newer than this browser. */
function format(ms, timeZone, style = { dateStyle: "medium", timeStyle: "short" }) {
  try {
    return new Date(ms).toLocaleString("en-GB", { ...style, timeZone });
  } catch {
    return "";
  }
}

export function formatLabTime(ms) {
  return format(ms, labZone()) || format(ms);
}

/** Two zones may agree today, and not on a day in the other half of the year that someone is typing up. */
function isInAnotherZone() {
  const times = [Date.now(), Date.now() - HALF_YEAR_MS];
  return times.some((ms) => format(ms, labZone()) !== format(ms));
}

function zoneHint() {
  const serverNow = Date.now() + (recall("behind") ?? 0);
  const time = format(serverNow, labZone(), { weekday: "short", hour: "2-digit", minute: "2-digit" });
  const zone = labZone().replaceAll("_", " ");
  return time ? `Lab time, ${zone}: now ${time}` : `Lab time, ${zone}`;
}

export function showZoneHints(parent) {
  const inputs = parent.querySelectorAll(TIME_FIELDS);
  if (!inputs.length || !isInAnotherZone()) return;
  for (const input of inputs) {
    if (!input.nextElementSibling?.matches(".lab-time")) input.after(element("span", { className: "hint lab-time" }));
    input.nextElementSibling.textContent = zoneHint();
  }
}

onPage(showZoneHints);
on("focusin", TIME_FIELDS, (input) => showZoneHints(input.parentElement));
