// Signing in again over the page, so that what was typed on it stays; and signing out.
import { recall, remember } from "../page/local-storage.js";
import { isPreviewOfReading, notify } from "../page/notice.js";
import * as outbox from "../outbox/items.js";
import { element, on, showDialog } from "../page/dom.js";
import { fetchWithin, within } from "../page/timeouts.js";
import { author, believe, forgetTheLab } from "./person.js";

const PATIENCE_MS = 15_000;
const parse = (html) => new DOMParser().parseFromString(html, "text/html");

export function signInLink(textContent, className = "") {
  const link = element("a", { href: "/sign-in", textContent, className });
  link.setAttribute("hx-boost", "false");
  link.setAttribute("data-signs-in", "");
  return link;
}

function useCsrfToken(token) {
  for (const input of document.querySelectorAll("[name=csrf_token]")) input.value = token;
}

function signedIn(freshPage) {
  useCsrfToken(freshPage.querySelector("[name=csrf_token]").value);
  believe(freshPage);
  document.dispatchEvent(new CustomEvent("soilapp:signed-in"));
  notify(`Signed in as ${author().name}. What you typed is still here: you can save it now.`, { isGood: true });
}

/** Fetches the form, or sends it, and shows what comes back. */
async function exchange(dialog, url, options) {
  const answer = await fetchWithin(PATIENCE_MS, url, options).catch(() => null);
  const reply = parse(answer?.text ?? "");
  const freshPage = reply.querySelector("#page[data-token]");
  const form = reply.querySelector("body > form");
  if (freshPage && answer.response.redirected) {
    dialog.close();
    signedIn(freshPage);
  } else if (form) {
    dialog.replaceChildren(form);
    form.elements[form.elements.login.value ? "password" : "login"].focus();
  } else {
    dialog.close();
    notify("Not signed in: the server did not answer properly.", { link: signInLink("Try again") });
  }
}

on("click", "[data-signs-in]", (_, event) => {
  event.preventDefault();
  const onThisPage = location.pathname === "/sign-in" && document.querySelector("main [name=login]");
  if (onThisPage) return onThisPage.focus();
  const dialog = showDialog("Sign in", [element("p", { textContent: "Waiting for the server…" })]);
  dialog.addEventListener("submit", (submission) => {
    submission.preventDefault();
    const form = submission.target;
    if (form.hasAttribute("aria-busy")) return;
    form.setAttribute("aria-busy", "true");
    exchange(dialog, form.action, { method: "POST", body: new URLSearchParams(new FormData(form)) });
  });
  exchange(dialog, "/sign-in?over=1&again=1");
});

/** A page that was opened under an earlier sign-in takes the present one's token, and sends its form again. */
async function fetchWithFreshToken(url, options) {
  const response = await fetch(url, options);
  const token = response.headers.get("Soilapp-Csrf");
  if (!token) return response;
  useCsrfToken(token);
  options.body.set("csrf_token", token);
  return fetch(url, options);
}

document.addEventListener("htmx:before:request", ({ detail: { ctx } }) => {
  if (ctx.request.method === "POST" && !ctx.isKept) ctx.fetch = fetchWithFreshToken;
});

document.addEventListener("htmx:after:request", ({ detail: { ctx } }) => {
  if (ctx.response.headers.get("Soilapp-Notice") !== "sign in" || isPreviewOfReading(ctx)) return;
  const words = ctx.request.headers["HX-Boosted"] ? ctx.text : "You are no longer signed in. What you have typed stays here.";
  notify(words, { link: signInLink("Sign in") });
});

function mayLeave(items) {
  if (!items.length) return true;
  const fate = items.every(outbox.isProtected)
    ? "They stay on this device, and are sent when they can be."
    : "This device could not store them, so signing out loses them.";
  return confirm(`Not yet saved: ${items.length}. ${fate} Sign out?`);
}

on("submit", "[data-signs-out]", async (form, event) => {
  event.preventDefault();
  if (form.hasAttribute("aria-busy") || !mayLeave(outbox.list())) return;
  form.setAttribute("aria-busy", "true");
  const options = { method: "POST", body: new URLSearchParams(new FormData(form)), headers: { "HX-Request": "true" } };
  const response = await within(PATIENCE_MS, fetchWithFreshToken(form.action, options)).catch(() => null);
  form.removeAttribute("aria-busy");
  if (!response?.redirected && response?.status !== 401) {
    return notify("You are still signed in: the server did not answer properly. Try again when it does.");
  }
  remember("signed out", true);
  await within(PATIENCE_MS, forgetTheLab()).catch(() => {});
  location.assign("/sign-in");
});

// Back must not bring up a page of someone who has signed out.
addEventListener("pageshow", ({ persisted }) => {
  const wasSignedIn = document.getElementById("page").dataset.token;
  if (persisted && wasSignedIn && !recall("person") && outbox.list().every(outbox.isProtected)) location.reload();
});
