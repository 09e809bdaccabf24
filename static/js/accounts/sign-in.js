// Signing in again over the page, so that what was typed on it stays; and signing out.
import { recall, remember } from "../page/local-storage.js";
import { isPreviewOfReading, notify } from "../page/notice.js";
import * as outbox from "../outbox/items.js";
import { element, on, onHtmx, parseHtml, showDialog, turnsThePage } from "../page/dom.js";
import { fetchWithTimeout, withTimeout } from "../page/timeouts.js";
import { currentPerson, forgetLabData, learnFromPage } from "./person.js";

const TIMEOUT_MS = 15_000;

export function signInLink(textContent, className = "") {
  const link = element("a", { href: "/sign-in", textContent, className });
  link.setAttribute("hx-boost", "false");
  link.setAttribute("data-signs-in", "");
  return link;
}

function useCsrfToken(token) {
  for (const input of document.querySelectorAll("[name=csrf_token]")) {
    input.value = token;
  }
}

function finishSignIn(freshPage) {
  useCsrfToken(freshPage.querySelector("[name=csrf_token]").value);
  learnFromPage(freshPage);
  document.dispatchEvent(new CustomEvent("soilapp:signed-in"));
  notify(`Signed in as ${currentPerson().name}. What you typed is still here: you can save it now.`, { isGood: true });
}

/** Fetches the sign-in form, or sends it, and shows what comes back. */
async function fetchIntoDialog(dialog, url, options) {
  const answer = await fetchWithTimeout(TIMEOUT_MS, url, options).catch(() => null);
  const reply = parseHtml(answer?.text ?? "");
  const freshPage = reply.querySelector("#page[data-token]");
  const form = reply.querySelector("body > form");
  if (freshPage && answer.response.redirected) {
    dialog.close();
    finishSignIn(freshPage);
  } else if (form) {
    dialog.replaceChildren(form);
    const { login, password } = form.elements;
    const input = login.value ? password : login;
    input.focus();
  } else {
    dialog.close();
    notify("Not signed in: the server did not answer properly.", { link: signInLink("Try again") });
  }
}

function showSignInDialog() {
  const dialog = showDialog("Sign in", [element("p", { textContent: "Waiting for the server…" })]);
  dialog.addEventListener("submit", (event) => {
    event.preventDefault();
    const form = event.target;
    if (form.hasAttribute("aria-busy")) return;
    form.setAttribute("aria-busy", "true");
    const body = new URLSearchParams(new FormData(form));
    fetchIntoDialog(dialog, form.action, { method: "POST", body });
  });
  fetchIntoDialog(dialog, "/sign-in?over=1&again=1");
}

on("click", "[data-signs-in]", (link, event) => {
  event.preventDefault();
  const login = document.querySelector("main [name=login]");
  if (location.pathname === "/sign-in" && login) {
    login.focus();
  } else {
    showSignInDialog();
  }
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

onHtmx("before:request", (ctx) => {
  if (ctx.request.method === "POST" && !ctx.isKept) ctx.fetch = fetchWithFreshToken;
});

onHtmx("after:request", (ctx) => {
  if (ctx.response.headers.get("Soilapp-Notice") !== "sign in" || isPreviewOfReading(ctx)) return;
  const text = turnsThePage(ctx) ? ctx.text : "You are no longer signed in. What you have typed stays here.";
  notify(text, { link: signInLink("Sign in") });
});

/** Asks first if anything is still in the outbox. */
function confirmSignOut() {
  const items = outbox.list();
  if (!items.length) return true;
  const warning = items.every(outbox.isProtected)
    ? "They stay on this device, and are sent when they can be."
    : "This device could not store them, so signing out loses them.";
  return confirm(`Not yet saved: ${items.length}. ${warning} Sign out?`);
}

on("submit", "[data-signs-out]", async (form, event) => {
  event.preventDefault();
  if (form.hasAttribute("aria-busy") || !confirmSignOut()) return;
  form.setAttribute("aria-busy", "true");
  const body = new URLSearchParams(new FormData(form));
  const options = { method: "POST", body, headers: { "HX-Request": "true" } };
  const response = await withTimeout(TIMEOUT_MS, fetchWithFreshToken(form.action, options)).catch(() => null);
  form.removeAttribute("aria-busy");
  if (!response?.redirected && response?.status !== 401) {
    notify("You are still signed in: the server did not answer properly. Try again when it does.");
    return;
  }
  remember("signed out", true);
  await withTimeout(TIMEOUT_MS, forgetLabData()).catch(() => {});
  location.assign("/sign-in");
});

// Back must not bring up a page of someone who has signed out, unless that page holds the only copy of a reading.
addEventListener("pageshow", (event) => {
  const wasSignedIn = document.getElementById("page").dataset.token;
  if (!event.persisted || !wasSignedIn || recall("person")) return;
  if (outbox.list().every(outbox.isProtected)) location.reload();
});
