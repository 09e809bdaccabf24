// The service worker, which lets the field page and the outbox open with no network.
// The server puts RELEASE above this: {cache, files}, the name of this release's cache and the files to keep in it.
const OFFLINE_PAGES = ["/field", "/outbox"];
const SHORT_WAIT_MS = 4000;
const LONG_WAIT_MS = 60_000;
const PROXY_FAILURES = [502, 504];

/** Undefined if there is no copy, or the cache cannot be read. */
async function findCopy(request) {
  try {
    const cache = await caches.open(RELEASE.cache);
    return await cache.match(request, { ignoreVary: true });
  } catch {
    return undefined;
  }
}

async function storeCopy(request, response) {
  if (!response.ok) return;
  try {
    const cache = await caches.open(RELEASE.cache);
    await cache.put(request, response.clone());
  } catch {
    // A copy is a convenience, so the request goes on without one.
  }
}

/** The copy lacks the server's clock, which is how a page knows that it is not fresh. */
async function storePage(path, response) {
  const html = await response.clone().text();
  if (!response.ok || response.redirected || !html.includes('id="page"')) return;
  const headers = new Headers();
  for (const name of ["Content-Type", "Content-Security-Policy"]) {
    headers.set(name, response.headers.get(name));
  }
  const withoutClock = html.replace(/ data-now="\d+"/, "");
  await storeCopy(path, new Response(withoutClock, { headers }));
}

/** The promise's value, or null if it fails or takes longer than `ms`. */
function waitAtMost(ms, promise) {
  const timeout = new Promise((resolve) => setTimeout(() => resolve(null), ms));
  return Promise.race([promise.catch(() => null), timeout]);
}

async function install() {
  const cache = await caches.open(RELEASE.cache);
  await cache.addAll(RELEASE.files);
  for (const path of OFFLINE_PAGES) {
    await storePage(path, await fetch(path));
  }
  await self.skipWaiting();
}

/** Deletes the caches of earlier releases. The outbox is in IndexedDB, which no new version touches. */
async function activate() {
  for (const name of await caches.keys()) {
    if (name !== RELEASE.cache) await caches.delete(name);
  }
  await self.clients.claim();
}

/** A page may be slow because it is hard to make. If so, the server still answers /health at once. */
async function isWorthWaitingFor(url) {
  if (url.searchParams.has("patiently")) return true;
  if (url.pathname === "/" || OFFLINE_PAGES.includes(url.pathname)) return false;
  const health = await waitAtMost(SHORT_WAIT_MS, fetch("/health"));
  return health !== null;
}

async function fetchPage(request, url) {
  const response = await fetch(request);
  if (OFFLINE_PAGES.includes(url.pathname) && !url.search) {
    await storePage(url.pathname, response);
  } else if (response.headers.get("Content-Type")?.startsWith("text/html")) {
    await response.clone().text(); // a page counts as arrived only when all of it has
  }
  return response;
}

/** On mobile data a lab's own address often says nothing at all, so silence counts as no network. */
async function respondWithPage(request, url) {
  const fetching = fetchPage(request, url);
  let response = await waitAtMost(SHORT_WAIT_MS, fetching);
  if (response && response.status < 500) return response;

  if (OFFLINE_PAGES.includes(url.pathname)) {
    const copy = await findCopy(url.pathname);
    if (copy) return copy;
  }

  // The outbox page stands in for any page that cannot be had.
  const outboxPage = await findCopy("/outbox");
  if (!response) {
    const shouldWait = !outboxPage || (await isWorthWaitingFor(url));
    if (shouldWait) response = await waitAtMost(LONG_WAIT_MS, fetching);
  }
  if (response && !PROXY_FAILURES.includes(response.status)) return response;
  return outboxPage ?? response ?? Response.error();
}

/** A static file's address changes with its contents, so a copy is never out of date. */
async function respondWithFile(request) {
  const copy = await findCopy(request);
  if (copy) return copy;
  const response = await fetch(request);
  await storeCopy(request, response);
  return response;
}

self.addEventListener("install", (event) => event.waitUntil(install()));
self.addEventListener("activate", (event) => event.waitUntil(activate()));

self.addEventListener("fetch", (event) => {
  const { request } = event;
  if (request.method !== "GET") return;
  const url = new URL(request.url);
  const opensPage = request.mode === "navigate" && !url.pathname.includes("."); // and not a file, such as a PDF
  if (url.pathname.startsWith("/static/")) {
    event.respondWith(respondWithFile(request));
  } else if (opensPage || OFFLINE_PAGES.includes(url.pathname)) {
    event.respondWith(respondWithPage(request, url));
  }
});
