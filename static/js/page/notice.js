// Says how a request is going. When a form could not be sent, the page stays as it is, with what was typed.
import { element, isGoingBack, isOurPage, makeButton, on, onHtmx, onPage, parseHtml, turnsThePage } from "./dom.js";

const SLOW_MS = 400;
const notice = document.getElementById("notice");
const busy = document.getElementById("busy");
const pendingRequests = new Set();
let stayingLines = []; // these are shown until they are tapped, whatever else is said

function show(lines) {
  notice.replaceChildren(...stayingLines, ...lines);
  if (stayingLines.length) notice.append(makeButton("OK"));
  notice.hidden = !notice.children.length;
}

/**
 * Shows a message at the top of the screen, and returns a function that takes it down.
 * `stays` keeps it there until it is tapped, whatever page comes next.
 */
export function notify(text, { link, isGood = false, stays = false } = {}) {
  const line = element("p", {}, [text]);
  if (link) line.append(" ", link);
  if (stays) stayingLines.push(line);
  notice.classList.toggle("good", isGood && !stayingLines.length);
  show(stays ? [] : [line]);
  return () => {
    stayingLines = stayingLines.filter((other) => other !== line);
    clearNotice();
  };
}

export function clearNotice() {
  show([]);
}

onPage(clearNotice);

on("click", "#notice", () => {
  stayingLines = [];
  notice.hidden = true; // it is not emptied, since its link must stay in the page until the tap has been dealt with
});

/** When a preview fails there is nothing to say: Save will work, or will say why not. */
export function isPreviewOfReading(ctx) {
  return !turnsThePage(ctx) && ctx.sourceElement.closest("form[data-keep]") !== null;
}

function isSaving(ctx) {
  return ctx.request.method === "POST" && ctx.request.action !== "/scan";
}

onHtmx("config:request", (ctx) => {
  ctx.request.headers["Soilapp-Version"] = document.documentElement.dataset.version;
  ctx.pageTitle = document.querySelector("h1")?.textContent;
});

onHtmx("before:request", (ctx) => {
  if (!turnsThePage(ctx) && !isGoingBack(ctx)) return;
  pendingRequests.add(ctx);
  setTimeout(() => {
    if (!pendingRequests.has(ctx)) return;
    busy.textContent = isSaving(ctx) ? "Saving…" : "Waiting for the server…";
    busy.hidden = false;
  }, SLOW_MS);
});

onHtmx("finally:request", (ctx) => {
  pendingRequests.delete(ctx);
  if (!pendingRequests.size) busy.hidden = true;
});

/** Someone who moved on before the answer came would otherwise never learn that their form was refused. */
function notifyOfUnseenRefusal(ctx) {
  const problem = parseHtml(ctx.text).querySelector(".problem p");
  if (!problem) return;
  const reason = problem.textContent.replace(/^Not saved: /, "");
  notify(`“${ctx.pageTitle}” was not saved: ${reason}`, { stays: true });
}

// Preventing this event's default stops htmx from putting the response in the page.
onHtmx("after:request", (ctx, event) => {
  const { status, headers } = ctx.response;
  const isSavingLeftForm = isSaving(ctx) && !ctx.sourceElement.isConnected;
  // A hotspot may answer any request with its own page.
  const isForeignFragment = !turnsThePage(ctx) && !headers.has("Soilapp-Reply");
  const isForeignPage = turnsThePage(ctx) && status !== 204 && !isOurPage(ctx.text);

  if (isForeignFragment || (status >= 400 && isPreviewOfReading(ctx))) {
    event.preventDefault();
  } else if (headers.has("Soilapp-Notice")) {
    event.preventDefault();
    notify(ctx.text, { stays: isSavingLeftForm });
  } else if (status >= 500 || isForeignPage) {
    event.preventDefault();
    notify("The server is not answering properly. Try again.");
  } else if (isSavingLeftForm && turnsThePage(ctx) && !ctx.isKept && !ctx.response.raw.redirected) {
    notifyOfUnseenRefusal(ctx);
  }
});

onHtmx("error", (ctx) => {
  if (!turnsThePage(ctx)) return;
  if (!isSaving(ctx)) {
    notify("The server cannot be reached.");
  } else if (ctx.sourceElement.isConnected) {
    notify("The server cannot be reached, so this may not be saved. What you typed is still here: try again.");
  } else {
    notify(`The server did not answer, so “${ctx.pageTitle}” may not be saved. Check it.`, { stays: true });
  }
});
