/** Whether this request is for the page that Back or Forward leads to. */
export const isGoingBack = (ctx) => Boolean(ctx?.request.headers["HX-History-Restore-Request"]);

/** Runs `setUp` now, and again whenever htmx brings a new page. */
export function onPage(setUp) {
  let seen;
  const check = () => {
    const page = document.getElementById("page");
    if (page && page !== seen) setUp((seen = page));
  };
  document.addEventListener("htmx:after:swap", ({ detail: { ctx } }) => {
    if (isGoingBack(ctx)) seen = null; // the element stays, with another page's contents
    check();
  });
  check();
}

/** Calls `handle(element, event)` for events within anything that matches `selector`. */
export function on(type, selector, handle, options) {
  document.addEventListener(type, (event) => {
    const element = event.target.closest?.(selector);
    if (element) handle(element, event);
  }, options);
}

export function setValue(input, value) {
  input.value = value;
  input.dispatchEvent(new Event("input", { bubbles: true }));
}

export function element(tag, properties, children = []) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

/** The key of the outbox item whose own form is showing why it was refused. */
export const refusalOnScreen = () => document.querySelector("[data-shows-refusal]")?.dataset.showsRefusal;

/** Whether this came from soilapp, and not from a hotspot or a proxy. */
export const isOurPage = (html) => html.includes('id="page"');

/** Shows a dialog over the page. It is removed when it closes, which any `data-close-dialog` within it does. */
export function showDialog(name, children) {
  const dialog = element("dialog", {}, children);
  dialog.setAttribute("aria-label", name);
  dialog.addEventListener("click", ({ target }) => target.closest("[data-close-dialog]") && dialog.close());
  dialog.addEventListener("close", () => dialog.remove());
  document.body.append(dialog);
  dialog.showModal();
  return dialog;
}
