// Shows what is waiting on this device, and what needs a person: in the bar, or in a page's own list.
import { choose, needsSignIn, review, reviewOf } from "./held-items.js";
import { card, isHeld } from "./card.js";
import * as outbox from "./items.js";
import { element, on, onPage, refusalOnScreen } from "../page/dom.js";
import { isSignedIn } from "../accounts/person.js";
import { isPaused } from "./retries.js";

const bar = document.getElementById("unsent");
const drawn = new WeakMap(); // for each list, its cards by what they show
let sent = 0;

/** A reading is left out for as long as its own form speaks for it. */
function itemsToShow() {
  const onScreen = refusalOnScreen();
  return outbox.list().filter((item) => item.key !== onScreen && !(item.onItsWay && isPaused(item)));
}

function summary(items) {
  const refused = items.filter((item) => item.refusal);
  const waiting = items.filter((item) => !item.refusal);
  const exposed = items.filter((item) => !outbox.isProtected(item));
  const words = [];
  if (refused.length) words.push(`Needs your attention: ${refused.length}.`);
  if (waiting.length) words.push(`Not yet saved or checked: ${waiting.length}.`);
  if (waiting.some((item) => item.url !== "/field")) words.push("Keep the specimen.");
  if (exposed.length) {
    words.push(`Not protected: ${exposed.length}. This device's storage is not working, so keep this page open.`);
  } else if (!outbox.storageWorks()) {
    words.push("This device's storage is not working. Readings are still sent, but one that has to wait is not protected.");
  }
  return words.join(" ");
}

function saveAllButton(items) {
  const sureChoice = (item) => isHeld(item) && reviewOf(item)?.choices.find((choice) => choice.isSure);
  const sure = items.filter(sureChoice);
  if (sure.length < 2) return [];
  const button = element("button", { type: "button", className: "primary", textContent: `Save the ${sure.length} that match, as shown` });
  button.onclick = () => sure.forEach((item) => sureChoice(item) && choose(item, sureChoice(item)));
  return [element("li", { className: "buttons" }, [button])];
}

/** A card that has not changed is left alone, with whatever is being typed into it. */
function draw(list, items) {
  const before = drawn.get(list) ?? new Map();
  const cards = new Map();
  for (const item of items) {
    const choices = reviewOf(item)?.choices?.map((choice) => [choice.words, choice.fields, choice.author]);
    const shows = JSON.stringify([
      item.key, item.revision, item.refusal, item.delay, outbox.isProtected(item),
      reviewOf(item)?.message, choices, needsSignIn(), isSignedIn(),
    ]);
    cards.set(shows, before.get(shows) ?? card(item));
  }
  if ([...cards.keys()].join() === [...before.keys()].join()) return;
  list.replaceChildren(...saveAllButton(items), ...cards.values());
  drawn.set(list, cards);
}

function render() {
  const items = itemsToShow();
  const words = summary(items);
  const lists = [...document.querySelectorAll("[data-outbox-list]")];
  bar.hidden = !words || lists.length > 1;
  if (bar.hidden) bar.open = false;
  bar.querySelector("summary").textContent = words;
  const allSent = sent && !items.length ? `All sent: ${sent} saved.` : "";
  for (const status of document.querySelectorAll("[data-outbox-status]")) {
    // The bar, where it shows, has said the rest.
    status.textContent = bar.hidden ? `${allSent} ${words}`.trim() || "Nothing is waiting on this device." : allSent;
  }
  // The server reads this, so that a lab which comes to require HTTPS lets a plain-HTTP outbox empty first.
  if (location.protocol === "http:") document.cookie = `soilapp_unsent=1; path=/; samesite=lax; max-age=${items.length ? 3e7 : 0}`;
  const inOrder = [...items.filter((item) => item.refusal), ...items.filter((item) => !item.refusal)];
  for (const list of lists) draw(list, list.closest("details:not([open])") ? [] : inOrder);
}

const isListShowing = () => bar.open || document.querySelector("#page [data-outbox-list]") !== null;

document.addEventListener("soilapp:outbox", ({ detail }) => {
  if (detail?.saved && !detail.saved.wasFirstTry) sent += 1;
  render();
  review();
});

bar.addEventListener("toggle", () => {
  render();
  review(bar.open);
});

on("click", "#unsent a:not([data-signs-in])", () => (bar.open = false));
document.addEventListener("soilapp:signed-in", () => {
  render();
  review(true);
});

// Storage has not been read when the first page arrives. Its answer draws the list.
let isFirstPage = true;
onPage(() => {
  if (!isFirstPage) {
    render();
    review(isListShowing());
  }
  isFirstPage = false;
});
