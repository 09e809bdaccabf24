// A browser sends a date or a time that is only partly filled in as if it were empty, which may mean "now".
import { notify } from "../page/notice.js";
import { on } from "../page/dom.js";

/** Whether the input is half filled in. If so, its person is told and taken to it. */
export function refuseIfUnfinished(input) {
  if (!input.validity.badInput) return false;
  const name = input.labels[0]?.firstChild.textContent.trim() ?? input.getAttribute("aria-label");
  notify(`Not saved yet: “${name}” is not complete, or is no real date. Fill in every part of it, or clear them all.`);
  input.closest("details")?.setAttribute("open", "");
  input.focus();
  return true;
}

on("submit", "form", (form, event) => {
  if (![...form.querySelectorAll("input")].some(refuseIfUnfinished)) return;
  event.preventDefault();
  event.stopImmediatePropagation();
}, true);
