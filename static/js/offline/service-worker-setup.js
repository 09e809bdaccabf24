// Registers the service worker, and keeps its copy of the field page fresh and in the name of whoever is signed in.
import { forget, recall, remember } from "../page/local-storage.js";
import { onPage } from "../page/dom.js";
import "../accounts/person.js"; // it forgets "field kept" when someone signs out, so it must see each page first

const STALE_MS = 10 * 60_000;

onPage(async (page) => {
  const { userId, now } = page.dataset;
  if (!navigator.serviceWorker || !userId || !now) return;
  const { version } = document.documentElement.dataset;
  const kept = recall("field kept");
  const isFresh = kept && Math.abs(Date.now() - kept.at) < STALE_MS;
  if (isFresh && kept.userId === userId && kept.version === version) return;
  remember("field kept", { userId, version, at: Date.now() });
  try {
    const registration = await navigator.serviceWorker.register("/sw.js");
    await registration.update();
    if (navigator.serviceWorker.controller) await fetch("/field"); // the service worker keeps a copy as it passes
  } catch {
    forget("field kept"); // the device is offline, or does not trust the certificate yet
  }
});
