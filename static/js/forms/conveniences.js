// Small conveniences on ordinary forms. Each form works without them.
import { on, onHtmx, onPage } from "../page/dom.js";

/** A project offers its last location, type and due date again. Choosing another takes back what was not typed. */
function offerAgain(section, { fillFields }) {
  const { elements } = section.closest("form");
  const offered = JSON.parse(section.dataset.offeredAgain)[elements.project.value] ?? {};
  const offeredBefore = JSON.parse(section.dataset.offered ?? "{}");
  for (const name of ["location", "type", "due_on"]) {
    const field = elements[name];
    if (!fillFields || !field) continue;
    if (field.value === "" || field.value === offeredBefore[name]) field.value = offered[name] ?? "";
  }
  section.dataset.offered = JSON.stringify(offered);
}

onPage((page) => {
  const zone = page.querySelector("[data-time-zone]");
  if (zone && !zone.value) zone.value = Intl.DateTimeFormat().resolvedOptions().timeZone;

  // A form that has come back from the server holds what the person sent, even where that was nothing.
  const section = page.querySelector("[data-offered-again]");
  if (section) offerAgain(section, { fillFields: !section.hasAttribute("data-posted") });

  page.querySelector(".problem")?.scrollIntoView({ block: "nearest" });
});

on("change", "#project", ({ form }) => {
  const section = form.querySelector("[data-offered-again]");
  if (section) offerAgain(section, { fillFields: true });
});

// The templates name this event in `hx-trigger`.
on("change", "[data-answers]", (section) => section.dispatchEvent(new Event("answered")));

// Writes a soil's description from the words that were picked in lists.
on("change", "[data-composes]", (section) => {
  const words = [...section.querySelectorAll("select")].map((select) => select.value);
  const text = words.filter(Boolean).join(" ");
  document.getElementById(section.dataset.composes).value = text.charAt(0).toUpperCase() + text.slice(1);
});

// Shows the project's unit in the label of the depth.
on("change", "#project, #depth_unit", ({ form }) => {
  const units = form.querySelector("[data-depth-units]")?.dataset.depthUnits;
  if (!units) return;
  const projectUnit = JSON.parse(units)[form.elements.project.value];
  const unit = projectUnit ?? (form.elements.depth_unit.value || "m");
  const label = form.querySelector("[data-field=depth] .unit");
  if (label) label.textContent = `, ${unit}`;
});

on("click", "[data-tick-all]", (button) => {
  for (const checkbox of button.form.querySelectorAll(":is(.rows, .tiles) [type=checkbox]")) {
    checkbox.checked = Boolean(button.dataset.tickAll);
  }
});

on("change", "[data-submits-itself] select", ({ form }) => form.requestSubmit());

// An import does what its preview showed, so it is not offered while the preview is out of date.
on("input", "[data-submits-itself] input", ({ form }) => {
  document.querySelector("[data-as-previewed]")?.remove();
  form.querySelector("button").classList.add("primary");
});

/** A button that opens a new tab is hidden from htmx, which would send its form in this tab. */
function allowNewTab(form, event) {
  if (event.submitter?.formTarget) event.stopPropagation();
}

on("submit", "form", allowNewTab, { capture: true });

// A form that makes a PDF is answered with the PDF's address.
onHtmx("after:request", (ctx) => {
  const url = ctx.response.headers.get("Soilapp-Open");
  if (url) location.assign(url);
});
