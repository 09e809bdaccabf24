// Who is using the device. That is one person for all its tabs, whoever a page was first opened by.
import { forget, recall, remember } from "../page/local-storage.js";
import { onPage } from "../page/dom.js";

function personOnPage(page) {
  const { userId, userName, token } = page.dataset;
  if (!token) return null;
  return { id: userId, name: userName, token };
}

/** The same person with no proof of signing in. Their work waits until they, or a manager, confirm it. */
export function unsigned(person) {
  return { id: person.id, name: person.name, token: "unsigned" };
}

/** The person, with the token by which the server vouches for them. Null if nobody is known. */
export function currentPerson() {
  const remembered = recall("person");
  if (remembered) return remembered;
  const person = personOnPage(document.getElementById("page"));
  if (person && recall("signed out")) return unsigned(person);
  return person;
}

export function isSignedIn() {
  const person = currentPerson();
  return person !== null && person.token !== "unsigned";
}

/** The changes to an outbox item that record who has dealt with it, if that was not its author. */
export function authorChanges(item) {
  if (!isSignedIn()) return { author: unsigned(item.author) };
  if (currentPerson().id === item.author?.id) return {};
  return { helper: currentPerson().token };
}

/** Forgets what the device keeps of the lab for working offline. The outbox is not part of that. */
export async function forgetLabData() {
  for (const name of ["person", "tray", "field", "field kept"]) {
    forget(name);
  }
  try {
    for (const name of await caches.keys()) {
      const cache = await caches.open(name);
      await cache.delete("/field");
    }
  } catch {
    // Plain HTTP has no caches.
  }
}

function showName() {
  const header = document.querySelector(".who");
  const name = recall("person")?.name;
  if (!header || !name) return;
  header.querySelector("span").textContent = name;
  header.setAttribute("aria-label", `${name}: switch person`);
}

/**
 * Remembers who is signed in, the lab's time zone, and how far the device's clock is behind the server's.
 * A cached page may be out of date, so only a page that carries the server's clock is believed.
 */
export function learnFromPage(page) {
  if (page.dataset.now) {
    const person = personOnPage(page);
    if (person) {
      remember("person", person);
      forget("signed out");
    } else {
      forgetLabData();
    }
    remember("behind", Math.round(page.dataset.now - Date.now()));
    remember("zone", page.dataset.zone);
  }
  showName();
}

onPage(learnFromPage);
addEventListener("storage", showName);
addEventListener("pageshow", showName);
