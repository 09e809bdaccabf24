// Moving through the paper sheet's grid without the mouse.
import { on } from "./page.js";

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
