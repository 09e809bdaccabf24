// Small things that the device remembers. If localStorage is off, full or wiped, they last as long as the page does.

const inMemory = new Map();

export function recall(name) {
  try {
    const stored = JSON.parse(localStorage.getItem(name));
    if (stored !== null) inMemory.set(name, stored);
  } catch {
    // it is switched off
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
    // it is switched off, so it holds nothing
  }
}

addEventListener("storage", ({ key }) => inMemory.delete(key)); // another tab knows better
addEventListener("pageshow", ({ persisted }) => persisted && inMemory.clear()); // it heard nothing while it was left
