// Sends what is in the outbox, oldest first, for as long as any page of soilapp is open.
import { recall, remember } from "../page/local-storage.js";
import * as outbox from "./items.js";
import { fetchWithTimeout, withTimeout } from "../page/timeouts.js";

const RETRY_MS = 5000;
const FORM_TIMEOUT_MS = 20_000;
const PHOTO_TIMEOUT_MS = 120_000;
const HOUR_MS = 3_600_000;
const MISSES_BEFORE_SKIPPING = 3;
const misses = new Map(); // for each key, the tries in a row that got no answer
let isSending = false;
let isAskedAgain = false;
let timer;

/** The server's reply about an outbox item. Anything else, such as a hotspot's sign-in page, gives null. */
export function parseReply(text) {
  try {
    const reply = JSON.parse(text);
    return typeof reply.saved === "boolean" ? reply : null;
  } catch {
    return null;
  }
}

/** The header that lets the server work out when the item was entered, however wrong the device's clock is. */
export function timesHeader(item) {
  return `${item.at} ${Date.now()} ${item.behind ?? "-"}`;
}

/** A pause of over an hour can only come from a clock that has been set back, so it is not obeyed. */
function isInNextHour(time) {
  return time > Date.now() && time < Date.now() + HOUR_MS;
}

/** Whether its own page is sending the item, or someone is editing it. */
export function isPaused(item) {
  if (isInNextHour(item.heldUntil)) return true;
  const editing = recall("editing");
  return editing?.key === item.key && isInNextHour(editing.until);
}

/** Safari can post nothing at all for a File that has been in IndexedDB, so only bytes are ever sent. */
async function withFilesAsBytes(item) {
  if (!item.files.some(([name, file]) => file instanceof Blob)) return item;
  const files = [];
  for (const [name, file] of item.files) {
    const bytes = await withTimeout(FORM_TIMEOUT_MS, file.arrayBuffer());
    files.push([name, bytes]);
  }
  outbox.update(item.key, { files });
  return { ...item, files };
}

function post(item) {
  const body = new FormData();
  for (const [name, value] of item.fields) {
    body.append(name, value);
  }
  body.append("key", item.key);
  for (const [name, bytes] of item.files) {
    body.append(name, new Blob([bytes], { type: "image/jpeg" }), "photo.jpg");
  }
  const headers = { "Soilapp-Author": item.author?.token ?? "unsigned", "Soilapp-Times": timesHeader(item) };
  if (item.helper) headers["Soilapp-Helper"] = item.helper;
  const timeout = item.files.length ? PHOTO_TIMEOUT_MS : FORM_TIMEOUT_MS;
  return fetchWithTimeout(timeout, item.url, { method: "POST", body, headers });
}

function recordReply(item, response, reply) {
  const latest = outbox.get(item.key);
  if (!latest || latest.revision !== item.revision) return; // a person has dealt with it meanwhile
  if (reply.saved) {
    outbox.markSaved(item, reply);
  } else if (response.ok || reply.held) {
    outbox.update(item.key, { refusal: reply, delay: null });
  } else if (reply.message !== latest.delay?.message) {
    outbox.update(item.key, { delay: reply });
  }
}

/** Returns false if the server did not answer. */
async function send(storedItem) {
  const item = await withFilesAsBytes(storedItem).catch(() => null);
  if (!item) {
    const message = "This device has lost the photo. Send it without, or add another.";
    outbox.update(storedItem.key, { refusal: { message } });
    return true;
  }
  const answer = await post(item).catch(() => null);
  const reply = parseReply(answer?.text);
  if (!reply) return false;
  const serverNow = answer.response.headers.get("Soilapp-Now");
  if (serverNow) remember("behind", Math.round(serverNow - Date.now()));
  recordReply(item, answer.response, reply);
  return true;
}

/** One item that never gets through, such as a photo on a weak signal, must not hold up the rest. */
async function shouldSkip(key) {
  if (misses.get(key) < MISSES_BEFORE_SKIPPING || outbox.list().length < 2) return false;
  const health = await fetchWithTimeout(RETRY_MS, "/health").catch(() => null);
  return health?.text === "ok";
}

async function sendEach() {
  for (const { key } of outbox.list()) {
    const item = outbox.get(key); // it may have changed while earlier ones were being sent
    if (!item || item.refusal || isPaused(item)) continue;
    if (item.onItsWay) outbox.update(key, { onItsWay: false }); // its page was closed in mid-send
    if (await send(item)) {
      misses.delete(key);
    } else {
      misses.set(key, (misses.get(key) ?? 0) + 1);
      if (!(await shouldSkip(key))) return;
    }
  }
}

/** Sends whatever is waiting. If that is under way already, it goes round once more afterwards. */
export async function sendOutbox() {
  if (isSending) {
    isAskedAgain = true;
    return;
  }
  isAskedAgain = false;
  isSending = true;
  try {
    await sendEach();
  } finally {
    isSending = false;
    if (isAskedAgain) setTimeout(sendOutbox);
  }
}

/** What is in memory goes at once. What is only in storage follows, if storage answers. This repeats for ever. */
async function syncAndSend(options) {
  clearTimeout(timer);
  timer = setTimeout(() => syncAndSend(), RETRY_MS);
  sendOutbox();
  if (document.hidden) return; // a hidden page may be frozen at any moment
  const countBefore = outbox.list().length;
  await outbox.sync(options);
  if (outbox.list().length > countBefore) sendOutbox();
}

addEventListener("online", () => syncAndSend());

addEventListener("pageshow", (event) => {
  if (event.persisted) syncAndSend({ rereadAll: true });
});

document.addEventListener("visibilitychange", () => {
  if (!document.hidden) syncAndSend({ rereadAll: true });
});

outbox.sync().then(() => syncAndSend());
