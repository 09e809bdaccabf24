// Shows what is waiting on this device, and what needs a person: in the bar, or in a page's own list.
import { applyChoice, isHeld, needsSignIn, reviewOf, updateReviews } from "./held-items.js";
import { makeCard } from "./card.js";
import * as outbox from "./items.js";
import { element, makeButton, on, onPage, refusalOnScreen } from "../page/dom.js";
import { isSignedIn } from "../accounts/person.js";
import { isPaused } from "./retries.js";

const COOKIE_SECONDS = 30_000_000; // nearly a year
const bar = document.getElementById("unsent");
const drawnCards = new WeakMap(); // for each list, its cards by their signatures
let sentCount = 0;

/** A reading is left out while its own form is sending it, or is showing why it was refused. */
function itemsToShow() {
  const keyOnScreen = refusalOnScreen();
  return outbox.list().filter((item) => {
    const isOnFirstTry = item.onItsWay && isPaused(item);
    return item.key !== keyOnScreen && !isOnFirstTry;
  });
}

function summaryText(items) {
  const refused = items.filter((item) => item.refusal);
  const waiting = items.filter((item) => !item.refusal);
  const unprotected = items.filter((item) => !outbox.isProtected(item));
  const sentences = [];
  if (refused.length) sentences.push(`Needs your attention: ${refused.length}.`);
  if (waiting.length) sentences.push(`Not yet saved or checked: ${waiting.length}.`);
  if (waiting.some((item) => item.url !== "/field")) sentences.push("Keep the specimen.");
  if (unprotected.length) {
    sentences.push(`Not protected: ${unprotected.length}.`);
    sentences.push("This device's storage is not working, so keep this page open.");
  } else if (!outbox.storageWorks()) {
    sentences.push("This device's storage is not working.");
    sentences.push("Readings are still sent, but one that has to wait is not protected.");
  }
  return sentences.join(" ");
}

/** The choice for a held item that the server is sure of, if there is one. */
function sureChoice(item) {
  if (!isHeld(item)) return;
  return reviewOf(item)?.choices.find((choice) => choice.isSure);
}

function saveAllRow(items) {
  const button = makeButton(`Save the ${items.length} that match, as shown`, () => {
    for (const item of items) {
      const choice = sureChoice(item);
      if (choice) applyChoice(item, choice);
    }
  });
  button.className = "primary";
  return element("li", { className: "buttons" }, [button]);
}

/** Text that changes whenever the item's card would. */
function cardSignature(item) {
  const review = reviewOf(item);
  return JSON.stringify([
    item.key,
    item.revision,
    item.refusal,
    item.delay,
    outbox.isProtected(item),
    review?.message,
    review?.choices?.map((choice) => [choice.words, choice.fields, choice.author]),
    needsSignIn(),
    isSignedIn(),
  ]);
}

/** A card that has not changed is left alone, with whatever is being typed into it. */
function drawList(list, items) {
  const oldCards = drawnCards.get(list) ?? new Map();
  const cards = new Map();
  for (const item of items) {
    const signature = cardSignature(item);
    cards.set(signature, oldCards.get(signature) ?? makeCard(item));
  }
  const isUnchanged = [...cards.keys()].join() === [...oldCards.keys()].join();
  if (isUnchanged) return;
  const rows = [...cards.values()];
  const sureItems = items.filter(sureChoice);
  if (sureItems.length > 1) rows.unshift(saveAllRow(sureItems));
  list.replaceChildren(...rows);
  drawnCards.set(list, cards);
}

function statusText(items, summary) {
  const allSent = sentCount && !items.length ? `All sent: ${sentCount} saved.` : "";
  if (!bar.hidden) return allSent; // the bar is showing the summary
  return `${allSent} ${summary}`.trim() || "Nothing is waiting on this device.";
}

/** The server reads this, so that a lab which comes to require HTTPS lets a plain-HTTP outbox empty first. */
function setUnsentCookie(items) {
  const seconds = items.length ? COOKIE_SECONDS : 0;
  document.cookie = `soilapp_unsent=1; path=/; samesite=lax; max-age=${seconds}`;
}

function render() {
  const items = itemsToShow();
  const summary = summaryText(items);
  const lists = document.querySelectorAll("[data-outbox-list]");
  const pageHasOwnList = lists.length > 1;
  bar.hidden = !summary || pageHasOwnList;
  if (bar.hidden) bar.open = false;
  bar.querySelector("summary").textContent = summary;
  for (const status of document.querySelectorAll("[data-outbox-status]")) {
    status.textContent = statusText(items, summary);
  }
  if (location.protocol === "http:") setUnsentCookie(items);

  const refused = items.filter((item) => item.refusal);
  const waiting = items.filter((item) => !item.refusal);
  for (const list of lists) {
    const isFolded = list.closest("details:not([open])");
    drawList(list, isFolded ? [] : [...refused, ...waiting]);
  }
}

function isListShowing() {
  return bar.open || document.querySelector("#page [data-outbox-list]") !== null;
}

document.addEventListener("soilapp:outbox", ({ detail }) => {
  if (detail?.saved && !detail.saved.wasFirstTry) sentCount += 1;
  render();
  updateReviews();
});

bar.addEventListener("toggle", () => {
  render();
  updateReviews({ force: bar.open });
});

on("click", "#unsent a:not([data-signs-in])", () => {
  bar.open = false;
});

document.addEventListener("soilapp:signed-in", () => {
  render();
  updateReviews({ force: true });
});

// Storage has not been read when the first page arrives. The list is drawn when it has been.
let isFirstPage = true;
onPage(() => {
  if (!isFirstPage) {
    render();
    updateReviews({ force: isListShowing() });
  }
  isFirstPage = false;
});
