// A reading goes into the outbox before it is sent, and leaves only when the server has answered it.
import * as outbox from "./outbox.js";
import { element, onPage } from "./page.js";

const PATIENCE_MS = 8000;

function itemFor(form, ctx) {
  const fields = [...ctx.request.body].filter(([name]) => name !== "csrf_token" && name !== "key");
  const typed = [...form.querySelectorAll("[data-keypad]")].map((input) => input.value).filter(Boolean).join(", ");
  const what = [document.title.replace(/ · soilapp$/, ""), typed].filter(Boolean).join(": ");
  return { key: form.elements.key.value, url: ctx.request.action, fields, what, link: location.pathname };
}

function showKept(form, item, signedOut) {
  const status = element("p", { role: "status", textContent: "Not yet saved or checked. Keep the specimen." });
  const onward = element("a", { className: "button", href: item.link, textContent: signedOut ? "Sign in" : "Go on" });
  const panel = element("div", { className: "card kept" }, [element("h2", { textContent: item.what }), status, onward]);
  form.replaceWith(panel);
  htmx.process(panel);
  document.addEventListener("soilapp:outbox", ({ detail }) => {
    if (detail?.saved?.key !== item.key) return;
    status.textContent = `Saved. ${detail.reply.message}`;
    panel.classList.remove("kept");
    onward.href = detail.reply.url;
  });
}

async function sendOrKeep(form, ctx, url, options) {
  const item = itemFor(form, ctx);
  const stored = await outbox.add({ ...item, onItsWay: true, heldUntil: Date.now() + PATIENCE_MS }, true).then(() => true, () => false);
  if (!stored) return fetch(url, options); // storage is off; if this fails too, the form stays on screen
  let response;
  try {
    response = await fetch(url, { ...options, signal: AbortSignal.timeout(PATIENCE_MS) });
    const text = await response.clone().text();
    if (response.ok && text.includes('id="page"')) {
      await outbox.drop(item.key);
      return response;
    }
  } catch {
    // no answer, or half of one
  }
  await outbox.update(item.key, (kept) => ({ ...kept, onItsWay: false, heldUntil: 0 }));
  navigator.storage?.persist?.();
  ctx.keptOnDevice = true;
  showKept(form, item, response?.status === 401);
  if (response?.status !== 401) document.dispatchEvent(new CustomEvent("soilapp:kept"));
  outbox.drain();
  return new Response(null, { status: 204, headers: { "HX-Push-Url": "false" } });
}

document.addEventListener("htmx:config:request", ({ detail: { ctx } }) => {
  const form = ctx.sourceElement;
  if (form.matches("form[data-keep]") && !ctx.request.body.has("later")) ctx.fetch = (url, options) => sendOrKeep(form, ctx, url, options);
});

onPage((page) => outbox.noteServerTime(page.dataset.now));
