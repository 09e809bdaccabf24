// The grid in which a paper sheet is typed up: moving through it without the mouse, and checking each row.
import { notify } from "../page/notice.js";
import { on } from "../page/dom.js";

const STEP_AFTER_DRY_MASS = 3; // Enter skips the two optional columns; Tab visits them

/** How many fields onward this key moves the focus. It is 0 for a key that does not move it. */
function stepFor(key, field) {
  const columns = field.closest("tr")?.querySelectorAll("input").length ?? 0;
  if (key === "ArrowDown") return columns;
  if (key === "ArrowUp") return -columns;
  if (key !== "Enter") return 0;
  return field.name.startsWith("dry-") ? STEP_AFTER_DRY_MASS : 1;
}

on("keydown", "[data-grid] :is(input, select)", (field, event) => {
  const step = stepFor(event.key, field);
  if (step === 0) return;
  event.preventDefault();
  if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) {
    field.form.requestSubmit();
    return;
  }
  const fields = [...field.form.querySelectorAll("input:not([type=hidden]), select")];
  const next = fields[fields.indexOf(field) + step];
  next?.focus();
  next?.select?.();
});

/** Makes htmx ask the server what it makes of the soil in this field's row. */
function checkRow(field) {
  field.closest("tr").dispatchEvent(new Event("answered"));
}

on("change", "[data-grid] :is([name^=sample-], [name^=size-], [name^=description-])", checkRow);

on("change", "[data-grid] #project", ({ form }) => {
  for (const field of form.querySelectorAll("[name^=sample-]")) {
    if (field.value) checkRow(field);
  }
});

// Elsewhere a scan opens its page, which here would throw the sheet away.
document.addEventListener("soilapp:scan", (event) => {
  const cells = [...document.querySelectorAll("[data-grid] td input")];
  if (!cells.some((cell) => cell.value)) return;
  event.preventDefault();
  notify(
    "The sheet is not saved yet, so the scan was not opened. " +
      "To scan into a cell, tap it first. Check the box that you were in.",
  );
});
