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
//   delay                     the server's reply that it cannot take it just now
import { recall, remember } from "../page/local-storage.js";
import { author } from "../accounts/person.js";
import * as storage from "./indexed-db.js";

const MOST_GONE = 300;
const items = new Map();
const unprotected = new Set(); // the keys of items whose copy has failed
const gone = new Set(); // the keys of items that have left, so that a copy cannot bring them back
const otherTabs = window.BroadcastChannel && new BroadcastChannel("outbox");
let isStorageReadable = true;
let syncing = null;

export const newKey = () => crypto.getRandomValues(new Uint32Array(4)).join("-");
export const get = (key) => items.get(key);
export const list = () => [...items.values()].sort((a, b) => a.at - b.at);
export const isProtected = (item) => !unprotected.has(item.key);
export const storageWorks = () => isStorageReadable;
export const valueOf = (item, name) => item.fields.find(([field]) => field === name)?.[1];

/** As `list`, after looking in storage. */
export async function all() {
  await sync();
  return list();
}

/** `detail` may hold the item that was `saved`, with the server's `reply`. */
const announce = (detail) => document.dispatchEvent(new CustomEvent("soilapp:outbox", { detail }));

function changed(detail) {
  otherTabs?.postMessage(detail);
  announce(detail);
}

async function protect(item) {
  const wasProtected = isProtected(item);
  try {
    await storage.put(item);
    unprotected.delete(item.key);
  } catch {
    if (items.has(item.key)) unprotected.add(item.key);
  }
  if (isProtected(item) !== wasProtected) announce();
  return isProtected(item);
}

/** The item is in the outbox at once. The promise says whether it has also reached storage. */
export function add(given) {
  const item = { files: [], author: author(), at: Date.now(), behind: recall("behind"), revision: 0, edition: 0, ...given };
  gone.delete(item.key);
  remember("gone", goneLately().filter((key) => key !== item.key));
  items.set(item.key, item);
  const copied = protect(item);
  changed({ item, isNew: true });
  return copied;
}

/** Notes how sending it went. Does nothing if it has left meanwhile. */
export async function update(key, changes) {
  const before = items.get(key);
  if (!before) return false;
  const item = { ...before, ...changes, edition: (before.edition ?? 0) + 1 };
  items.set(key, item);
  const copied = protect(item);
  changed({ item });
  return copied;
}

/** A person has changed the form, so it is sent afresh, and a reply to its old self no longer counts. */
export function revise(key, changes) {
  const revision = (items.get(key)?.revision ?? 0) + 1;
  return update(key, { ...changes, revision, refusal: null, delay: null, wasShown: false, heldUntil: 0 });
}

// These two are the only ways out.

export function saved(item, reply) {
  remove(item.key);
  changed({ goneKey: item.key, saved: { ...item, files: [] }, reply });
}

export function discard(key) {
  remove(key);
  changed({ goneKey: key });
}

const goneLately = () => recall("gone") ?? [];

function drop(key) {
  gone.add(key);
  items.delete(key);
  unprotected.delete(key);
}

function remove(key) {
  drop(key);
  remember("gone", [...goneLately(), key].slice(-MOST_GONE));
  storage.remove(key).catch(() => {}); // `sync` tries again
}

function isNewer(item, known) {
  if (item.revision !== known.revision) return item.revision > known.revision;
  return (item.edition ?? 0) > (known.edition ?? 0);
}

function take(item) {
  const known = items.get(item.key);
  if (!gone.has(item.key) && (!known || isNewer(item, known))) items.set(item.key, item);
}

async function compareWithStorage(rereadAll) {
  const stored = new Set(await storage.keys());
  for (const key of goneLately()) drop(key);
  const hasNews = [...stored].some((key) => !items.has(key) && !gone.has(key));
  if (hasNews || (rereadAll && stored.size)) (await storage.all()).forEach(take);
  const leftovers = [...stored].filter((key) => gone.has(key));
  const exposed = list().filter((item) => !stored.has(item.key) || !isProtected(item));
  await Promise.allSettled([...leftovers.map(storage.remove), ...exposed.map(protect)]);
}

/** Takes in what other pages left in storage, and puts back what storage has lost. */
export function sync(rereadAll = false) {
  syncing ??= compareWithStorage(rereadAll)
    .then(() => (isStorageReadable = true))
    .catch(() => {
      isStorageReadable = false;
      for (const key of items.keys()) unprotected.add(key);
    })
    .finally(() => {
      syncing = null;
      announce();
    });
  return syncing;
}

otherTabs?.addEventListener("message", ({ data }) => {
  if (data?.isNew) gone.delete(data.item.key);
  if (data?.item) take(data.item);
  const goneKey = data?.goneKey ?? data?.saved?.key;
  if (goneKey) drop(goneKey);
  announce(data);
});

function warnBeforeLeaving(event) {
  event.preventDefault();
}

document.addEventListener("soilapp:outbox", () => {
  if (unprotected.size) addEventListener("beforeunload", warnBeforeLeaving);
  else removeEventListener("beforeunload", warnBeforeLeaving);
});
