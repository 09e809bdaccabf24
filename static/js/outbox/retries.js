// Sends what is in the outbox, oldest first, for as long as any page of soilapp is open.
import { recall, remember } from "../page/local-storage.js";
import * as outbox from "./items.js";
import { fetchWithin, readReply, within } from "../page/timeouts.js";

const RETRY_MS = 5000;
const FORM_MS = 20_000;
const PHOTO_MS = 120_000;
const HOUR_MS = 3_600_000;
const MISSES_BEFORE_SUSPICION = 3;
const misses = new Map(); // by key: tries in a row that got no answer
let isSending = false;
let isAskedAgain = false;
let timer;

/** The header that lets the server work out when it was entered, however wrong the device's clock is. */
export const times = (item) => `${item.at} ${Date.now()} ${item.behind ?? "-"}`;

// A pause of over an hour can only come from a clock that has been set back.
const isAhead = (until) => until > Date.now() && until < Date.now() + HOUR_MS;

export function isPaused(item) {
  const editing = recall("editing");
  return isAhead(item.heldUntil) || (editing?.key === item.key && isAhead(editing.until));
}

/** Safari can post nothing at all for a File that has been in IndexedDB, so only bytes are ever sent. */
async function withBytes(item) {
  if (!item.files.some(([, file]) => file instanceof Blob)) return item;
  const files = [];
  for (const [name, file] of item.files) files.push([name, await within(FORM_MS, file.arrayBuffer())]);
  outbox.update(item.key, { files });
  return { ...item, files };
}

function post(item) {
  const body = new FormData();
  for (const [name, value] of [...item.fields, ["key", item.key]]) body.append(name, value);
  for (const [name, bytes] of item.files) body.append(name, new Blob([bytes], { type: "image/jpeg" }), "photo.jpg");
  const headers = { "Soilapp-Author": item.author?.token ?? "unsigned", "Soilapp-Times": times(item) };
  if (item.helper) headers["Soilapp-Helper"] = item.helper;
  return fetchWithin(item.files.length ? PHOTO_MS : FORM_MS, item.url, { method: "POST", body, headers });
}

function settle(item, response, reply) {
  const now = outbox.get(item.key);
  if (!now || now.revision !== item.revision) return; // a person has dealt with it meanwhile
  if (reply.saved) outbox.saved(item, reply);
  else if (response.ok || reply.held) outbox.update(item.key, { refusal: reply, delay: null });
  else if (reply.message !== now.delay?.message) outbox.update(item.key, { delay: reply });
}

/** Whether the server answered. */
async function send(waiting) {
  const item = await withBytes(waiting).catch(() => null);
  if (!item) {
    outbox.update(waiting.key, { refusal: { message: "This device has lost the photo. Send it without, or add another." } });
    return true;
  }
  const answer = await post(item).catch(() => null);
  const reply = answer && readReply(answer.text);
  if (!reply) return false;
  const serverNow = answer.response.headers.get("Soilapp-Now");
  if (serverNow) remember("behind", Math.round(serverNow - Date.now()));
  settle(item, answer.response, reply);
  return true;
}

/** One item that never gets through, such as a photo on a weak signal, must not hold up the rest. */
async function isOnlyThisItem(key) {
  misses.set(key, (misses.get(key) ?? 0) + 1);
  if (misses.get(key) < MISSES_BEFORE_SUSPICION || outbox.list().length < 2) return false;
  const health = await fetchWithin(RETRY_MS, "/health").catch(() => null);
  return health?.text === "ok";
}

async function sendAll() {
  for (const { key } of outbox.list()) {
    const item = outbox.get(key);
    if (!item || item.refusal || isPaused(item)) continue;
    if (item.onItsWay) outbox.update(key, { onItsWay: false }); // its page was closed in mid-send
    if (await send(item)) misses.delete(key);
    else if (!(await isOnlyThisItem(key))) return;
  }
}

export async function drain() {
  isAskedAgain = isSending;
  if (isSending) return;
  isSending = true;
  try {
    await sendAll();
  } finally {
    isSending = false;
    if (isAskedAgain) setTimeout(drain);
  }
}

/** What is in memory goes at once. What is only in storage follows, if storage answers. */
function lookAndSend(rereadAll = false) {
  clearTimeout(timer);
  timer = setTimeout(lookAndSend, RETRY_MS);
  drain();
  if (document.hidden) return; // a hidden page may be frozen at any moment
  const known = outbox.list().length;
  outbox.sync(rereadAll).then(() => outbox.list().length > known && drain());
}

addEventListener("online", () => lookAndSend());
addEventListener("pageshow", ({ persisted }) => persisted && lookAndSend(true));
document.addEventListener("visibilitychange", () => document.hidden || lookAndSend(true));
outbox.sync().then(() => lookAndSend());
