// Lets the field page and the outbox open with no network. The server puts RELEASE above this.
const PAGES = ["/field", "/outbox"];
const PATIENCE_MS = 4000;

async function keep(request, response) {
  if (response.ok && !response.redirected) await (await caches.open(RELEASE.cache)).put(request, response.clone());
  return response;
}

const kept = async (request) => (await caches.open(RELEASE.cache)).match(request, { ignoreVary: true });

self.addEventListener("install", (event) => event.waitUntil((async () => {
  await (await caches.open(RELEASE.cache)).addAll(RELEASE.files);
  for (const page of PAGES) await keep(page, await fetch(page));
  await self.skipWaiting();
})()));

// The outbox is in IndexedDB, which no new version touches.
self.addEventListener("activate", (event) => event.waitUntil((async () => {
  for (const name of await caches.keys()) if (name !== RELEASE.cache) await caches.delete(name);
  await self.clients.claim();
})()));

async function page(request, path) {
  const copy = PAGES.includes(path) && await kept(path);
  try {
    const response = await fetch(request, copy ? { signal: AbortSignal.timeout(PATIENCE_MS) } : undefined);
    if (copy && response.status >= 500) return copy;
    return PAGES.includes(path) && !new URL(request.url).search ? await keep(path, response) : response;
  } catch {
    return copy || (await kept("/outbox")) || Response.error();
  }
}

self.addEventListener("fetch", (event) => {
  const { request } = event;
  const { pathname } = new URL(request.url);
  if (request.method !== "GET") return;
  if (pathname.startsWith("/static/")) {
    event.respondWith(kept(request).then(async (copy) => copy ?? keep(request, await fetch(request))));
  } else if (PAGES.includes(pathname) || (request.mode === "navigate" && !pathname.includes("."))) {
    event.respondWith(page(request, pathname));
  }
});
