// Keeps the screen on while a page asks for it, where the browser allows.
import { onPage } from "./dom.js";

let lock = null;

async function updateLock() {
  const isWanted = document.querySelector("[data-awake], [data-mass]") && !document.hidden;
  if (!isWanted) {
    lock?.release();
  } else if (!lock || lock.released) {
    lock = await navigator.wakeLock?.request("screen").catch(() => null);
  }
}

onPage(updateLock);
document.addEventListener("visibilitychange", updateLock);
