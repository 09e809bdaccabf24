// Back changes the address at once. The page follows only if the server answers.
import { notify } from "./notice.js";
import { isGoingBack, onPage } from "./dom.js";

let shown;

/** The path of the page that is on screen. */
export const shownPath = () => shown.pathname;

onPage(() => (shown = new URL(location.href)));

document.addEventListener("htmx:finally:request", ({ detail: { ctx } }) => {
  const isGivenUp = ctx.request.signal.aborted && ctx.request.signal.reason !== "timeout"; // for another page
  if (!isGoingBack(ctx) || isGivenUp || ctx.status === "swapped" || ctx.hx?.redirect) return;
  history.pushState({ htmx: true }, "", shown);
  notify("The server cannot be reached, so this is still the same page.");
});
