// Helpers for working with the page, and with the htmx requests that replace it.

/** Whether this request comes from a link or a form, and so brings a new page. */
export function turnsThePage(ctx) {
  return Boolean(ctx?.request.headers["HX-Boosted"]);
}

/** Whether this request is for the page that Back or Forward leads to. */
export function isGoingBack(ctx) {
  return Boolean(ctx?.request.headers["HX-History-Restore-Request"]);
}

/** Runs `setUp(page)` now, and again whenever htmx brings a new page. */
export function onPage(setUp) {
  let lastPage;

  function setUpIfNew() {
    const page = document.getElementById("page");
    if (!page || page === lastPage) return;
    lastPage = page;
    setUp(page);
  }

  document.addEventListener("htmx:after:swap", (event) => {
    if (isGoingBack(event.detail.ctx)) lastPage = null; // the element stays, with another page's contents
    setUpIfNew();
  });
  setUpIfNew();
}

/** Calls `handle(element, event)` for events within anything that matches `selector`. */
export function on(type, selector, handle, options) {
  function listener(event) {
    const element = event.target.closest?.(selector);
    if (element) handle(element, event);
  }
  document.addEventListener(type, listener, options);
}

/** Calls `handle(ctx, event)` for one of htmx's events, named without its prefix: "after:request", for example. */
export function onHtmx(name, handle) {
  document.addEventListener(`htmx:${name}`, (event) => handle(event.detail.ctx, event));
}

/** Changes an input as typing would, so that its listeners hear of it. */
export function setValue(input, value) {
  input.value = value;
  input.dispatchEvent(new Event("input", { bubbles: true }));
}

/** Makes an element with these properties and children. */
export function element(tag, properties, children = []) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

/** Makes a button that does not submit its form. */
export function makeButton(text, onclick) {
  return element("button", { type: "button", textContent: text, onclick });
}

/** The key of the outbox item whose own form is showing why it was refused. */
export function refusalOnScreen() {
  return document.querySelector("[data-shows-refusal]")?.dataset.showsRefusal;
}

export function parseHtml(html) {
  return new DOMParser().parseFromString(html, "text/html");
}

/** Whether this came from soilapp, and not from a hotspot or a proxy. */
export function isOurPage(html) {
  return html.includes('id="page"');
}

/** Shows a dialog over the page. A tap on any `data-close-dialog` within it closes it, and then it is removed. */
export function showDialog(name, children) {
  const dialog = element("dialog", {}, children);
  dialog.setAttribute("aria-label", name);
  dialog.addEventListener("click", (event) => {
    if (event.target.closest("[data-close-dialog]")) dialog.close();
  });
  dialog.addEventListener("close", () => dialog.remove());
  document.body.append(dialog);
  dialog.showModal();
  return dialog;
}
