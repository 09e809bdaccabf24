// The first try at sending a form marked `data-keep`, while the person waits. It is in the outbox before it is sent.
//
// It leaves these notes on htmx's `ctx`, some of them for other modules:
//   isKept              the form is going through the outbox
//   keptOnDevice        there is no next page, so a panel has taken the form's place
//   turnedOutToBeScan   the server found a barcode in place of a mass
//   refused             the item's key, and the server's refusal
import { shownPath } from "../page/back-button.js";
import { clearNotice, notify } from "../page/notice.js";
import * as outbox from "./items.js";
import { element, isOurPage, onHtmx, refusalOnScreen } from "../page/dom.js";
import { fetchWithTimeout } from "../page/timeouts.js";
import { isAnotherPageComing, takeMissedScan } from "../instruments/scan.js";
import { parseReply, sendOutbox } from "./retries.js";
import { notifyTooSoon } from "../instruments/unsaved-figures.js";

const TIMEOUT_MS = 8000;
const INSTRUMENTS = ["balance", "oven", "caliper"];
const figuresBeingSaved = new WeakMap(); // by form

/** A response that makes htmx leave the page and the address as they are. */
function noNewPage() {
  return new Response(null, { status: 204, headers: { "HX-Push-Url": "false" } });
}

function instrumentNames(form) {
  const names = {};
  for (const name of INSTRUMENTS) {
    const chosen = form.querySelector(`[name=${name}] :checked, label:has([name=${name}]:checked)`);
    const text = chosen?.textContent.trim();
    if (text) names[name] = text;
  }
  return names;
}

function typedFields(form) {
  const fields = [];
  for (const input of form.querySelectorAll("input:not([type=hidden], [type=radio], [type=checkbox])")) {
    if (!input.value) continue;
    const label = input.getAttribute("aria-label") ?? input.labels[0].textContent;
    fields.push({ name: input.name, type: input.type, label: input.name === "mass" ? "Mass, g" : label });
  }
  return fields;
}

function keypadInputs(form) {
  return [...form.querySelectorAll("[data-keypad]")];
}

function figuresIn(form) {
  const values = keypadInputs(form).map((input) => input.value);
  return values.filter(Boolean).join(", ");
}

function itemFor(form, ctx) {
  const title = document.title.replace(/ · soilapp$/, "");
  return {
    key: form.elements.key.value,
    url: ctx.request.action,
    fields: [...ctx.request.body].filter(([name]) => name !== "csrf_token" && name !== "key"),
    what: [title, figuresIn(form)].filter(Boolean).join(": "),
    names: { ...JSON.parse(form.dataset.keep || "{}"), ...instrumentNames(form) },
    editable: typedFields(form),
    link: shownPath(),
  };
}

/** Someone who has seen a refusal, and saves the same step again, has put the new figure in place of the old. */
function itemsReplacedBy(item) {
  const version = outbox.fieldValue(item, "version");
  return outbox.list().filter((old) => {
    const isSameStep = old.key === refusalOnScreen() || outbox.fieldValue(old, "version") === version;
    const isSameThing = old.url === item.url && old.names?.tin === item.names.tin;
    return old.wasShown && isSameThing && isSameStep && old.key !== item.key;
  });
}

function statusText(item) {
  if (!item) return "It is no longer waiting on this device.";
  if (item.refusal) return `Not saved. ${item.refusal.message} It is under “Needs your attention”, above.`;
  let text = "Not yet saved or checked. Keep the specimen.";
  if (item.delay?.message) text += ` ${item.delay.message}`;
  if (!outbox.isProtected(item)) text += " This device could not store it: write it down, and keep this page open.";
  return text;
}

/** The panel takes the form's place when there is no next page to show, and follows the item until it is saved. */
function showPanel(form, item, savedReply) {
  const heading = element("h2", { textContent: item.what });
  const status = element("p");
  status.setAttribute("role", "status");
  const link = element("a", { className: "button", href: item.link, textContent: "Go on" });
  const panel = element("div", { className: "card kept" }, [heading, status, link]);

  function showSaved(reply) {
    document.removeEventListener("soilapp:outbox", update);
    status.textContent = `Saved. ${reply.message}`;
    panel.classList.remove("kept");
    link.href = reply.url;
  }

  function update({ detail }) {
    if (!panel.isConnected) {
      document.removeEventListener("soilapp:outbox", update);
    } else if (detail?.saved?.key === item.key) {
      showSaved(detail.reply);
    } else {
      status.textContent = statusText(outbox.get(item.key));
    }
  }

  form.replaceWith(panel);
  htmx.process(panel);
  if (savedReply) {
    showSaved(savedReply);
  } else {
    status.textContent = statusText(outbox.get(item.key));
    document.addEventListener("soilapp:outbox", update);
  }
}

function carryOnWithoutServer(form, ctx, item, { savedReply, isOffline }) {
  ctx.keptOnDevice = true;
  if (!form.isConnected) return noNewPage();
  showPanel(form, item, savedReply);
  if (isOffline) document.dispatchEvent(new CustomEvent("soilapp:kept"));
  return noNewPage();
}

/** The response that follows a save, or null if the server did not send it. */
async function fetchNextPage(form, url, headers) {
  if (!form.isConnected) return noNewPage();
  const answer = await fetchWithTimeout(TIMEOUT_MS, url, { headers }).catch(() => null);
  if (!answer || !isOurPage(answer.text)) return null;
  return answer.response;
}

/** Stands in for htmx's `fetch`, and gives the response that htmx is to show. */
async function sendOrKeep(form, ctx, url, options) {
  const item = itemFor(form, ctx);
  const replacedItems = itemsReplacedBy(item);
  outbox.add({ ...item, onItsWay: true, heldUntil: Date.now() + TIMEOUT_MS });

  const headers = { ...options.headers, "Soilapp-Kept": "1" };
  const answer = await fetchWithTimeout(TIMEOUT_MS, url, { ...options, headers }).catch(() => null);
  const reply = parseReply(answer?.text);
  const refusal = parseReply(answer?.response.headers.get("Soilapp-Refusal"));

  // Until the server has read it, it may be a barcode, which replaces nothing.
  if (reply?.saved || refusal) replacedItems.forEach((old) => outbox.discard(old.key));
  if (reply?.saved) {
    outbox.markSaved({ ...item, wasFirstTry: true }, reply);
    const nextPage = await fetchNextPage(form, reply.url, options.headers);
    if (nextPage) return nextPage;
    return carryOnWithoutServer(form, ctx, item, { savedReply: reply, isOffline: true });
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

  // There was no answer, or the sign-in has run out. Later tries need no sign-in.
  outbox.update(item.key, { onItsWay: false, heldUntil: 0 });
  navigator.storage?.persist?.();
  sendOutbox();
  return carryOnWithoutServer(form, ctx, item, { isOffline: !answer || answer.response.status >= 500 });
}

function hasReading(form, body) {
  if (body.has("later")) return false;
  if (body.get("line")) return true; // from a balance on a serial port
  const inputs = keypadInputs(form);
  return !inputs.length || inputs.some((input) => input.value.trim());
}

/** The same figure after a scan is no second tap: it may be the next tin's. */
function isSecondTap(form) {
  if (!figuresBeingSaved.has(form)) return false;
  const figures = figuresIn(form);
  if (!figures) return true;
  return figures === figuresBeingSaved.get(form) && !isAnotherPageComing();
}

/** Whether the reading may be meant for something other than what is on screen. If so, the person is told. */
function refuseIfForAnother(form) {
  if (isAnotherPageComing() || figuresBeingSaved.has(form)) {
    notifyTooSoon(figuresIn(form) || "This");
    for (const input of form.querySelectorAll("[data-mass]")) {
      input.value = "";
    }
    return true;
  }
  if (!takeMissedScan()) return false;
  const subject = document.querySelector("h1").textContent;
  notify(`Not saved yet: the last scan did not open, and this is still ${subject}. If that is right, save again.`);
  return true;
}

onHtmx("config:request", (ctx, event) => {
  const form = ctx.sourceElement;
  if (!form.matches("form[data-keep]")) return;
  if (isSecondTap(form)) {
    event.preventDefault();
    return;
  }
  if (!hasReading(form, ctx.request.body)) return;
  if (refuseIfForAnother(form)) {
    event.preventDefault();
    return;
  }
  clearNotice();
  figuresBeingSaved.set(form, figuresIn(form));
  for (const input of keypadInputs(form)) {
    input.defaultValue = input.value; // so that unsaved-figures.js does not count it as unsaved
  }
  ctx.isKept = true;
  ctx.fetch = (url, options) => sendOrKeep(form, ctx, url, options);
});

// A refused reading stays in the outbox. The bar leaves it out only while its own form is showing the refusal.
onHtmx("finally:request", (ctx) => {
  if (ctx.isKept) figuresBeingSaved.delete(ctx.sourceElement);
  if (!ctx.refused) return;
  const { key, refusal } = ctx.refused;
  const wasShown = ctx.status === "swapped";
  if (wasShown) document.querySelector("main .problem")?.setAttribute("data-shows-refusal", key);
  outbox.update(key, { refusal, wasShown, onItsWay: false, heldUntil: 0 });
});
