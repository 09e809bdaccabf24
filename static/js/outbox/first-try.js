// The first try at sending a reading, while its person waits. It is in the outbox before it is sent.
import { shownPath } from "../page/back-button.js";
import { clearNotice, notify } from "../page/notice.js";
import * as outbox from "./items.js";
import { element, isOurPage, refusalOnScreen } from "../page/dom.js";
import { fetchWithin, readReply } from "../page/timeouts.js";
import { isAnotherPageComing, takeMissedScan } from "../instruments/scan.js";
import { drain } from "./retries.js";
import { tellItCameTooSoon } from "../instruments/unsaved-figures.js";

const PATIENCE_MS = 8000;
const INSTRUMENTS = ["balance", "oven", "caliper"];
const saving = new WeakMap(); // for each form, the figures that are on their way

const noNewPage = () => new Response(null, { status: 204, headers: { "HX-Push-Url": "false" } });

function instrumentNames(form) {
  const names = {};
  for (const name of INSTRUMENTS) {
    const chosen = form.querySelector(`[name=${name}] :checked, label:has([name=${name}]:checked)`);
    if (chosen?.textContent.trim()) names[name] = chosen.textContent.trim();
  }
  return names;
}

function typedInto(form) {
  const inputs = [...form.querySelectorAll("input:not([type=hidden], [type=radio], [type=checkbox])")];
  return inputs.filter((input) => input.value).map((input) => {
    const label = input.getAttribute("aria-label") ?? input.labels[0].textContent;
    return { name: input.name, type: input.type, label: input.name === "mass" ? "Mass, g" : label };
  });
}

const figuresIn = (form) => [...form.querySelectorAll("[data-keypad]")].map((input) => input.value).filter(Boolean).join(", ");

function itemFor(form, ctx) {
  return {
    key: form.elements.key.value,
    url: ctx.request.action,
    fields: [...ctx.request.body].filter(([name]) => name !== "csrf_token" && name !== "key"),
    what: [document.title.replace(/ · soilapp$/, ""), figuresIn(form)].filter(Boolean).join(": "),
    names: { ...JSON.parse(form.dataset.keep || "{}"), ...instrumentNames(form) },
    editable: typedInto(form),
    link: shownPath(),
  };
}

/** Someone who has seen a refusal, and saves the same step again, has put the new figure in place of the old. */
function whatItReplaces(item) {
  const onScreen = refusalOnScreen();
  return outbox.list().filter((old) => {
    const isSameStep = old.key === onScreen || outbox.valueOf(old, "version") === outbox.valueOf(item, "version");
    const isSameThing = old.url === item.url && old.names?.tin === item.names.tin;
    return old.wasShown && isSameThing && isSameStep && old.key !== item.key;
  });
}

function stateInWords(item) {
  if (!item) return "It is no longer waiting on this device.";
  if (item.refusal) return `Not saved. ${item.refusal.message} It is under “Needs your attention”, above.`;
  const words = ["Not yet saved or checked. Keep the specimen.", item.delay?.message];
  if (!outbox.isProtected(item)) words.push("This device could not store it: write it down, and keep this page open.");
  return words.filter(Boolean).join(" ");
}

/** Takes the form's place, when there is no next page to show. */
function showPanel(form, item, savedReply) {
  const status = element("p");
  status.setAttribute("role", "status");
  const onward = element("a", { className: "button", href: item.link, textContent: "Go on" });
  const panel = element("div", { className: "card kept" }, [element("h2", { textContent: item.what }), status, onward]);

  function follow({ detail }) {
    const isSaved = detail?.saved?.key === item.key;
    if (isSaved || !panel.isConnected) document.removeEventListener("soilapp:outbox", follow);
    status.textContent = isSaved ? `Saved. ${detail.reply.message}` : stateInWords(outbox.get(item.key));
    if (!isSaved) return;
    panel.classList.remove("kept");
    onward.href = detail.reply.url;
  }

  form.replaceWith(panel);
  htmx.process(panel);
  document.addEventListener("soilapp:outbox", follow);
  follow({ detail: savedReply && { saved: item, reply: savedReply } });
}

function carryOnWithoutServer(form, ctx, item, { savedReply, isOffline }) {
  ctx.keptOnDevice = true;
  if (!form.isConnected) return noNewPage();
  showPanel(form, item, savedReply);
  if (isOffline) document.dispatchEvent(new CustomEvent("soilapp:kept"));
  return noNewPage();
}

async function nextPage(form, url, { headers }) {
  if (!form.isConnected) return noNewPage();
  const answer = await fetchWithin(PATIENCE_MS, url, { headers }).catch(() => null);
  return answer && isOurPage(answer.text) ? answer.response : null;
}

async function sendOrKeep(form, ctx, url, options) {
  const item = itemFor(form, ctx);
  const replaced = whatItReplaces(item);
  outbox.add({ ...item, onItsWay: true, heldUntil: Date.now() + PATIENCE_MS });

  const headers = { ...options.headers, "Soilapp-Kept": "1" };
  const answer = await fetchWithin(PATIENCE_MS, url, { ...options, headers }).catch(() => null);
  const reply = answer && readReply(answer.text);
  const refusal = answer && readReply(answer.response.headers.get("Soilapp-Refusal"));
  // Until the server has read it, it may be a barcode, which replaces nothing.
  if (reply?.saved || refusal) replaced.forEach(({ key }) => outbox.discard(key));
  if (reply?.saved) {
    outbox.saved({ ...item, wasFirstTry: true }, reply);
    return (await nextPage(form, reply.url, options))
      ?? carryOnWithoutServer(form, ctx, item, { savedReply: reply, isOffline: true });
  }
  if (reply?.scan) {
    outbox.discard(item.key);
    ctx.turnedOutToBeScan = true;
    return fetch(reply.url, { headers: options.headers, signal: options.signal });
  }
  if (refusal) {
    ctx.refused = { key: item.key, refusal };
    return answer.response;
  }
  // There was no answer, or the sign-in has run out. The outbox needs none.
  outbox.update(item.key, { onItsWay: false, heldUntil: 0 });
  navigator.storage?.persist?.();
  drain();
  return carryOnWithoutServer(form, ctx, item, { isOffline: !answer || answer.response.status >= 500 });
}

function hasReading(form, body) {
  const figures = [...form.querySelectorAll("[data-keypad]")];
  return !body.has("later") && (!figures.length || figures.some((input) => input.value.trim()) || body.get("line"));
}

/** The same figure after a scan is no second tap: it may be the next tin's. */
function isSecondTap(form) {
  if (!saving.has(form)) return false;
  const figures = figuresIn(form);
  return !figures || (figures === saving.get(form) && !isAnotherPageComing());
}

/** Whether it may be meant for something other than what is on screen. If so, its person is told. */
function mayBeForAnother(form) {
  if (isAnotherPageComing() || saving.has(form)) {
    tellItCameTooSoon(figuresIn(form) || "This");
    for (const input of form.querySelectorAll("[data-mass]")) input.value = "";
    return true;
  }
  if (!takeMissedScan()) return false;
  const subject = document.querySelector("h1").textContent;
  notify(`Not saved yet: the last scan did not open, and this is still ${subject}. If that is right, save again.`);
  return true;
}

document.addEventListener("htmx:config:request", (event) => {
  const { ctx } = event.detail;
  const form = ctx.sourceElement;
  if (!form.matches("form[data-keep]")) return;
  if (isSecondTap(form)) return event.preventDefault();
  if (!hasReading(form, ctx.request.body)) return;
  if (mayBeForAnother(form)) return event.preventDefault();
  clearNotice();
  saving.set(form, figuresIn(form));
  for (const input of form.querySelectorAll("[data-keypad]")) input.defaultValue = input.value; // see unsaved-figures.js
  ctx.isKept = true;
  ctx.fetch = (url, options) => sendOrKeep(form, ctx, url, options);
});

// A refused reading stays in the outbox. The bar leaves it out only while its own form is showing the refusal.
document.addEventListener("htmx:finally:request", ({ detail: { ctx } }) => {
  if (ctx.isKept) saving.delete(ctx.sourceElement);
  if (!ctx.refused) return;
  const { key, refusal } = ctx.refused;
  const wasShown = ctx.status === "swapped";
  if (wasShown) document.querySelector("main .problem")?.setAttribute("data-shows-refusal", key);
  outbox.update(key, { refusal, wasShown, onItsWay: false, heldUntil: 0 });
});
