// Forms that the server has not yet said are saved. Sending one twice is harmless: its key records it once.
// The page holds them in memory, and copies them to storage so that they outlast it. Nothing waits for that copy.
//
// An item has the following. Later versions must still send this shape, and the first release's, which lacks
// `names`, `editable`, `helper`, `edition` and `wasShown`, and has a File where there are now bytes.
//   key, url, fields, files   the form. `fields` and `files` are lists of [name, value]
//   what, names, link         its title; its tin, sample, project and instruments by name; its page
//   editable                  what was typed into it, as {name, label, type}
//   author, at, behind        who, when by the device's clock, and how far that was behind the server's
//   helper                    the token of someone else, who has changed it or answered its question
//   revision, edition         counts of changes to the form, and of any change at all
//   onItsWay, heldUntil       its own page is sending it, so the outbox leaves it alone until then
//   refusal, wasShown         the server's reply that a person must deal with; its form has shown them that
//
// Every change is announced by a "soilapp:outbox" event on the document, and passed to the other tabs.
// Its `detail`, if it has one, holds some of these:
//   item, isNew               the item that was updated, or added
//   goneKey                   the key of the item that has left
//   saved, reply              the item that was saved, and the server's reply
import { recall, remember } from "../page/local-storage.js";
import { currentPerson } from "../accounts/person.js";
import * as storage from "./indexed-db.js";

const MOST_GONE_KEYS = 300;
const items = new Map();
const unprotectedKeys = new Set(); // of items whose copy in storage has failed
const goneKeys = new Set(); // of items that have left, so that a copy cannot bring them back
const otherTabs = window.BroadcastChannel ? new BroadcastChannel("outbox") : null;
let isStorageReadable = true;
let syncing = null;

export function newKey() {
  return crypto.getRandomValues(new Uint32Array(4)).join("-");
}

export function get(key) {
  return items.get(key);
}

/** The items in memory, oldest first. */
export function list() {
  return [...items.values()].sort((first, second) => first.at - second.at);
}

/** As `list`, after looking in storage. */
export async function all() {
  await sync();
  return list();
}

/** Whether the item would outlast this page. It counts as protected until copying it to storage has failed. */
export function isProtected(item) {
  return !unprotectedKeys.has(item.key);
}

export function storageWorks() {
  return isStorageReadable;
}

export function fieldValue(item, name) {
  const field = item.fields.find(([fieldName]) => fieldName === name);
  return field?.[1];
}

/** Tells this page that the outbox has changed, or that it should be drawn again. */
export function announce(detail) {
  document.dispatchEvent(new CustomEvent("soilapp:outbox", { detail }));
}

function announceToAllTabs(detail) {
  otherTabs?.postMessage(detail);
  announce(detail);
}

/** Copies the item to storage, and says whether that worked. */
async function protect(item) {
  const wasProtected = isProtected(item);
  try {
    await storage.put(item);
    unprotectedKeys.delete(item.key);
  } catch {
    if (items.has(item.key)) unprotectedKeys.add(item.key);
  }
  if (isProtected(item) !== wasProtected) announce();
  return isProtected(item);
}

/** The item is in the outbox at once. The promise says whether it has also reached storage. */
export function add(values) {
  const item = {
    files: [],
    author: currentPerson(),
    at: Date.now(),
    behind: recall("behind"),
    revision: 0,
    edition: 0,
    ...values,
  };
  goneKeys.delete(item.key);
  const stillGone = storedGoneKeys().filter((key) => key !== item.key);
  remember("gone", stillGone);
  items.set(item.key, item);
  const copied = protect(item);
  announceToAllTabs({ item, isNew: true });
  return copied;
}

/** Notes how sending it went. Does nothing if it has left meanwhile. */
export async function update(key, changes) {
  const before = items.get(key);
  if (!before) return false;
  const item = { ...before, ...changes, edition: (before.edition ?? 0) + 1 };
  items.set(key, item);
  const copied = protect(item);
  announceToAllTabs({ item });
  return copied;
}

/** A person has changed the form, so it is sent afresh, and a reply to the earlier revision no longer counts. */
export function revise(key, changes) {
  const revision = (items.get(key)?.revision ?? 0) + 1;
  return update(key, { ...changes, revision, refusal: null, delay: null, wasShown: false, heldUntil: 0 });
}

// `markSaved` and `discard` are the only ways out of the outbox.

export function markSaved(item, reply) {
  remove(item.key);
  announceToAllTabs({ goneKey: item.key, saved: { ...item, files: [] }, reply });
}

export function discard(key) {
  remove(key);
  announceToAllTabs({ goneKey: key });
}

/** The keys of the items that have left lately, from any page. */
function storedGoneKeys() {
  return recall("gone") ?? [];
}

function removeFromMemory(key) {
  goneKeys.add(key);
  items.delete(key);
  unprotectedKeys.delete(key);
}

function remove(key) {
  removeFromMemory(key);
  remember("gone", [...storedGoneKeys(), key].slice(-MOST_GONE_KEYS));
  storage.remove(key).catch(() => {}); // `sync` tries again
}

function isNewer(item, known) {
  if (item.revision !== known.revision) return item.revision > known.revision;
  return (item.edition ?? 0) > (known.edition ?? 0);
}

/** Takes in an item from storage or from another tab, unless this page knows better. */
function takeIfNewer(item) {
  if (goneKeys.has(item.key)) return;
  const known = items.get(item.key);
  if (!known || isNewer(item, known)) items.set(item.key, item);
}

async function compareWithStorage(rereadAll) {
  const storedKeys = await storage.keys();
  storedGoneKeys().forEach(removeFromMemory);

  const hasNewItems = storedKeys.some((key) => !items.has(key) && !goneKeys.has(key));
  if (hasNewItems || (rereadAll && storedKeys.length)) {
    const storedItems = await storage.all();
    storedItems.forEach(takeIfNewer);
  }

  const keysToRemove = storedKeys.filter((key) => goneKeys.has(key));
  const inStorage = new Set(storedKeys);
  const itemsToStore = list().filter((item) => !inStorage.has(item.key) || !isProtected(item));
  await Promise.allSettled([...keysToRemove.map(storage.remove), ...itemsToStore.map(protect)]);
}

async function syncOnce(rereadAll) {
  try {
    await compareWithStorage(rereadAll);
    isStorageReadable = true;
  } catch {
    isStorageReadable = false;
    for (const key of items.keys()) {
      unprotectedKeys.add(key);
    }
  }
  syncing = null;
  announce();
}

/**
 * Takes in what other pages left in storage, and puts back what storage has lost.
 * `rereadAll` also takes in changes to the items that this page has already.
 */
export function sync({ rereadAll = false } = {}) {
  syncing ??= syncOnce(rereadAll);
  return syncing;
}

otherTabs?.addEventListener("message", ({ data }) => {
  if (data?.isNew) goneKeys.delete(data.item.key);
  if (data?.item) takeIfNewer(data.item);
  const goneKey = data?.goneKey ?? data?.saved?.key; // a tab of the first release sends no `goneKey`
  if (goneKey) removeFromMemory(goneKey);
  announce(data);
});

function warnBeforeLeaving(event) {
  event.preventDefault();
}

document.addEventListener("soilapp:outbox", () => {
  if (unprotectedKeys.size) {
    addEventListener("beforeunload", warnBeforeLeaving);
  } else {
    removeEventListener("beforeunload", warnBeforeLeaving);
  }
});
