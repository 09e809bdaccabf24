// Stops a form with a date or a time that is only partly filled in.
// A browser would send that as if it were empty, which may mean "now".
import { notify } from "../page/notice.js";
import { on } from "../page/dom.js";

/** Whether the input is half filled in. If so, the person is told and taken to it. */
export function refuseIfUnfinished(input) {
  if (!input.validity.badInput) return false;
  const name = input.labels[0]?.firstChild.textContent.trim() ?? input.getAttribute("aria-label");
  notify(`Not saved yet: “${name}” is not complete, or is no real date. Fill in every part of it, or clear them all.`);
  input.closest("details")?.setAttribute("open", "");
  input.focus();
  return true;
}

function stopIfUnfinished(form, event) {
  const inputs = [...form.querySelectorAll("input")];
  if (!inputs.some(refuseIfUnfinished)) return;
  event.preventDefault();
  event.stopImmediatePropagation();
}

on("submit", "form", stopIfUnfinished, { capture: true });
