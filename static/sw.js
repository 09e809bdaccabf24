// Lets the field page and the outbox open with no network. The server puts RELEASE above this.
const PAGES = ["/field", "/outbox"];
const PATIENCE_MS = 4000;
const LONGEST_MS = 60_000;
const PROXY_FAILURES = [502, 504];

const cache = () => caches.open(RELEASE.cache);
const kept = (request) => cache().then((found) => found.match(request, { ignoreVary: true })).catch(() => undefined);

/** A copy is a convenience, so failing to store one is no failure. */
async function keepFile(request, response) {
  if (response.ok) await cache().then((found) => found.put(request, response.clone())).catch(() => {});
  return response;
}

/** The copy lacks the server's clock, which is how a page knows that it is not fresh. */
async function keepPage(path, response) {
  const html = await response.clone().text();
  if (!response.ok || response.redirected || !html.includes('id="page"')) return response;
  const headers = new Headers();
  for (const name of ["Content-Type", "Content-Security-Policy"]) headers.set(name, response.headers.get(name));
  await keepFile(path, new Response(html.replace(/ data-now="\d+"/, ""), { headers }));
  return response;
}

/** The promise's value, or null if it fails or takes longer than `ms`. */
function within(ms, promise) {
  return Promise.race([promise.catch(() => null), new Promise((resolve) => setTimeout(resolve, ms, null))]);
}

self.addEventListener("install", (event) => event.waitUntil((async () => {
  await (await caches.open(RELEASE.cache)).addAll(RELEASE.files);
  for (const page of PAGES) await keepPage(page, await fetch(page));
  await self.skipWaiting();
})()));

// The outbox is in IndexedDB, which no new version touches.
self.addEventListener("activate", (event) => event.waitUntil((async () => {
  for (const name of await caches.keys()) if (name !== RELEASE.cache) await caches.delete(name);
  await self.clients.claim();
})()));

/** A page may be slow because it is hard to make. Then the server still answers a question that is easy. */
async function isWorthWaitingFor({ pathname, searchParams }) {
  if (searchParams.has("patiently")) return true;
  if (pathname === "/" || PAGES.includes(pathname)) return false;
  return Boolean(await within(PATIENCE_MS, fetch("/health")));
}

async function fromServer(request, url) {
  const response = await fetch(request);
  if (PAGES.includes(url.pathname) && !url.search) return keepPage(url.pathname, response);
  if (response.headers.get("Content-Type")?.startsWith("text/html")) await response.clone().text(); // all of it
  return response;
}

/** On mobile data a lab's own address often says nothing at all, so silence counts as no network. */
async function page(request, url) {
  const answer = fromServer(request, url);
  let response = await within(PATIENCE_MS, answer);
  if (response && response.status < 500) return response;
  const copy = PAGES.includes(url.pathname) && (await kept(url.pathname));
  if (copy) return copy;
  const standIn = await kept("/outbox");
  if (!response && (!standIn || (await isWorthWaitingFor(url)))) response = await within(LONGEST_MS, answer);
  if (response && !PROXY_FAILURES.includes(response.status)) return response;
  return standIn ?? response ?? Response.error();
}

self.addEventListener("fetch", (event) => {
  const { request } = event;
  const url = new URL(request.url);
  if (request.method !== "GET") return;
  if (url.pathname.startsWith("/static/")) {
    event.respondWith(kept(request).then(async (copy) => copy ?? keepFile(request, await fetch(request))));
  } else if (PAGES.includes(url.pathname) || (request.mode === "navigate" && !url.pathname.includes("."))) {
    event.respondWith(page(request, url));
  }
});
