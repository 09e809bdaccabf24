// Keeps the screen on while a page asks for it, where the browser allows.
import { onPage } from "./dom.js";

let lock = null;

async function update() {
  const wanted = document.querySelector("[data-awake], [data-mass]") && !document.hidden;
  if (wanted && (!lock || lock.released)) lock = await navigator.wakeLock?.request("screen").catch(() => null);
  else if (!wanted) lock?.release();
}

onPage(update);
document.addEventListener("visibilitychange", update);
