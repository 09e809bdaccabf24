// The large keypad. It only edits the text; the server reads it.
import { on, setValue } from "../page/dom.js";

on("pointerdown", "[data-key]", (_, event) => event.preventDefault()); // the field keeps the focus

on("click", "[data-key]", (button) => {
  const { form } = button;
  const input = form.querySelector("[data-keypad]:focus, [data-keypad].current") ?? form.querySelector("[data-keypad]");
  const { key } = button.dataset;
  const allSelected = input.value && input.selectionEnd - input.selectionStart === input.value.length;
  const text = allSelected ? "" : input.value;
  if (key === "erase") setValue(input, text.slice(0, -1));
  else if (key === "-") setValue(input, text.startsWith("-") ? text.slice(1) : `-${text}`);
  else setValue(input, text + key);
});

on("focusin", "[data-keypad]", (input) => {
  for (const other of input.form.querySelectorAll("[data-keypad]")) other.classList.toggle("current", other === input);
});

// With several readings to take, the big key and Enter go to the next that is needed, and then save.
on("click", "[data-onward]", ({ form }, event) => {
  const needed = [...form.querySelectorAll("[data-keypad][required]")].find((input) => !input.value);
  if (!needed) return;
  event.preventDefault();
  needed.focus();
});
