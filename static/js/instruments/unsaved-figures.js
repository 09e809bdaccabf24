// Says so when figures were typed for a reading, and something else took their place.
import { notify } from "../page/notice.js";
import { onPage } from "../page/dom.js";

const KEYPAD_INPUTS = "form[data-keep] [data-keypad], [data-weigh]:not([hidden]) [data-keypad]";
let message = null;

/** What has been typed on a keypad. An input's default value has gone to the outbox already. */
export function typedFigures() {
  const inputs = [...document.querySelectorAll(KEYPAD_INPUTS)];
  const typed = inputs.filter((input) => input.value.trim() && input.value !== input.defaultValue);
  return typed.map((input) => input.value.trim()).join(", ");
}

/** Prepares a message for the next page, where it will be seen. */
export function noteUnsaved(figures, reason) {
  if (!figures) return;
  const heading = document.querySelector("[data-weigh]:not([hidden]) h2") ?? document.querySelector("h1");
  message = `${figures} was typed for ${heading.textContent} and not saved, because ${reason}.`;
}

export function notifyUnsaved() {
  if (message) notify(message);
  message = null;
}

onPage(notifyUnsaved);

/** The notice stays until it is tapped, or the same figure is entered again. */
export function notifyTooSoon(figures) {
  const advice = "it came before the next page did. Check the tin, and enter it again.";
  const takeDown = notify(`${figures} was not saved: ${advice}`, { stays: true });

  function takeDownIfEntered({ detail }) {
    if (!detail?.isNew || !detail.item.what.endsWith(`: ${figures}`)) return;
    document.removeEventListener("soilapp:outbox", takeDownIfEntered);
    takeDown();
  }

  document.addEventListener("soilapp:outbox", takeDownIfEntered);
}
