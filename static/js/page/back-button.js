// Puts the address back when Back has changed it, but the server has not sent the page that goes with it.
import { notify } from "./notice.js";
import { isGoingBack, onHtmx, onPage } from "./dom.js";

let shownUrl;

/** The path of the page that is on screen, which may not be the one in the address bar. */
export function shownPath() {
  return shownUrl.pathname;
}

onPage(() => {
  shownUrl = new URL(location.href);
});

onHtmx("finally:request", (ctx) => {
  const { signal } = ctx.request;
  const isOvertaken = signal.aborted && signal.reason !== "timeout"; // by a request for another page
  if (!isGoingBack(ctx) || isOvertaken || ctx.status === "swapped" || ctx.hx?.redirect) return;
  history.pushState({ htmx: true }, "", shownUrl);
  notify("The server cannot be reached, so this is still the same page.");
});
