// Who is using the device. That is one person for all its tabs, whoever a page was first opened by.
import { forget, recall, remember } from "../page/local-storage.js";
import { onPage } from "../page/dom.js";

function namedOn(page) {
  const { userId, userName, token } = page.dataset;
  return token ? { id: userId, name: userName, token } : null;
}

/** Someone who could not sign in. Their work waits until they, or a manager, confirm it. */
export const unsigned = ({ id, name }) => ({ id, name, token: "unsigned" });

/** The person, with the token by which the server vouches for them. Null if nobody is known. */
export function author() {
  const known = recall("person");
  if (known) return known;
  const named = namedOn(document.getElementById("page"));
  return named && recall("signed out") ? unsigned(named) : named;
}

export const isSignedIn = () => author() !== null && author().token !== "unsigned";

/** What changes in an outbox item when the person at the device deals with it, if they are not its author. */
export function dealtWith(item) {
  if (!isSignedIn()) return { author: unsigned(item.author) };
  return author().id === item.author?.id ? {} : { helper: author().token };
}

/** What the device keeps of the lab for working offline. The outbox is not part of it. */
export async function forgetTheLab() {
  for (const name of ["person", "tray", "field", "field kept"]) forget(name);
  try {
    for (const name of await caches.keys()) await (await caches.open(name)).delete("/field");
  } catch {
    // plain HTTP has no caches
  }
}

function showName() {
  const header = document.querySelector(".who");
  const name = recall("person")?.name;
  if (!header || !name) return;
  header.querySelector("span").textContent = name;
  header.setAttribute("aria-label", `${name}: switch person`);
}

/** Only a page that has just come from the server has its clock, and only such a page is believed. */
export function believe(page) {
  if (page.dataset.now) {
    const person = namedOn(page);
    if (person) {
      remember("person", person);
      forget("signed out");
    } else {
      forgetTheLab();
    }
    remember("behind", Math.round(page.dataset.now - Date.now()));
    remember("zone", page.dataset.zone);
  }
  showName();
}

onPage(believe);
addEventListener("storage", showName);
addEventListener("pageshow", showName);
