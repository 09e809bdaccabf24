// Registers the service worker, and keeps its copy of the field page fresh and in the name of whoever is signed in.
import { forget, recall, remember } from "../page/local-storage.js";
import { onPage } from "../page/dom.js";
import "../accounts/person.js"; // which forgets that the page was kept, when someone signs out

const STALE_MS = 10 * 60_000;

onPage(async ({ dataset: { userId, now } }) => {
  if (!navigator.serviceWorker || !userId || !now) return;
  const { version } = document.documentElement.dataset;
  const kept = recall("field kept");
  const isFresh = kept && Math.abs(Date.now() - kept.at) < STALE_MS;
  if (isFresh && kept.userId === userId && kept.version === version) return;
  remember("field kept", { userId, version, at: Date.now() });
  try {
    await (await navigator.serviceWorker.register("/sw.js")).update();
    if (navigator.serviceWorker.controller) await fetch("/field");
  } catch {
    forget("field kept"); // offline, or the device does not trust the certificate yet
  }
});
