// The outbox's copy in IndexedDB. Any call may fail, and none takes longer than its limit.
import { withTimeout } from "../page/timeouts.js";

const TIMEOUT_MS = 3000;
let connection = null; // a promise of the open database
let isPageLeft = false;

function connect() {
  return new Promise((resolve, reject) => {
    const request = indexedDB.open("soilapp");
    request.onupgradeneeded = () => request.result.createObjectStore("outbox", { keyPath: "key" });
    request.onerror = () => reject(request.error);
    request.onsuccess = () => {
      request.result.onversionchange = disconnect;
      resolve(request.result);
    };
  });
}

function disconnect() {
  connection?.then((database) => database.close()).catch(() => {});
  connection = null;
}

// WebKit freezes a page that is left, with any transaction that is waiting for it, and every other page then waits
// behind that. So none is begun on a page that is left, and each is one request that is committed at once.
async function transact(usedConnection, mode, makeRequest) {
  const database = await usedConnection;
  if (connection !== usedConnection) throw new Error("The connection was given up");
  const transaction = database.transaction("outbox", mode, { durability: "strict" });
  const request = makeRequest(transaction.objectStore("outbox"));
  transaction.commit?.();
  await new Promise((resolve, reject) => {
    transaction.oncomplete = resolve;
    transaction.onabort = () => reject(transaction.error);
  });
  return request.result;
}

async function tryOnce(mode, makeRequest) {
  if (isPageLeft) throw new Error("The page has been left");
  connection ??= connect();
  const usedConnection = connection;
  try {
    return await withTimeout(TIMEOUT_MS, transact(usedConnection, mode, makeRequest));
  } catch (error) {
    if (connection === usedConnection) disconnect();
    throw error;
  }
}

/** Safari drops the connection of a page in the background, so a failure is tried once more on a new one. */
async function inStore(mode, makeRequest) {
  try {
    return await tryOnce(mode, makeRequest);
  } catch (error) {
    if (error?.name === "TimeoutError") throw error;
    return tryOnce(mode, makeRequest);
  }
}

export function keys() {
  return inStore("readonly", (store) => store.getAllKeys());
}

export function all() {
  return inStore("readonly", (store) => store.getAll());
}

export function put(item) {
  return inStore("readwrite", (store) => store.put(item));
}

export function remove(key) {
  return inStore("readwrite", (store) => store.delete(key));
}

addEventListener("pagehide", () => {
  isPageLeft = true;
  disconnect();
});

addEventListener("pageshow", () => {
  isPageLeft = false;
});
