// The large keypad. It only edits the text; the server reads it.
import { on, setValue } from "../page/dom.js";

function textAfterKey(text, key) {
  if (key === "erase") return text.slice(0, -1);
  if (key !== "-") return text + key;
  return text.startsWith("-") ? text.slice(1) : `-${text}`;
}

// A key must not take the focus from the input.
on("pointerdown", "[data-key]", (button, event) => event.preventDefault());

on("click", "[data-key]", (button) => {
  const currentInput = button.form.querySelector("[data-keypad]:focus, [data-keypad].current");
  const input = currentInput ?? button.form.querySelector("[data-keypad]");
  const isAllSelected = input.selectionEnd - input.selectionStart === input.value.length;
  const text = isAllSelected ? "" : input.value;
  setValue(input, textAfterKey(text, button.dataset.key));
});

on("focusin", "[data-keypad]", (input) => {
  for (const other of input.form.querySelectorAll("[data-keypad]")) {
    other.classList.toggle("current", other === input);
  }
});

// With several readings to take, the big key and Enter go to the next that is needed, and then save.
on("click", "[data-onward]", (button, event) => {
  const inputs = [...button.form.querySelectorAll("[data-keypad][required]")];
  const emptyInput = inputs.find((input) => !input.value);
  if (!emptyInput) return;
  event.preventDefault();
  emptyInput.focus();
});
