// Says so when figures were typed for a reading, and something else took their place.
import { notify } from "../page/notice.js";
import { onPage } from "../page/dom.js";

let words = null;

const subject = () => document.querySelector("[data-weigh]:not([hidden]) h2") ?? document.querySelector("h1");

/** What has been typed on a keypad. An input's default value has gone to the outbox already. */
export function typedFigures() {
  const inputs = [...document.querySelectorAll("form[data-keep] [data-keypad], [data-weigh]:not([hidden]) [data-keypad]")];
  const typed = inputs.filter((input) => input.value.trim() && input.value !== input.defaultValue);
  return typed.map((input) => input.value.trim()).join(", ");
}

/** It is said on the next page, where it will be seen. */
export function noteUnsaved(figures, why) {
  if (figures) words = `${figures} was typed for ${subject().textContent} and not saved, because ${why}.`;
}

export function tellOfUnsaved() {
  if (words) notify(words);
  words = null;
}

onPage(tellOfUnsaved);

/** The notice stays until it is tapped, or the same figure is entered again. */
export function tellItCameTooSoon(figures) {
  const advice = "it came before the next page did. Check the tin, and enter it again.";
  const takeDown = notify(`${figures} was not saved: ${advice}`, { stays: true });
  document.addEventListener("soilapp:outbox", function follow({ detail }) {
    if (!detail?.isNew || !detail.item.what.endsWith(`: ${figures}`)) return;
    document.removeEventListener("soilapp:outbox", follow);
    takeDown();
  });
}
