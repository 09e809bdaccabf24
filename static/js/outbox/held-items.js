// Asks the server what the person who is signed in may do with the items that need attention.
// Its answer about one item is a "review": {held, message, choices, needsNoDecision}.
import * as outbox from "./items.js";
import { fetchWithTimeout } from "../page/timeouts.js";
import { currentPerson } from "../accounts/person.js";
import { sendOutbox, timesHeader } from "./retries.js";

const BATCH_SIZE = 100;
const TIMEOUT_MS = 20_000;
const reviews = new Map(); // by key, each with the revision that it is about
const retriedKeys = new Set(); // an item is sent again without a person only once
let lastQuestion = "";
let isAsking = false;
let isSignedOut = false;

export function needsSignIn() {
  return isSignedOut;
}

/** The review of the item as it now stands, if the server has given one. */
export function reviewOf(item) {
  const review = reviews.get(item.key);
  return review?.revision === item.revision ? review : undefined;
}

/** Whether a person must say under whom, or where, the item is to be saved. */
export function isHeld(item) {
  if (!item.refusal) return false;
  return Boolean(reviewOf(item)?.held ?? item.refusal.held);
}

export function applyChoice(item, choice) {
  outbox.revise(item.key, { url: choice.url, link: choice.link, fields: choice.fields, author: choice.author });
  sendOutbox();
}

function describeItem(item) {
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
    times: timesHeader(item),
  };
}

/** Gives the reviews of these items, by key. */
async function fetchReviews(items) {
  const body = new URLSearchParams({
    csrf_token: document.querySelector("[name=csrf_token]")?.value ?? "",
    items: JSON.stringify(items.map(describeItem)),
  });
  const options = { method: "POST", body, headers: { "HX-Request": "true" } };
  let answer = await fetchWithTimeout(TIMEOUT_MS, "/outbox/choices", options);
  const freshToken = answer.response.headers.get("Soilapp-Csrf");
  if (freshToken) {
    body.set("csrf_token", freshToken);
    answer = await fetchWithTimeout(TIMEOUT_MS, "/outbox/choices", options);
  }
  isSignedOut = answer.response.status === 401;
  return isSignedOut ? {} : JSON.parse(answer.text);
}

/** Notes the review, and sends a held item again if there is nothing for a person to decide. */
function applyReview(item, review) {
  if (!review) {
    reviews.delete(item.key);
    return;
  }
  reviews.set(item.key, { ...review, revision: item.revision });
  const isUnchanged = outbox.get(item.key)?.revision === item.revision;
  if (!isUnchanged || !item.refusal.held || retriedKeys.has(item.key)) return;
  if (!review.held) {
    // The reason for holding it has gone: for example, the server has the right lab's data again.
    retriedKeys.add(item.key);
    outbox.revise(item.key, {});
    sendOutbox();
  } else if (review.needsNoDecision && review.choices.length === 1) {
    retriedKeys.add(item.key);
    applyChoice(item, review.choices[0]);
  }
}

/** Asks only if the items or the person have changed since last time, unless `force` is set. */
export async function updateReviews({ force = false } = {}) {
  if (force) lastQuestion = "";
  const items = outbox.list().filter((item) => item.refusal);
  const revisions = items.map((item) => [item.key, item.revision]);
  const question = JSON.stringify([currentPerson()?.token, revisions]);
  if (isAsking || !items.length || question === lastQuestion) return;
  isAsking = true;
  lastQuestion = question;
  try {
    for (let start = 0; start < items.length; start += BATCH_SIZE) {
      const batch = items.slice(start, start + BATCH_SIZE);
      const fetched = await fetchReviews(batch);
      for (const item of batch) {
        applyReview(item, fetched[item.key]);
      }
    }
  } catch {
    lastQuestion = ""; // so that the outbox's next sync asks again
    return;
  } finally {
    isAsking = false;
  }
  outbox.announce();
}
