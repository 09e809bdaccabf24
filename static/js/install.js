// Registers the service worker, and keeps its copy of the field page fresh and in the name of whoever is signed in.
import { onPage } from "./page.js";

const STALE_MS = 10 * 60_000;

onPage(async ({ dataset: { userId } }) => {
  if (!navigator.serviceWorker || !userId) return;
  const [keptFor, keptAt] = (sessionStorage.getItem("field kept") ?? "").split(" ");
  if (keptFor === userId && Date.now() - keptAt < STALE_MS) return;
  sessionStorage.setItem("field kept", `${userId} ${Date.now()}`);
  try {
    await (await navigator.serviceWorker.register("/sw.js")).update();
    if (navigator.serviceWorker.controller) await fetch("/field");
  } catch {
    // offline, or the device does not trust the certificate yet
  }
});
