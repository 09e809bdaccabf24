// Small comforts on ordinary forms. Each form works without them.
import { on, onPage } from "./page.js";

function summarise(answers) {
  const chosen = [...answers.querySelectorAll(":checked")].map((input) => input.closest("label").textContent.trim());
  answers.querySelector("[data-summary]").textContent = chosen.join(" · ");
}

onPage((page) => {
  const zone = page.querySelector("[data-time-zone]");
  if (zone && !zone.value) zone.value = Intl.DateTimeFormat().resolvedOptions().timeZone;
  page.querySelectorAll(".answers").forEach(summarise);
  page.querySelector(".problem")?.scrollIntoView({ block: "nearest" });
});

on("change", ".answers", summarise);

on("change", "[data-answers]", (answers, { target }) => {
  if (!target.closest("[data-field=description]")) answers.dispatchEvent(new Event("answered"));
});

on("change", "[data-composes]", (prompts) => {
  const words = [...prompts.querySelectorAll("select")].map((select) => select.value).filter(Boolean).join(" ");
  document.getElementById(prompts.dataset.composes).value = words.charAt(0).toUpperCase() + words.slice(1);
});

on("change", "#project, #depth_unit", ({ form }) => {
  const units = form.querySelector("[data-depth-units]")?.dataset.depthUnits;
  if (!units) return;
  const unit = JSON.parse(units)[form.elements.project.value] ?? (form.elements.depth_unit.value || "m");
  form.querySelector("[data-field^=depth]:not([data-field=depth_unit]) .unit").textContent = `, ${unit}`;
});

on("click", "[data-tick-all]", (button) => {
  for (const box of button.form.querySelectorAll(".rows [type=checkbox]")) box.checked = Boolean(button.dataset.tickAll);
});

on("change", "[data-submits-itself] select", ({ form }) => form.requestSubmit());

// An import does what its preview showed, so it is not offered while the preview is out of date.
on("input", "[data-submits-itself] input", ({ form }) => {
  document.querySelector("[data-as-previewed]")?.remove();
  form.querySelector("button").classList.add("primary");
});
