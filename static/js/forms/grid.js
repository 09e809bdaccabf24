// Moving through the paper sheet's grid without the mouse.
import { notify } from "../page/notice.js";
import { on } from "../page/dom.js";

const AFTER_DRY_MASS = 3; // Enter skips the two optional columns; Tab visits them

on("keydown", "[data-grid] :is(input, select)", (field, event) => {
  const fields = [...field.form.querySelectorAll("input:not([type=hidden]), select")];
  const columns = field.closest("tr")?.querySelectorAll("input").length;
  const onward = field.name.startsWith("dry-") ? AFTER_DRY_MASS : 1;
  const step = { Enter: onward, ArrowDown: columns, ArrowUp: columns && -columns }[event.key];
  if (!step) return;
  event.preventDefault();
  if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) return field.form.requestSubmit();
  const next = fields[fields.indexOf(field) + step];
  next?.focus();
  next?.select?.();
});

// The server says what it makes of a row's soil, whenever something that bears on that changes.
on("change", "[data-grid] :is([name^=sample-], [name^=size-], [name^=description-])", (field) => {
  field.closest("tr").dispatchEvent(new Event("answered"));
});

on("change", "[data-grid] #project", ({ form }) => {
  for (const field of form.querySelectorAll("[name^=sample-]")) {
    if (field.value) field.closest("tr").dispatchEvent(new Event("answered"));
  }
});

// Elsewhere a scan opens its page, which here would throw the sheet away.
document.addEventListener("soilapp:scan", (event) => {
  const cells = [...document.querySelectorAll("[data-grid] td input")];
  if (!cells.some((cell) => cell.value)) return;
  event.preventDefault();
  notify("The sheet is not saved yet, so the scan was not opened. To scan into a cell, tap it first. Check the box that you were in.");
});
