// The outbox's safety net, in IndexedDB. Any call may fail, and none takes longer than its limit.
import { within } from "../page/timeouts.js";

const PATIENCE_MS = 3000;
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
  connection?.then((database) => database.close(), () => {});
  connection = null;
}

// WebKit freezes a page that is left, with any transaction that is waiting for it, and every other page then waits
// behind that. So none is begun on a page that is left, and each is one request that is committed at once.
async function transact(used, mode, ask) {
  const database = await used;
  if (connection !== used) throw new Error("The connection was given up");
  const transaction = database.transaction("outbox", mode, { durability: "strict" });
  const request = ask(transaction.objectStore("outbox"));
  transaction.commit?.();
  await new Promise((resolve, reject) => {
    transaction.oncomplete = resolve;
    transaction.onabort = () => reject(transaction.error);
  });
  return request.result;
}

/** Safari drops the connection of a page in the background, so a failure is tried once more on a new one. */
async function inStore(mode, ask) {
  for (let triesLeft = 1; ; triesLeft -= 1) {
    if (isPageLeft) throw new Error("The page has been left");
    connection ??= connect();
    const used = connection;
    try {
      return await within(PATIENCE_MS, transact(used, mode, ask));
    } catch (error) {
      if (connection === used) disconnect();
      if (!triesLeft || error?.name === "TimeoutError") throw error;
    }
  }
}

export const keys = () => inStore("readonly", (store) => store.getAllKeys());
export const all = () => inStore("readonly", (store) => store.getAll());
export const put = (item) => inStore("readwrite", (store) => store.put(item));
export const remove = (key) => inStore("readwrite", (store) => store.delete(key));

addEventListener("pagehide", () => {
  isPageLeft = true;
  disconnect();
});
addEventListener("pageshow", () => (isPageLeft = false));
