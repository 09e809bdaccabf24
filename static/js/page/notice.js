// Says how a request is going. When a form could not be sent, the page stays as it is, with what was typed.
import { element, isGoingBack, isOurPage, on, onPage } from "./dom.js";

const SLOW_MS = 400;
const notice = document.getElementById("notice");
const busy = document.getElementById("busy");
const underWay = new Set();
let staying = []; // what is shown until it is tapped, whatever else is said

function show(passing) {
  const done = staying.length ? [element("button", { type: "button", textContent: "OK" })] : [];
  notice.replaceChildren(...staying, ...passing, ...done);
  notice.hidden = !notice.children.length;
}

/** `stays` keeps it on screen until it is tapped, whatever page comes next. Gives a function that takes it down. */
export function notify(text, { link, isGood = false, stays = false } = {}) {
  const line = element("p", {}, link ? [text, " ", link] : [text]);
  if (stays) staying.push(line);
  notice.classList.toggle("good", isGood && !staying.length);
  show(stays ? [] : [line]);
  return () => {
    staying = staying.filter((other) => other !== line);
    show([]);
  };
}

export const clearNotice = () => show([]);

onPage(clearNotice);
on("click", "#notice", () => {
  staying = [];
  notice.hidden = true; // its link must stay in the page until the tap has been dealt with
});

const turnsThePage = (ctx) => Boolean(ctx?.request.headers["HX-Boosted"]);

/** If one fails there is nothing to say: Save will work, or will say why not. */
export const isPreviewOfReading = (ctx) => !turnsThePage(ctx) && ctx.sourceElement.closest("form[data-keep]") !== null;

const isSaving = (ctx) => ctx.request.method === "POST" && ctx.request.action !== "/scan";

document.addEventListener("htmx:config:request", ({ detail: { ctx } }) => {
  ctx.request.headers["Soilapp-Version"] = document.documentElement.dataset.version;
  ctx.pageTitle = document.querySelector("h1")?.textContent;
});

document.addEventListener("htmx:before:request", ({ detail: { ctx } }) => {
  if (!turnsThePage(ctx) && !isGoingBack(ctx)) return;
  underWay.add(ctx);
  setTimeout(() => {
    if (!underWay.has(ctx)) return;
    busy.textContent = isSaving(ctx) ? "Saving…" : "Waiting for the server…";
    busy.hidden = false;
  }, SLOW_MS);
});

document.addEventListener("htmx:finally:request", ({ detail: { ctx } }) => {
  underWay.delete(ctx);
  if (!underWay.size) busy.hidden = true;
});

/** Someone who moved on before the answer came would otherwise never learn that it was no. */
function tellOfUnseenRefusal(ctx) {
  const problem = new DOMParser().parseFromString(ctx.text, "text/html").querySelector(".problem p");
  if (!problem) return;
  notify(`“${ctx.pageTitle}” was not saved: ${problem.textContent.replace(/^Not saved: /, "")}`, { stays: true });
}

document.addEventListener("htmx:after:request", (event) => {
  const { ctx } = event.detail;
  const isLeft = !ctx.sourceElement.isConnected;
  const isStranger = !turnsThePage(ctx) && !ctx.response.headers.has("Soilapp-Reply"); // such as a hotspot's page
  if (isStranger || (ctx.response.status >= 400 && isPreviewOfReading(ctx))) {
    event.preventDefault();
  } else if (ctx.response.headers.has("Soilapp-Notice")) {
    event.preventDefault();
    notify(ctx.text, { stays: isLeft && isSaving(ctx) });
  } else if (ctx.response.status >= 500 || (turnsThePage(ctx) && ctx.response.status !== 204 && !isOurPage(ctx.text))) {
    event.preventDefault();
    notify("The server is not answering properly. Try again.");
  } else if (isLeft && turnsThePage(ctx) && isSaving(ctx) && !ctx.isKept && !ctx.response.raw.redirected) {
    tellOfUnseenRefusal(ctx);
  }
});

document.addEventListener("htmx:error", ({ detail: { ctx } }) => {
  if (!turnsThePage(ctx)) return;
  if (!isSaving(ctx)) {
    notify("The server cannot be reached.");
  } else if (ctx.sourceElement.isConnected) {
    notify("The server cannot be reached, so this may not be saved. What you typed is still here: try again.");
  } else {
    notify(`The server did not answer, so “${ctx.pageTitle}” may not be saved. Check it.`, { stays: true });
  }
});
