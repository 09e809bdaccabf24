// Small comforts on ordinary forms. Each form works without them.
import { on, onPage } from "../page/dom.js";

// A project offers its last location, type and due date again. Choosing another takes back what was not typed.
function offerAgain(place, fillEmpty = true) {
  const { elements } = place.closest("form");
  const offered = JSON.parse(place.dataset.offeredAgain)[elements.project.value] ?? {};
  const before = JSON.parse(place.dataset.offered ?? "{}");
  for (const name of ["location", "type", "due_on"]) {
    const field = elements[name];
    if (fillEmpty && field && ["", before[name]].includes(field.value)) field.value = offered[name] ?? "";
  }
  place.dataset.offered = JSON.stringify(offered);
}

onPage((page) => {
  const zone = page.querySelector("[data-time-zone]");
  if (zone && !zone.value) zone.value = Intl.DateTimeFormat().resolvedOptions().timeZone;
  const place = page.querySelector("[data-offered-again]");
  if (place) offerAgain(place, !("posted" in place.dataset));
  page.querySelector(".problem")?.scrollIntoView({ block: "nearest" });
});

on("change", "#project", ({ form }) => {
  const place = form.querySelector("[data-offered-again]");
  if (place) offerAgain(place);
});

on("change", "[data-answers]", (answers) => answers.dispatchEvent(new Event("answered")));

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

// A button that opens a new tab is left to the browser, which htmx would not do.
on("submit", "form", (_, event) => event.submitter?.formTarget && event.stopPropagation(), true);

// A form that makes a PDF is answered with the PDF's address.
document.addEventListener("htmx:after:request", ({ detail: { ctx } }) => {
  const address = ctx.response.headers.get("Soilapp-Open");
  if (address) location.assign(address);
});
