// A typed time is read on the lab's clock. On a device that is in another zone, each time field says so.
import { recall } from "../page/local-storage.js";
import { element, on, onPage } from "../page/dom.js";
import "../accounts/person.js"; // which notes the zone

const TIME_FIELDS = "input[type=datetime-local], input[data-time]";
const HALF_YEAR_MS = 183 * 24 * 3_600_000;

const labZone = () => document.getElementById("page").dataset.zone ?? recall("zone");

function format(ms, timeZone, style = { dateStyle: "medium", timeStyle: "short" }) {
  try {
    return new Date(ms).toLocaleString("en-GB", { ...style, timeZone });
  } catch {
    return ""; // a zone that is newer than this browser
  }
}

export const showTime = (ms) => format(ms, labZone()) || format(ms);

/** Two zones may agree today, and not on a day in the other half of the year that someone is typing up. */
function isElsewhere() {
  return [Date.now(), Date.now() - HALF_YEAR_MS].some((ms) => format(ms, labZone()) !== format(ms));
}

function words() {
  const now = format(Date.now() + (recall("behind") ?? 0), labZone(), { weekday: "short", hour: "2-digit", minute: "2-digit" });
  const zone = labZone().replaceAll("_", " ");
  return now ? `Lab time, ${zone}: now ${now}` : `Lab time, ${zone}`;
}

export function nameTheZone(within) {
  const inputs = within.querySelectorAll(TIME_FIELDS);
  if (!inputs.length || !isElsewhere()) return;
  for (const input of inputs) {
    if (!input.nextElementSibling?.matches(".lab-time")) input.after(element("span", { className: "hint lab-time" }));
    input.nextElementSibling.textContent = words();
  }
}

onPage(nameTheZone);
on("focusin", TIME_FIELDS, (input) => nameTheZone(input.parentElement));
