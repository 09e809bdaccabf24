// Asks the server what the person who is signed in may do with the items that need attention.
import * as outbox from "./items.js";
import { fetchWithin } from "../page/timeouts.js";
import { author } from "../accounts/person.js";
import { drain, times } from "./retries.js";

const AT_ONCE = 100;
const PATIENCE_MS = 20_000;
const reviews = new Map(); // by key, with the revision that it is about
const retried = new Set(); // keys
let askedAbout = "";
let isAsking = false;
let isSignedOut = false;

export const needsSignIn = () => isSignedOut;

/** {held, message, choices}, if the server has said. */
export function reviewOf(item) {
  const review = reviews.get(item.key);
  return review?.revision === item.revision ? review : undefined;
}

export function choose(item, choice) {
  outbox.revise(item.key, { url: choice.url, link: choice.link, fields: choice.fields, author: choice.author });
  drain();
}

function described(item) {
  return {
    key: item.key,
    url: item.url,
    fields: item.fields,
    what: item.what,
    names: item.names ?? {},
    token: item.author?.token ?? "unsigned",
    authorId: item.author?.id ?? "",
    authorName: item.author?.name ?? "",
    helper: item.helper ?? "",
    times: times(item),
  };
}

async function ask(items) {
  const csrfToken = document.querySelector("[name=csrf_token]")?.value ?? "";
  const body = new URLSearchParams({ csrf_token: csrfToken, items: JSON.stringify(items.map(described)) });
  const post = () => fetchWithin(PATIENCE_MS, "/outbox/choices", { method: "POST", body, headers: { "HX-Request": "true" } });
  let answer = await post();
  const freshToken = answer.response.headers.get("Soilapp-Csrf");
  if (freshToken) {
    body.set("csrf_token", freshToken);
    answer = await post();
  }
  isSignedOut = answer.response.status === 401;
  return isSignedOut ? {} : JSON.parse(answer.text);
}

function actOn(item, review) {
  if (!review) return reviews.delete(item.key);
  reviews.set(item.key, { ...review, revision: item.revision });
  const isUnchanged = outbox.get(item.key)?.revision === item.revision;
  if (!isUnchanged || !item.refusal.held || retried.has(item.key)) return;
  if (!review.held) {
    retried.add(item.key); // the right lab is back
    outbox.revise(item.key, {});
    drain();
  } else if (review.needsNoDecision && review.choices.length === 1) {
    retried.add(item.key);
    choose(item, review.choices[0]);
  }
}

/** Asks only if the items or the person have changed since last time, unless told to ask `again`. */
export async function review(again = false) {
  if (again) askedAbout = "";
  const items = outbox.list().filter((item) => item.refusal);
  const subject = JSON.stringify([author()?.token, items.map((item) => [item.key, item.revision])]);
  if (isAsking || !items.length || subject === askedAbout) return;
  isAsking = true;
  askedAbout = subject;
  try {
    for (let start = 0; start < items.length; start += AT_ONCE) {
      const some = items.slice(start, start + AT_ONCE);
      const found = await ask(some);
      for (const item of some) actOn(item, found[item.key]);
    }
  } catch {
    askedAbout = ""; // the outbox's next look tries again
    return;
  } finally {
    isAsking = false;
  }
  document.dispatchEvent(new CustomEvent("soilapp:outbox"));
}
