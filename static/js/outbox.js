// Forms kept on this device until the server has them. Sending one twice is harmless: its key records it once.
// An item is {key, url, fields, files, what, link, author, at, behind, heldUntil, onItsWay, revision, refusal, delay}.
// Later versions must still send this shape.

const RETRY_MS = 5000;
const others = new BroadcastChannel("outbox");
let opened, sending, askedMeanwhile, again;

function database() {
  return (opened ??= new Promise((resolve, reject) => {
    const request = indexedDB.open("soilapp");
    request.onupgradeneeded = () => request.result.createObjectStore("outbox", { keyPath: "key" });
    request.onsuccess = () => resolve(Object.assign(request.result, { onclose: () => (opened = null) }));
    request.onerror = () => reject(request.error);
  }));
}

async function inStore(mode, work, durability = "strict") {
  const transaction = (await database()).transaction("outbox", mode, { durability });
  const request = work(transaction.objectStore("outbox"));
  await new Promise((resolve, reject) => Object.assign(transaction, { oncomplete: resolve, onabort: () => reject(transaction.error) }));
  return request.result;
}

const announce = (detail) => document.dispatchEvent(new CustomEvent("soilapp:outbox", { detail }));
others.onmessage = ({ data }) => announce(data); // so that a tab hears of its reading, whichever tab sent it

function changed(detail) {
  others.postMessage(detail);
  announce(detail);
}

export const all = async () => (await inStore("readonly", (store) => store.getAll())).sort((a, b) => a.at - b.at);
export const newKey = () => crypto.getRandomValues(new Uint32Array(4)).join("-");

/** Who is using the device, as the server vouched for them on this page. */
export function author() {
  const { userId, userName, token } = document.getElementById("page").dataset;
  return token ? { id: userId, name: userName, token } : null;
}

export function noteServerTime(ms) {
  if (ms) localStorage.setItem("behind", Math.round(ms - Date.now()));
}

/** `fleeting` is for a form that is on its way already, and will very likely be removed in a moment. */
export async function add(item, fleeting = false) {
  const whole = { files: [], author: author(), at: Date.now(), behind: localStorage.getItem("behind"), revision: 0, ...item };
  await inStore("readwrite", (store) => store.put(whole), fleeting ? "relaxed" : "strict");
  if (fleeting) return;
  navigator.storage?.persist?.();
  changed();
}

/** Replaces an item by `change(item)`, or removes it if that gives null. Returns false if it has gone already. */
export async function update(key, change, detail) {
  const found = await inStore("readwrite", (store) => {
    const request = store.get(key);
    request.onsuccess = () => {
      if (!request.result) return;
      const next = change(request.result);
      return next ? store.put(next) : store.delete(key);
    };
    return request;
  });
  changed(detail);
  return Boolean(found);
}

export const drop = (key) => inStore("readwrite", (store) => store.delete(key), "relaxed");

function post(item) {
  const body = new FormData();
  for (const [name, value] of [...item.fields, ["key", item.key]]) body.append(name, value);
  for (const [name, file] of item.files) body.append(name, file, "photo.jpg");
  const { token } = author()?.id === item.author.id ? author() : item.author; // theirs may be fresher now
  return fetch(item.url, {
    method: "POST",
    body,
    headers: { "Soilapp-Author": token, "Soilapp-Times": `${item.at} ${Date.now()} ${item.behind ?? "-"}` },
    signal: AbortSignal.timeout(item.files.length ? 120_000 : 20_000),
  });
}

async function send(item) {
  const response = await post(item);
  const reply = await response.json(); // anything but our JSON, such as a hotspot's sign-in page, is no answer
  if (typeof reply.saved !== "boolean") throw new Error("Not the lab's server");
  noteServerTime(response.headers.get("Soilapp-Now"));
  const settled = reply.saved ? null : { ...item, [response.ok ? "refusal" : "delay"]: reply };
  await update(item.key, (now) => (now.revision === item.revision ? settled : now), reply.saved ? { saved: item, reply } : undefined);
}

// A hold of over an hour can only come from a clock that has been set back.
export const isHeld = ({ heldUntil }) => heldUntil > Date.now() && heldUntil < Date.now() + 3_600_000;

/** Sends what is waiting, oldest first, and stops at the first that cannot get through. */
export async function drain() {
  if (sending) return (askedMeanwhile = true);
  clearTimeout(again);
  [sending, askedMeanwhile] = [true, false];
  try {
    for (const { key } of await all()) {
      const item = await inStore("readonly", (store) => store.get(key));
      if (item?.onItsWay && !isHeld(item)) announce(); // its page was closed in mid-send
      if (item && !item.refusal && !isHeld(item)) await send(item);
    }
  } catch {
    // still no connection
  }
  sending = false;
  again = setTimeout(drain, askedMeanwhile ? 0 : RETRY_MS);
}

addEventListener("online", drain);
document.addEventListener("visibilitychange", drain);
drain();
