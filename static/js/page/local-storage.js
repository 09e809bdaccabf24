// Small things that the device remembers. If localStorage is off, full or wiped, they last as long as the page does.
// Devices hold values from earlier releases, so a name must keep its meaning.

const inMemory = new Map();

export function recall(name) {
  try {
    const stored = JSON.parse(localStorage.getItem(name));
    if (stored !== null) inMemory.set(name, stored);
  } catch {
    // localStorage is switched off.
  }
  return inMemory.get(name);
}

export function remember(name, value) {
  inMemory.set(name, value);
  try {
    localStorage.setItem(name, JSON.stringify(value));
  } catch {
    removeStored(name); // or the old value would be recalled
  }
}

export function forget(name) {
  inMemory.delete(name);
  removeStored(name);
}

function removeStored(name) {
  try {
    localStorage.removeItem(name);
  } catch {
    // localStorage is switched off, so it holds nothing.
  }
}

// Another tab has changed the value, so the copy in memory is out of date.
addEventListener("storage", (event) => inMemory.delete(event.key));

// A page that Back brings out of the browser's cache has missed any such changes.
addEventListener("pageshow", (event) => {
  if (event.persisted) inMemory.clear();
});
